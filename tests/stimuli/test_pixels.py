"""The contract of the back ends, read from the pixels of their real windows."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pygame
import pytest

from stimuli.drawing.picture import draw_scene
from stimuli.drawing.quads import BACKGROUND
from stimuli.drawing.stamps import mask
from stimuli.wording import TURKISH
from tests.stimuli.camera import SIZE, STILL_GREY
from tests.stimuli.display import BACKENDS, display  # noqa: F401
from tests.stimuli.gallery import KEYBOARD, SCENES, TARGETS_HZ
from tests.stimuli.monitor import RATES_HZ, frequency_hz

pytestmark = pytest.mark.slow


def painted(scene):
    """The scene's upright quads by plain blits, which neither back end uses, and where its turned quads may lie."""
    picture, turned = pygame.Surface(SIZE), np.zeros(SIZE[::-1], dtype=bool)
    picture.fill(BACKGROUND)
    for index, (rect, colour, stamp, angle_deg) in enumerate(draw_scene(scene, SIZE, TURKISH, None)):
        if angle_deg:
            turn = np.exp(-1j * np.radians(angle_deg))
            rows, columns = np.indices(turned.shape)
            offset = (columns + 0.5 - rect.centre[0] + 1j * (rows + 0.5 - rect.centre[1])) * turn
            turned |= (abs(offset.real) < rect.width / 2 + 2) & (abs(offset.imag) < rect.height / 2 + 2)
        elif stamp:
            tinted = mask(stamp)
            tinted.fill((*colour, 255), special_flags=pygame.BLEND_RGBA_MULT)
            picture.blit(tinted, rect)
        else:
            picture.fill((STILL_GREY,) * 3 if index < len(scene.boxes) else colour, rect)
    return pygame.surfarray.array3d(picture).transpose(1, 0, 2).astype(int), turned


@pytest.mark.usefixtures("display")
@pytest.mark.parametrize("backend", BACKENDS)
def test_a_real_window_flickers_at_each_frequency_on_every_monitor_and_draws_every_scene(backend, tmp_path):
    # One test, because each film costs a process and PsychoPy's import.
    command = [sys.executable, "-m", "tests.stimuli.camera", backend, tmp_path / "film.npz"]
    subprocess.run(command, check=True, cwd=Path(__file__).parents[2], timeout=600)
    with np.load(tmp_path / "film.npz") as film:
        for refresh_hz in RATES_HZ:
            times_s, pixels, reported = (film[f"{part} {refresh_hz}"] for part in ("times", "pixels", "reported"))
            assert np.mean(np.diff(times_s) > 1.5 / refresh_hz) >= 0.0099
            found_hz = [frequency_hz(times_s, box) for box in pixels.T]
            assert found_hz == pytest.approx(TARGETS_HZ, abs=0.01), refresh_hz
            assert pixels.min() == 0 and pixels.max() == 255
            assert len(reported) > 0.95 * len(pixels)
            np.testing.assert_allclose(255 * reported, pixels[: len(reported)], atol=1e-9)
        since_onset_s, pixels = film["keyboard times"], film["keyboard pixels"]
        assert (pixels.min(), pixels.max()) == (64, 191)  # at a depth of 0.5
        for box, seen in zip(KEYBOARD, pixels.T, strict=True):
            assert frequency_hz(since_onset_s, seen) == pytest.approx(box.frequency_hz, abs=0.02)
            angles = 2 * np.pi * (box.frequency_hz * since_onset_s + box.phase)
            sine, cosine, _ = np.linalg.lstsq(np.c_[np.sin(angles), np.cos(angles), angles**0], seen)[0]
            assert abs(np.degrees(np.arctan2(cosine, sine))) < 5
        for title, scene in SCENES.items():
            expected, turned = painted(scene)
            error = np.abs(film[title] - expected).max(axis=2)
            assert error[~turned].max() <= 4, title
            assert not turned.any() or error[turned].max() > 100, title
