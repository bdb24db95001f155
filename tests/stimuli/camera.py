"""Films a real window: python -m tests.stimuli.camera BACKEND FILE. A process can hold only one of the back ends."""

import sys

import numpy as np

from bci_online.settings.sections import default_settings
from stimuli.backends import open_backend
from stimuli.drawing.layout import arrange
from stimuli.drawing.picture import draw_scene
from stimuli.reports import FlickerOnset, Frames
from stimuli.scene import Scene
from stimuli.wording import TURKISH
from tests.stimuli.gallery import SCENES
from tests.stimuli.monitor import RATES_HZ, Monitor

SIZE = (400, 225)
SECONDS = 2
STILL_GREY = 200


def photograph(backend):
    return np.frombuffer(backend.pixels(), dtype=np.uint8).reshape(SIZE[1], SIZE[0], 3)


class Filmed(Monitor):
    """The real back end draws, and each frame's pixels are read back before its flip."""

    def __init__(self, backend, refresh_hz):
        super().__init__(refresh_hz, dropped_share=0.01)
        self.size, self.load, self.draw = backend.size, backend.load, backend.draw
        self.backend = backend
        self.points = []
        self.seen = []

    def flip(self):
        super().flip()
        if self.points:
            picture = photograph(self.backend)
            self.seen.append([picture[y, x, 0] for x, y in self.points])


def main(name, path):
    settings = default_settings().screen.model_copy(update={"backend": name, "size": SIZE})
    backend = open_backend(settings)
    film = {}
    scene = SCENES["speller"]
    for refresh_hz in RATES_HZ:
        monitor = Filmed(backend, refresh_hz)
        presenter = monitor.presenter(settings)
        monitor.points = [(face.x + 2, face.bottom - 3) for face in arrange(scene, SIZE).boxes]
        reports = []
        for frame in range(round(SECONDS * refresh_hz)):
            typed = None if frame % 40 else scene.model_copy(update={"text": f"KARE {frame}"})
            reports += presenter.frame(typed)
        reported = [row for report in reports if isinstance(report, Frames) for row in report.brightness if row]
        # The first frame comes before the scene is loaded.
        film[f"times {refresh_hz}"], film[f"pixels {refresh_hz}"] = monitor.shown_s[1:], monitor.seen[1:]
        film[f"reported {refresh_hz}"] = reported
    monitor, scene = Filmed(backend, 60), SCENES["keyboard"]
    presenter = monitor.presenter(settings.model_copy(update={"depth": 0.5}))
    monitor.points = [(face.x + 2, face.bottom - 3) for face in arrange(scene, SIZE).boxes]
    reports = [report for frame in range(SECONDS * 60) for report in presenter.frame(None if frame else scene)]
    onset_s = next(report.time_s for report in reports if isinstance(report, FlickerOnset))
    film["keyboard times"], film["keyboard pixels"] = np.array(monitor.shown_s[1:]) - onset_s, monitor.seen[1:]
    # Enough words to fill PsychoPy's atlas twice, so that the stills below come from a reused one.
    for number in range(400):
        backend.load(draw_scene(Scene(layout="message", message=f"{number} " * 8), (1366, 768), TURKISH, None))
    for title, still in SCENES.items():
        backend.flip()
        backend.load(draw_scene(still, SIZE, TURKISH, None))
        backend.draw([STILL_GREY] * len(still.boxes))
        film[title] = photograph(backend)
    np.savez(path, **film)


if __name__ == "__main__":
    main(*sys.argv[1:])
