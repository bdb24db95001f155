"""The shipped recipes on the public recordings: their figures, their time, shuffled labels, and a model used live.

python -m benchmarks.studies [avi] [imagery] [shuffled] [live]
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from bci_online.cli.builders import builder_for
from bci_online.decoding.profile import imagery_targets
from bci_online.recording.read import read_recording
from bci_online.settings.sections import default_settings
from calibration.evaluation.cues import Cue
from calibration.evaluation.scoring import Score, score_self_paced
from calibration.studies.live import fit_imagery

DATA = Path(os.environ.get("BCI_ONLINE_DATA", "../shared/data"))
AVI = ("sayilgan-2020", "sayilgan-2021", "yesilkaya-2023")
IMAGERY = ("imagery", "erkan-2018", "degirmenci-2023")
LIMIT_S = 300
KEYS = ("paper", "as_published", "nested", "chance", "baseline")


def study(recipe: str, *flags: str) -> tuple[list[dict], float]:
    """As a user runs it, on two cores. Gives its results and its seconds."""
    files = sorted(DATA.glob("ssvep/avi/*singletarget.mat" if recipe in AVI else "imagery/*.edf"))
    command = [sys.executable, "-m", "bci_online", "study", recipe, *map(str, files), "--json", "--jobs", "2", *flags]
    start = time.perf_counter()
    results = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["results"]
    seconds = time.perf_counter() - start
    print(f"\n{' '.join([recipe, *flags])}: {seconds:.0f} s\n{'':24}", *(f"{key:>12}" for key in KEYS), "   interval")
    for row in results:
        figures = (f"{'-':>12}" if row[key] is None else f"{row[key]:12.1%}" for key in KEYS)
        print(f"{row['pipeline']:18}{row['task']:6}", *figures, "   {:.0%} to {:.0%}".format(*row["interval"]))
    return results, seconds


def avi() -> list[str]:
    return [f"{recipe} took over {LIMIT_S} s" for recipe in AVI if study(recipe)[1] > LIMIT_S]


def imagery() -> list[str]:
    results = {recipe: study(recipe)[0] for recipe in IMAGERY}
    return [] if max(row["nested"] for row in results["imagery"]) >= 0.66 else ["the imagery baselines are under 66%"]


def shuffled() -> list[str]:
    return [
        f"{recipe}, {row['pipeline']}, {row['task']} is above chance on shuffled labels"
        for recipe in (*AVI, *IMAGERY)
        for row in study(recipe, "--shuffle")[0]
        if row["interval"][0] > row["chance"]
    ]


def live() -> list[str]:
    """Fitted to each person's first two runs, and scored through the engine on the third."""
    settings, total, moved = default_settings().changed({"decoder": {"name": "study"}}), Score(), 0
    print("\nPerson  correct  wrong  false/min")
    for person in sorted({path.name.partition("-")[0] for path in DATA.glob("imagery/*.edf")}):
        *earlier, last = map(read_recording, sorted(DATA.glob(f"imagery/{person}-*.edf")))
        profile, _ = fit_imagery(earlier, settings)
        target_of = imagery_targets(profile)
        cues = [Cue(note.onset_s, note.duration_s, target_of.get(note.text)) for note in last.annotations]
        score = score_self_paced(last, cues, profile.targets_hz, settings, profile, builder_for(profile))
        total = total + score
        if score.correct:
            moved += 1
        print(f"{person:7} {score.correct:7.0%} {score.wrong:6.0%} {score.false_per_minute:10.1f}", flush=True)
    print(f"{'All':7} {total.correct:7.0%} {total.wrong:6.0%} {total.false_per_minute:10.1f}")
    print(f"The robot moved rightly for {moved} people.")
    return [] if moved else ["no imagery model moved the robot"]


if __name__ == "__main__":
    parts = {part.__name__: part for part in (avi, imagery, shuffled, live)}
    if not DATA.is_dir() or not set(sys.argv[1:]) <= set(parts):
        sys.exit(f"Set BCI_ONLINE_DATA to the public recordings, and choose from: {', '.join(parts)}.")
    missed = [miss for name in sys.argv[1:] or parts for miss in parts[name]()]
    sys.exit("Missed: " + "; ".join(missed) if missed else 0)
