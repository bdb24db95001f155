"""Cancelling the background EEG: a vector autoregression predicts it, and what it cannot predict is white.

This carries the idea of the minimum energy combination, to cancel the noise before measuring, from one window to the
whole run, and from space alone to space and time.
"""

from statistics import fmean

import numpy as np
from scipy.linalg import lapack

from bci_online.decoding.adaptive.lines import Lines, measure, power, whitener
from bci_online.decoding.decoder import STEP_S

ORDER = 14  # past samples used for the prediction; about one cycle of alpha
# The most weights for each channel. A cap with many channels gets a lower order, because MEMORY_S of EEG is too little
# to fit more.
MOST_WEIGHTS = 120
MEMORY_S = 40.0
REFIT_STEPS = 4
# The latest blocks are learnt again at each refit, because a response in them is only recognised later.
OPEN_STEPS = 8
LOUD = 2.0  # a block with more than this times the usual power is scaled down to that before it is learnt from
# A gaze that is there from the first sample would be learnt before it shows as evidence. So while the model is young, a
# line with SHARP times its neighbours' power is taken for a response.
YOUNG_STEPS, SHARP = 60, 8.0
# The residual is modelled as Student's t with this many degrees of freedom, so that electrode pops and muscle twitches
# count for little.
TAIL = 5.0
RIDGE = 1e-4  # as a share of each channel's power; bridged electrodes would leave the fit without a solution
# Paced looks follow each other without a pause, so the model would learn to cancel them. Its weights are then shrunk by
# this many samples times the square of their lag, which prevents narrow notches; and by more while it is young.
PACED_SHRINKAGE = 40.0
SCALE_STEPS = 12  # the latest blocks, which show the residual's present scale
LINGER_STEPS = 2  # the response goes on for this long after a selection
TWITCH_REACH = 3  # samples on each side
_TWITCH = np.full(2 * TWITCH_REACH + 1, 1 / (2 * TWITCH_REACH + 1))


def lagged(samples: np.ndarray, order: int) -> np.ndarray:
    """(channels, order + n) to ((order + 1) * channels, n): each sample above those before it."""
    return np.concatenate([samples[:, order - lag : samples.shape[1] - lag] for lag in range(order + 1)])


