"""The sound of a call, as a program: a sound system that hangs or crashes must not take the speller with it.

It rings until its standard input closes, so it cannot outlive the speller.
"""

import os
import sys

import numpy as np

RATE_HZ = 22_050
# Low notes with strong overtones carry through doors, suit small loudspeakers, and are heard by older ears.
NOTES_HZ, NOTE_S, OVERTONES = (784, 523, 784, 523), 0.35, (1, 0.6, 0.5, 0.3)
PAUSE_S = 1.8  # the voice can be heard in it


def chime() -> np.ndarray:
    """One ring and its pause, as 16-bit samples at full scale."""
    times_s = np.arange(round(NOTE_S * RATE_HZ)) / RATE_HZ
    envelope = np.clip(np.minimum(times_s, NOTE_S - times_s) / 0.02, 0, 1)
    notes = [
        envelope * sum(size * np.sin(2 * np.pi * n * hz * times_s) for n, size in enumerate(OVERTONES, start=1))
        for hz in NOTES_HZ
    ]
    wave = np.concatenate([*notes, np.zeros(round(PAUSE_S * RATE_HZ))])
    samples: np.ndarray = (32_000 * wave / np.abs(wave).max()).astype(np.int16)
    return samples


def main() -> None:
    os.environ["PYGAME_HIDE_SUPPORT_PROMPT"] = "1"
    import pygame

    pygame.mixer.init(RATE_HZ, -16, 1, allowedchanges=0)
    pygame.mixer.Sound(buffer=chime().tobytes()).play(loops=-1)
    sys.stdin.read()


if __name__ == "__main__":
    main()
