"""The thesis's grid by `results`, against the 24 runs of `evaluate` that it replaces: python -m benchmarks.grid"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DATA = Path(os.environ.get("BCI_ONLINE_DATA", "../shared/data"))
WINDOWS_S = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.5, 2)
DECODERS = ("cca", "mec")


def timed(*words: object) -> tuple[dict, float]:
    """A command's JSON, and its seconds."""
    files = sorted(DATA.glob("ssvep/exoskeleton/*.edf"))
    started_s = time.perf_counter()
    command = [sys.executable, "-m", "bci_online", *map(str, (*words, *files)), "--skip", "1", "--json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout), time.perf_counter() - started_s


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        levels = "--windows", ",".join(map(str, WINDOWS_S)), "--decoders", ",".join(DECODERS)
        grid, grid_s = timed("results", *levels, "--output", folder)
    apart_s, differing = 0.0, 0
    for decoder in DECODERS:
        for window_s in WINDOWS_S:
            alone, taken_s = timed("evaluate", "--decoder", decoder, "--window", window_s)
            apart_s += taken_s
            for row in (row for row in grid["rows"] if (row["decoder"], row["window_s"]) == (decoder, window_s)):
                own = [file for file in alone["files"] if Path(file["file"]).name.startswith(row["person"])]
                if row["right"] != sum(round(file["accuracy"] * file["trials"]) for file in own):
                    differing += 1
    print(f"results {grid_s:.1f} s, evaluate {apart_s:.1f} s: {grid_s / apart_s:.2f} of that (limit 0.25)")
    print(f"{differing} of {len(grid['rows'])} rows differ")