class Background:
    """Fed one block a step. Channels that are not usable are zeros, and take no part."""

    def __init__(self, n_channels: int, block: int, lines: Lines, kept_samples: int, paced: bool) -> None:
        self._block, self._lines, self._paced = block, lines, paced
        self._order = min(ORDER, max(2, MOST_WEIGHTS // n_channels), block)
        size = (self._order + 1) * n_channels
        self._recent = np.zeros((n_channels, self._order + max(kept_samples, OPEN_STEPS * block)))
        # The latest samples again, with the responses to known looks removed.
        self._open = np.zeros((n_channels, self._order + OPEN_STEPS * block))
        self._weights = np.zeros(OPEN_STEPS)
        self._moments = np.zeros((size, size))
        self._filter = np.eye(n_channels, size)
        self._level = np.zeros(n_channels)
        self._covariance = np.zeros((n_channels, n_channels))
        self._whitener = np.zeros((n_channels, n_channels))
        self.usable = np.zeros(n_channels, bool)
        self._steps = self._settled = 0
        self._look: tuple[int, int, int] | None = None  # its target, and its first and last steps
        self._waves = lines.waves(self._order + OPEN_STEPS * block)

    def push(self, block: np.ndarray, usable: np.ndarray, attended: np.ndarray) -> np.ndarray:
        """The block's white residual. `attended` is the probability, for each line, that it now holds a response."""
        if self._look and self._steps >= self._look[2]:
            self._remove(*self._look[:2])
        block = block * usable[:, None]
        self._recent = np.concatenate([self._recent[:, self._block :], block], axis=1)
        self._open = np.concatenate([self._open[:, self._block :], block], axis=1)
        self._weights[:-1], self._weights[-1] = self._weights[1:], self._weigh(block)
        self._steps += 1
        changed, self.usable = (usable != self.usable).any(), usable
        if changed:
            self._settled = 0
        if not block.any():
            return block
        if changed or self._steps % REFIT_STEPS == 0:
            self._refit(attended)
        residual = self._filter @ lagged(self._recent[:, -self._order - self._block :], self._order)
        if not self._settled:
            self._covariance = residual @ residual.T / self._block
        if not self._settled or self._steps % REFIT_STEPS == 0:
            self._whitener = whitener(self._covariance)
        white = self._whitener @ residual
        robust = self._robust_weights(white)
        self._settled += 1
        rate = max(STEP_S / MEMORY_S, 1 / (self._settled + 1))
        self._covariance += rate * ((residual * robust) @ residual.T / self._block - self._covariance)
        return white * robust

    def window(self, n_samples: int, unfinished: np.ndarray) -> np.ndarray:
        """The white residual of the last samples, with those of an unfinished block, by the model as it now stands."""
        white = self.whiten(np.hstack([self._recent, unfinished])[:, -self._order - n_samples :])
        return white * self._robust_weights(white)

    def whiten(self, samples: np.ndarray) -> np.ndarray:
        """The white residual of all but the first `order` of any samples."""
        return self._whitener @ self._filter @ lagged(samples * self.usable[:, None], self._order)

    def leave_out(self, target: int, seconds: float, lingering: bool) -> None:
        """Keeps a look that has lasted this long from being learnt. A quick one is over before it can be `attended`."""
        self._look = target, self._steps - round(seconds / STEP_S), self._steps + (LINGER_STEPS if lingering else 0)

    def _scale(self) -> np.ndarray:
        """The whitening that a window gets when it is measured. It is far from none while the model is young."""
        white = self.whiten(self._recent[:, -self._order - self._block * min(max(1, self._steps), SCALE_STEPS) :])
        robust = self._robust_weights(white)
        return robust.mean() * whitener((white * robust**2) @ white.T / len(robust))

    def gains(self, hz: np.ndarray) -> np.ndarray:
        """Shaped (frequencies, channels, channels): what a pattern on the scalp becomes in the white residual."""
        n = len(self.usable)
        taps = (self._scale() @ self._whitener @ self._filter).reshape(n, -1, n).transpose(1, 0, 2) * self.usable
        delays = np.exp(-2j * np.pi * np.outer(hz / self._lines.rate_hz, np.arange(self._order + 1)))
        return (delays @ taps.reshape(-1, n * n)).reshape(-1, n, n)

    def _remove(self, target: int, first_step: int) -> None:
        n, self._look = min(max(1, self._steps - first_step) * self._block, self._open.shape[1]), None
        waves = np.ascontiguousarray(self._waves[-n:, self._lines.target == target]).view(float)
        self._open[:, -n:] -= (waves @ np.linalg.lstsq(waves, self._open[:, -n:].T, rcond=None)[0]).T

    def _robust_weights(self, white: np.ndarray) -> np.ndarray:
        loudness = np.einsum("cn,cn->n", white, white) / max(1, np.count_nonzero(self.usable))
        padded = np.concatenate([loudness[:TWITCH_REACH][::-1], loudness, loudness[-TWITCH_REACH:][::-1]])
        return (TAIL + 1) / (TAIL + np.convolve(padded, _TWITCH, "valid"))

    def _weigh(self, block: np.ndarray) -> float:
        loudness = ((block[:, 1:] - block[:, :-1]) ** 2).sum(axis=1)
        if not (live := loudness > 0).any():
            return 0.0
        level = np.where(self._level > 0, self._level, loudness)
        self._level = level + max(0.02, 1 / (self._steps + 1)) * live * (np.minimum(loudness, 3 * level) - level)
        return min(1.0, LOUD / fmean((loudness[live] / self._level[live]).tolist()))

    def _refit(self, attended: np.ndarray) -> None:
        weights = np.repeat(self._weights, self._block)
        rows = lagged(self._without_responses(attended, weights), self._order) * np.sqrt(weights)
        oldest, later = rows[:, : REFIT_STEPS * self._block], rows[:, REFIT_STEPS * self._block :]
        closing = oldest @ oldest.T
        moments = self._moments + closing + later @ later.T
        if self._steps % REFIT_STEPS == 0:
            self._moments *= 1 - REFIT_STEPS * STEP_S / MEMORY_S
            self._moments += closing
        n = len(self.usable)
        live = np.tile(self.usable, self._order)
        past = moments[n:, n:] if live.all() else moments[n:, n:] * np.outer(live, live)
        variances = past.diagonal()
        ridge = RIDGE * variances + 1e-12 * variances.max() + 1e-200
        if self._paced:
            change = np.hstack([np.diag(1.0 * self.usable), -np.diag(1.0 * self.usable)])
            scale = change @ moments[: 2 * n, : 2 * n] @ change.T / (self._block * min(self._steps, MEMORY_S / STEP_S))
            shrinkage = PACED_SHRINKAGE * (1 + YOUNG_STEPS / self._steps) ** 2
            past = past + np.kron(np.diag(shrinkage * np.arange(1, self._order + 1) ** 2), scale)
        _, prediction, _ = lapack.dposv((past + np.diag(ridge)).T, moments[n:, :n] * live[:, None], overwrite_a=True)
        self._filter = np.hstack([np.eye(n), -prediction.T]) * self.usable[:, None]

    def _without_responses(self, shares: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The latest blocks with the response removed, which the model would otherwise learn to cancel."""
        samples = self._open
        if self._settled < YOUNG_STEPS:
            spectra = self._lines.transform(np.diff(samples)[:, -len(weights) :] * weights, 0, self._block)
            z, beside = measure(spectra, np.array([OPEN_STEPS]), 0)
            sharp = power(z[:, 0]).sum(axis=1) > SHARP * len(samples) * beside[:, 0]
            shares = np.maximum(shares, sharp & sharp[self._lines.fundamental])
        if not (taken := shares > 0.05).any() or not weights.any():
            return samples
        waves = np.ascontiguousarray(self._waves[:, taken]).view(float)
        weighted = waves[self._order :].T * weights
        gram = weighted @ waves[self._order :]
        # This ridge removes each line by its share. Scaling a plain fit would not do: lines that are close in frequency
        # get huge amplitudes that cancel, and unequal shares of those would add a response that was never there.
        gram += np.diag(gram.diagonal() * np.repeat(1 / shares[taken] - 1, 2) + 1e-6 * weights.sum())
        amplitudes = np.linalg.solve(gram, weighted @ samples[:, self._order :].T)
        return samples - amplitudes.T @ waves.T
