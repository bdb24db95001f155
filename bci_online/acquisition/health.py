"""The condition of each electrode, judged from its last few seconds."""

from statistics import median

import numpy as np

from bci_online.acquisition.mains import Mains, fourier_basis
from bci_online.events import Condition
from bci_online.signals.filters import BlockFilter, band_pass, notch
from translation import N_

MEMORY_S = 2.0
STUCK_S = 0.1  # real EEG never repeats one value for this long
SETTLE_S = 1.0  # the filters ring for a while after a channel returns
RAILED_UV = 1000.0
MAINS_UV = 50.0  # RMS
NOISY_UV = 150.0  # RMS from 4 to 40 Hz
NOISY_RATIO = 6.0  # against the median channel
QUIET_UV = 30.0  # under this a channel is never noisy: it may be the only one with alpha or a response
RECOVERED = 0.7  # share of a limit that a channel must fall under, so that its verdict does not flutter

USABLE: tuple[Condition, ...] = ("good", "mains")  # the notch removes mains
ELECTRODE_REMEDY = {
    "missing": N_("Check that the channel is switched on in the headset's own program."),
    "flat": N_("Check its lead, and that the channel is switched on; if all are, restart the headset and its sender."),
    "railed": N_("Part the hair, add gel or press it in. If all channels are railed, check the ear clips."),
    "noisy": N_("Improve its contact, keep its lead still, and relax the neck and jaw."),
    "mains": N_(
        "Improve its contact and the ground's, run the laptop on its battery, and keep away from power cables."
    ),
}


class Health:
    """Pure: fed blocks of about an eighth of a second. The last `n_standby` channels set no standard for the rest.

    With no `mains_hz` it finds the mains itself.
    """

    def __init__(self, n_channels: int, rate_hz: float, mains_hz: float | None, n_standby: int = 0) -> None:
        self._rate_hz, self.mains = rate_hz, Mains(rate_hz, mains_hz)
        self._main = np.arange(n_channels) < n_channels - n_standby
        notches = [notch(hz, rate_hz) for hz in self.mains.candidates_hz]
        self._band = BlockFilter(np.vstack([band_pass(4, 40, rate_hz), *notches]))
        self._recent = np.zeros((1 + len(notches), n_channels, round(MEMORY_S * 8)))
        self._measured = 0
        self._last_uv = np.full(n_channels, np.nan)
        self._stuck_run = np.zeros(n_channels, int)
        self._settling = np.zeros(n_channels, int)
        self.noise_uv = np.zeros(n_channels)
        self.mains_uv = np.zeros(n_channels)
        self.conditions: list[Condition] = ["good"] * n_channels

    @property
    def measured(self) -> bool:
        """Until then `noise_uv` and `mains_uv` are zeros."""
        return self._measured >= self._recent.shape[2]

    def push(self, raw_uv: np.ndarray, bridged_uv: np.ndarray, in_gap: np.ndarray) -> None:
        n = raw_uv.shape[1]
        still = (raw_uv == raw_uv[:, :1]).all(axis=1)
        self._stuck_run = np.where(still, n + np.where(raw_uv[:, 0] == self._last_uv, self._stuck_run, 0), 0)
        self._last_uv = raw_uv[:, -1]
        stuck = self._stuck_run >= STUCK_S * self._rate_hz
        self._settling = np.where(stuck | in_gap, round(SETTLE_S * self._rate_hz), np.maximum(self._settling - n, 0))
        self._measure(bridged_uv)
        live = self.noise_uv[(self._settling == 0) & self._main].tolist()
        noise_limit = min(NOISY_UV, max(QUIET_UV, NOISY_RATIO * median(live))) if len(live) >= 3 else NOISY_UV
        missing, settling, noise_uv, mains_uv = (
            each.tolist() for each in (in_gap, self._settling, self.noise_uv, self.mains_uv)
        )
        for row, before in enumerate(self.conditions):
            if missing[row]:
                self.conditions[row] = "missing"
            elif stuck[row]:
                self.conditions[row] = "railed" if abs(self._last_uv[row]) > RAILED_UV else "flat"
            elif settling[row]:
                continue
            elif noise_uv[row] > noise_limit * (RECOVERED if before == "noisy" else 1):
                self.conditions[row] = "noisy"
            elif mains_uv[row] > MAINS_UV * (RECOVERED if before == "mains" else 1):
                self.conditions[row] = "mains"
            else:
                self.conditions[row] = "good"

    def _measure(self, samples_uv: np.ndarray) -> None:
        self.mains.push(samples_uv)
        band = self._band.push(samples_uv)
        n = samples_uv.shape[1]
        if n < STUCK_S * self._rate_hz:
            return
        slot, blocks = self._measured % self._recent.shape[2], self._recent.shape[2]
        self._recent[0, :, slot] = np.sqrt(np.einsum("cn,cn->c", band, band) / n)
        self._recent[1:, :, slot] = np.abs(samples_uv @ fourier_basis(n, self.mains.candidates_hz, self._rate_hz)).T
        self._measured += 1
        if self.measured:
            # A median over time, so that a blink or a swallow condemns no electrode.
            self.noise_uv, *hums_uv = np.sort(self._recent)[..., blocks // 2]
            self.mains_uv = hums_uv[self.mains.candidates_hz.index(self.mains.hz)]
