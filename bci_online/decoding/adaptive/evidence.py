"""Follows the EEG step by step, and gives the likelihood of a look in the windows that end now."""

from dataclasses import dataclass, replace

import numpy as np

from bci_online.decoding.adaptive import kernel, likelihood, patterns, remainder
from bci_online.decoding.adaptive.background import Background
from bci_online.decoding.adaptive.conditioning import Conditioner
from bci_online.decoding.adaptive.delay import NO_PHASE, Delay
from bci_online.decoding.adaptive.learning import Learning
from bci_online.decoding.adaptive.lines import Lines, Spectra, measure, power, whitener
from bci_online.decoding.adaptive.model import Expectation, Look
from bci_online.decoding.adaptive.posterior import WINDOWS
from bci_online.decoding.decoder import STEP_S, Task

PARTS = 2  # of a step, so that a window can begin close to the flicker's onset
ONSET_STEPS = 18  # for this long after an onset, one more window begins with it
RECENT = 6  # this many of WINDOWS show what is being looked at; the longest of them measures the noise floor
# A window is whitened by its own covariance, since a twitch or a pop is loud at every frequency and a response is not.
# A short window shows that covariance poorly, so this many samples of evenly spread noise are added to it.
SHRINKAGE_SAMPLES = 100
# The background model leaves some alpha, so a line is judged against the power beside it: in full for the lasting
# floor, and by BESIDE_SHARE for the window's own. A strong response spills over as it starts, hence FLOOR_MOST.
FLOOR_MEMORY_S, FLOOR_MOST, BESIDE_SHARE = 30.0, 6.0, 0.25
# The background model stops learning a target's lines above ATTENDED nats, unless its fundamental has less than
# MIN_FUNDAMENTAL_POWER above the noise: a harmonic alone may be interference.
ATTENDED, MIN_FUNDAMENTAL_POWER = 3.5, 3.0
# The expectation is costly. It follows what is learnt within the first of these many steps, and the background within
# the second.
EXPECT_STEPS = (8, 32)


@dataclass(frozen=True)
class OnsetWindow:
    """A window that began with the flicker, which a remainder needs sample by sample."""

    residual: np.ndarray
    start_s: float  # from the onset

    def whitened(self) -> np.ndarray:
        """By its own covariance, as the lines are."""
        return whitener(self.residual @ self.residual.T / self.residual.shape[1]) @ self.residual


@dataclass(frozen=True)
class Windows:
    """Some windows that end now, each as a possible look at each target."""

    z: np.ndarray  # (lines, windows, channels), against the flicker's phase; noise has a power of 1
    seconds: np.ndarray  # (windows,)
    by_delay: np.ndarray  # (windows, targets, `Delay.probabilities`): the evidence, were the delay known
    evidence: np.ndarray  # (windows, targets)
    from_onset: OnsetWindow | None  # the last window, if it is one


