"""Turns any headset's raw samples into equal blocks at about 128 Hz, with the offset and mains hum removed."""

from collections.abc import Iterator
from copy import copy
from math import ceil

import numpy as np

from bci_online.decoding.decoder import Task, step_samples
from bci_online.signals.filters import BlockFilter, band_pass, notch

HIGH_PASS_HZ = 2.0
BLOCK = 32  # samples in a step; more where a target would not fit under half that rate, and always an even number
SINC_LOBES = 6  # on each side, so resampling delays the signal by 47 ms


def resampling_matrix(n_in: int, n_out: int) -> np.ndarray:
    """Takes the previous and the present block, side by side, to the present block at the lower rate."""
    if n_in == n_out:
        return np.eye(2 * n_in)[:, n_in:]
    lobes = (np.arange(2 * n_in)[:, None] + 1 - n_in) * n_out / n_in - (np.arange(n_out) + 1 - SINC_LOBES)
    matrix = np.sinc(lobes) * np.cos(np.pi / 2 * np.clip(lobes / SINC_LOBES, -1, 1)) ** 2
    return matrix / matrix.sum(axis=0)


def front_filter(task: Task) -> BlockFilter:
    return BlockFilter(
        np.vstack([band_pass(HIGH_PASS_HZ, np.inf, task.rate_hz, 2), notch(task.mains_hz, task.rate_hz)])
    )


class Conditioner:
    def __init__(self, task: Task) -> None:
        self.step = step_samples(task.rate_hz)
        self.block = min(self.step, max(BLOCK, 2 * ceil(1.3 * max(task.targets_hz) * self.step / task.rate_hz)))
        self.rate_hz = task.rate_hz * self.block / self.step
        self._filter = front_filter(task)
        self._resample = resampling_matrix(self.step, self.block)
        self._previous = np.zeros((len(task.channels), self.step))
        self._waiting = np.empty((len(task.channels), 0))
        self._usable = np.ones(len(task.channels), bool)

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each block that these samples complete, and which channels were usable throughout it."""
        self._waiting = np.concatenate([self._waiting, samples_uv], axis=1)
        self._usable = self._usable & usable
        while self._waiting.shape[1] >= self.step:
            filtered = self._filter.push(self._waiting[:, : self.step])
            self._waiting = self._waiting[:, self.step :]
            block = np.concatenate([self._previous, filtered], axis=1) @ self._resample
            self._previous = filtered
            yield block, self._usable
            self._usable = usable | (not self._waiting.shape[1])

    def unfinished(self) -> tuple[np.ndarray, np.ndarray]:
        """As much of the next block as has arrived, for a window that ends between two steps."""
        arrived = self._waiting.shape[1]
        filtered = copy(self._filter).push(self._waiting) if arrived else self._waiting
        matrix = self._resample[: self.step + arrived, : arrived * self.block // self.step]
        return np.hstack([self._previous, filtered]) @ matrix, self._usable
