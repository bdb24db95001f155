"""Real EEG of people at rest, who saw no flicker: does it switch the system on, or move the robot?

python -m benchmarks.resting [gaze] [robot]
"""

from collections.abc import Iterator

from bci_online.apps.robot import RobotApp
from bci_online.engine import Engine
from bci_online.events import Keep, Mode, Selection, Switch, Toggle
from bci_online.recording.read import read_recording
from bci_online.recording.recording import Recording
from bci_online.settings.sections import Settings
from benchmarks.blinks import DATA, run_parts

SETS = {"eyes closed": "idle/*/*.edf", "eyes open": "imagery/*.edf"}


def resting(name: str) -> Iterator[Recording]:
    return (read_recording(path) for path in sorted(DATA.glob(SETS[name])))


def gaze(settings: Settings) -> None:
    settings = settings.changed({"switch": {"mode": "gaze"}})
    for targets_hz in (settings.speller.targets_hz, (13.0, 17.0, 21.0)):
        for name in SETS:
            minutes = halfway = on = 0.0
            for recording in resting(name):
                events = list(Engine(recording.signal, targets_hz, settings).replay(recording.samples_uv))
                states = " ".join(event.state for event in events if isinstance(event, Mode))
                minutes, halfway = minutes + recording.duration_s / 60, halfway + states.count("calling calling")
                on += sum(event.active for event in events if isinstance(event, Switch))
            print(f"{len(targets_hz)} targets, {name}, {minutes:.0f} min: {halfway:.0f} halfway, {on:.0f} on")


def robot(settings: Settings) -> None:
    """Switched on at the start of each recording, as if the person had dozed off at that moment."""
    for name in SETS:
        minutes = moves = kept = 0.0
        for recording in resting(name):
            engine = Engine(recording.signal, settings.robot.targets_hz, settings)
            app = RobotApp(settings, settings.robot.targets_hz)
            for event in engine.replay(recording.samples_uv, [(0, app.rules), (0, Toggle())]):
                if isinstance(event, Selection):
                    moves += 1
                kept += sum(isinstance(given, Keep) for given in app.handle(event))
            minutes += recording.duration_s / 60
        print(f"{name}, {minutes:.0f} min: {moves:.0f} moves, {kept:.0f} learnt from")


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (gaze, robot)}, __doc__)