class EvidenceTracker:
    """Works at every step, even while the system is off. `latest` holds the WINDOWS that have no gap."""

    def __init__(self, task: Task, learning: Learning) -> None:
        self._conditioner, n_channels = Conditioner(task), len(task.channels)
        self._rate_hz, self._block = self._conditioner.rate_hz, self._conditioner.block
        self.lines = lines = Lines(task.targets_hz, self._rate_hz)
        longest = round(max(task.settings.window_s or 0, WINDOWS[-1] * STEP_S) * self._rate_hz)
        self.background = Background(n_channels, self._block, lines, longest, paced=bool(task.settings.window_s))
        self._part, self._white = self._block // PARTS, np.zeros((n_channels, ONSET_STEPS * self._block))
        self._spectra = lines.transform(self._white, 0, self._part)
        self._floor, self._attended = np.ones(len(lines.hz)), np.zeros(len(lines.hz))
        self._onset_s, self._reference = -np.inf, np.ones(len(lines.hz), complex)
        self._clear = self._expected_at = 0  # steps since there was no usable EEG; the step of the expectation
        self.steps = self.begun = 0  # the onset window starts no earlier than the step `begun`
        self.latest: Windows | None = None
        self._learning, self._outdated, response = learning, False, learning.response()
        self.delay = Delay(known=bool(response.means))
        scatters, sizes = learning.scatters(response, lines, n_channels), patterns.sizes_of(task.channels)
        self.expected = Expectation(lines, self.background, sizes, response, scatters, None)

    def follow_learning(self, at_once: bool = False) -> None:
        """Something has been learnt."""
        self._outdated = True
        self._renew(0 if at_once else EXPECT_STEPS[0])

    def flicker(self, onset_s: float, phases: np.ndarray) -> None:
        """Each target's phase, in cycles, at that time."""
        lines, before, self._onset_s = self.lines, self.expected.phases, onset_s
        if before is None or np.abs(phases - before).max() > remainder.SAME_PHASE:
            self.expected = replace(self.expected, phases=phases)
        self._reference = np.exp(2j * np.pi * (lines.hz * onset_s - (lines.harmonic + 1) * phases[lines.target]))

    def push(self, samples_uv: np.ndarray, usable: np.ndarray) -> None:
        """Takes the next raw samples."""
        for block, whole in self._conditioner.push(samples_uv, usable):
            self._step(block, whole)

    def window(self, seconds: float) -> Windows | None:
        """One window of any length, up to the very latest sample; None if it has a gap."""
        unfinished, usable = self._conditioner.unfinished()
        n, beyond = max(8, round(seconds * self._rate_hz)), unfinished.shape[1]
        if not (usable & self.background.usable).any() or self._clear < min(self.steps, (n - beyond) / self._block):
            return None
        if not (white := self.background.window(n, unfinished * usable[:, None])).any():
            return None
        self._renew()
        first = self.steps * self._block + beyond - white.shape[1]
        spectra = self.lines.transform(white, first, self._part)
        from_onset = None if self.expected.phases is None else OnsetWindow(white, first / self._rate_hz - self._onset_s)
        return self._weigh(spectra, np.array([len(spectra.samples)]), from_onset)[0]

    def known_power(self) -> float:
        """The evidence that a second's look at a typical target is expected to give through its phase."""
        return self.expected.known_power * float(self.delay.probabilities[:NO_PHASE].sum())

    def since_response_s(self) -> float:
        """How long the response has surely followed the present flicker; endless if its onset is not known."""
        return self._since_onset_s() - kernel.LATENCY_S - STEP_S / PARTS

    def look(self, windows: Windows, window: int, target: int) -> Look:
        """What that window shows, if it was a look at that target."""
        own = self.lines.target == target
        hz, z, seconds = self.lines.hz[own], windows.z[own, window].astype(complex), float(windows.seconds[window])
        look = Look([patterns.from_look(*line) for line in zip(hz.tolist(), z, strict=True)], target=target)
        if (phases := self.expected.phases) is None:
            return look
        probabilities = self.delay.given(windows.by_delay[window, target])
        look.means.extend(kernel.from_look(hz, z, self.background.gains(hz), seconds, probabilities))
        if windows.from_onset and window == len(windows.seconds) - 1:
            white, start_s = windows.from_onset.whitened(), windows.from_onset.start_s
            look.waves.append(remainder.from_look(hz[0], phases[target], white, start_s, self._rate_hz, probabilities))
        return look

    def _renew(self, after_steps: int = 0) -> None:
        """A young background changes quickly, so it is followed sooner."""
        if self.steps - self._expected_at < min(after_steps, self._expected_at):
            return
        self.expected, self._expected_at = replace(self.expected), self.steps
        if self._outdated:
            response, self._outdated = self._learning.response(), False
            scatters = self._learning.scatters(response, self.lines, len(self._white))
            self.expected = replace(self.expected, response=response, scatters=scatters)

    def _step(self, block: np.ndarray, usable: np.ndarray) -> None:
        changed = (usable != self.background.usable).any()
        self._renew(0 if changed else EXPECT_STEPS[0] if self._outdated else EXPECT_STEPS[1])
        white = self.background.push(block, usable, self._attended)
        newest = self.lines.transform(white, self.steps * self._block, self._part)
        self._spectra = newest.after(self._spectra, PARTS * WINDOWS[-1])
        self._white = np.concatenate([self._white[:, self._block :], white], axis=1)
        self.steps += 1
        self._clear = self._clear + 1 if white.any() else 0
        self._attended, self.latest = np.zeros_like(self._attended), None
        if not len(parts := PARTS * WINDOWS[self._clear >= WINDOWS]):
            return
        recent = min(RECENT, len(parts))
        if from_onset := self._onset_window():
            parts = np.append(parts, from_onset.residual.shape[1] // self._part)
        self.latest, beside = self._weigh(self._spectra, parts, from_onset)
        if recent == RECENT:
            # The floor is measured beside each line and never on it, so a long gaze is not taken for background.
            self._floor += STEP_S / FLOOR_MEMORY_S * (np.minimum(beside[:, RECENT - 1], FLOOR_MOST) - self._floor)
        self._attended = self._attended_targets(self.latest, recent)[self.lines.target]

    def _since_onset_s(self) -> float:
        return self.steps * self._block / self._rate_hz - self._onset_s

    def _onset_window(self) -> OnsetWindow | None:
        since_s = self._since_onset_s()
        if since_s >= ONSET_STEPS * STEP_S:
            return None
        since = round((since_s - kernel.LATENCY_S) * self._rate_hz / self._part)
        if (parts := min(since, PARTS * min(self._clear, self.steps - self.begun))) < PARTS:
            return None
        n = parts * self._part
        return OnsetWindow(self._white[:, -n:], since_s - n / self._rate_hz)

    def _attended_targets(self, windows: Windows, recent: int) -> np.ndarray:
        """The probability that each target is being looked at, by the `recent` shortest windows."""
        evidence = np.maximum(windows.evidence, windows.by_delay[..., NO_PHASE])[:recent].max(axis=0)
        odds = np.exp(np.minimum(evidence - ATTENDED, 100))
        excess = power(windows.z[self.lines.harmonic == 0, :recent]).sum(axis=2).max(axis=1) - len(self._white)
        return np.where(excess > MIN_FUNDAMENTAL_POWER, odds / (1 + odds.sum()), 0)

    def _weigh(self, spectra: Spectra, parts: np.ndarray, from_onset: OnsetWindow | None) -> tuple[Windows, np.ndarray]:
        z, beside = measure(spectra, parts, SHRINKAGE_SAMPLES)
        noise = np.maximum(1, 1 + BESIDE_SHARE * (beside - 1)) * np.maximum(1, self._floor)[:, None]
        z = z * (self._reference[:, None] / np.sqrt(noise)).astype(z.dtype)[..., None]
        seconds, matched = np.cumsum(spectra.samples)[parts - 1] / self._rate_hz, None
        if from_onset and from_onset.start_s < remainder.TIMES_S[-1] and self.expected.remainders:
            matched = remainder.match(
                self.expected.remainders, from_onset.whitened(), from_onset.start_s, self._rate_hz
            )
        by_delay = likelihood.log_likelihood(z, seconds, self.expected.at_lines, self.lines, matched)
        most = by_delay.max(axis=2)
        evidence = most + np.log(np.exp(by_delay - most[..., None]) @ self.delay.probabilities)
        return Windows(z, seconds, by_delay, evidence, from_onset), beside
