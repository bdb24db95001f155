"""The speller in the loop: events to selections, its pages to scenes, and what the decoder should know."""

from collections import deque
from collections.abc import Sequence
from pathlib import Path

from bci_online.apps.advice import Adviser
from bci_online.apps.app import App
from bci_online.apps.outlets import Outlets
from bci_online.config import Settings
from bci_online.decoding.pacing import shortest_selection_s
from bci_online.events import Event, Evidence, Gap, Gesture, Input, Keep, Mode, Page, Prior, Rules, Selection, Switch
from devices.speller.alphabet import sentence_case
from devices.speller.completing import Completing
from devices.speller.keys import labels
from devices.speller.layout import Layout
from devices.speller.predictive import Predictive
from devices.speller.speller import Outcome, Speller
from devices.speller.suggest import Suggester, dictionary
from devices.speller.suggesting import Suggesting
from devices.speller.wording import WORDING
from stimuli.reports import Key, Report
from stimuli.scene import Box, Scene

# A selection is trusted once this many more keys have followed it with no correction.
PROBATION_KEYS = 3
# Evidence comes several times a second; a longer silence is time in which the person could not select.
LONGEST_STEP_S = 1.0
# A page does not time out under a gaze, or while a selection is this far along. Noise may look the same, so the
# page waits this many times `look_away_s` at most.
BUILDING, MOST_PATIENCE = 0.2, 3.0
ROOM = 2.2  # the time-out holds this many of the shortest selections


class SpellerApp(App):
    """`folder` holds the person's text and words. With None, nothing is read, written, spoken or typed elsewhere.

    With `rotate`, the frequencies move on by one box when a page goes unanswered, so that one that draws no response
    bars no key for long. That takes a screen. It is never done with a study's model, whose targets may be imagined
    movements.
    """

    def __init__(
        self,
        settings: Settings,
        targets_hz: Sequence[float],
        folder: Path | None,
        offer_back: bool = True,
        rotate: bool = False,
        aloud: bool = False,
    ) -> None:
        own = settings.speller
        self._settings, (reading_s, look_s) = own, own.times_in(own.layout)
        self.rules = Rules(reading_s, look_s, own.hold_s)
        self._targets_hz = deque(targets_hz)  # of the boxes, in their order
        self._rotate, self._turns = rotate and settings.decoder.name != "study", 0
        shortest_s = max(shortest_selection_s(settings.decoder), look_s) + reading_s
        self._look_away_s = max(own.look_away_s + max(0, reading_s - settings.decoder.shift_s), ROOM * shortest_s)
        layout = Layout(settings.speller, WORDING[settings.screen.language], len(self._targets_hz))
        self._outlets = Outlets(settings.speller, folder, offer_back) if folder else None
        self._adviser = Adviser(own, folder) if folder and rotate else None
        words: Suggesting | None = None
        if own.layout != "classic":
            learnt = self._outlets.learnt_words() if self._outlets else {}
            suggester = Suggester(dictionary(own.language, layout.boxes), learnt)
            kind = Completing if own.layout == "keyboard" else Predictive
            words = kind(layout, suggester, self._outlets.learn if self._outlets else None)
        self._speller = Speller(layout, words, self._outlets.saved if self._outlets else "", offer_back)
        self._scene: Scene | None = None
        self._prior = self._flat = (1 / len(self._targets_hz),) * len(self._targets_hz)
        self._prior_due, self._calling, self._turned = True, False, False
        self._clock: float | None = None
        self._away_s = self._waited_s = 0.0
        self._path: list[float] = []  # times of the selections that opened the current page
        self._probation: deque[list[float]] = deque()

    @property
    def text(self) -> str:
        return self._written(self._speller.draft.text)

    def handle(self, event: Event) -> list[Input]:
        inputs: list[Input] = []
        before = self._speller.draft.text
        match event:
            case Selection():
                self._path.append(event.time)
                box = (event.target + self._turns) % len(self._targets_hz)
                outcome = self._speller.select(box)
                inputs += self._act(outcome, before, event.time)
                if self._adviser:
                    self._adviser.selected(event.time, outcome.effect == "corrected")
            case Gesture(action="delete" | "undo" as action):
                inputs += [*self._act(self._speller.shortcut(action), before, event.time), Page()]
            case Evidence() if not self._calling:
                inputs += self._wait(event)
            case Mode(state=state):
                self._clock, self._calling = None, state == "calling"
            case Gap() | Switch():
                self._clock = None
        if self._prior_due:
            self._prior_due = False
            inputs += self._lean(self._speller.prior())
        return inputs

    def scene(self) -> Scene:
        if self._scene is None:
            speller = self._speller
            boxes = zip(self._targets_hz, speller.page.boxes, strict=True)
            self._scene = Scene(
                layout="keyboard" if self._settings.layout == "keyboard" else "speller",
                boxes=tuple(Box(frequency_hz=hz, labels=labels(keys)) for hz, keys in boxes),
                text=self.text,
                pending=self._pending(),
                message=speller.message,
            )
        return self._scene

    def hear(self, report: Report) -> bool:
        """A space that the speller typed into its own window is no wish to switch."""
        return bool(report == Key(name="space") and self._outlets and self._outlets.pressed_space())

    def notices(self) -> list[str]:
        """What has gone wrong with the voice, the keys or the disk since the last call."""
        return self._outlets.notices() if self._outlets else []

    def advice(self) -> str | None:
        """A layout that would be much quicker for this person, unless they have been told."""
        return self._adviser.advice() if self._adviser else None

    def close(self) -> None:
        if self._outlets:
            self._outlets.close()

    def _written(self, text: str) -> str:
        """The speller works in upper case, whatever case it writes."""
        return sentence_case(text, self._settings.language) if self._settings.case == "sentence" else text

    def _pending(self) -> str:
        text = self._speller.draft.text
        return self._written(text + self._speller.pending)[len(text) :]

    def _act(self, outcome: Outcome, before: str, time: float) -> list[Input]:
        self._scene, self._prior_due, self._turned = None, True, False
        self._clock, self._away_s, self._waited_s = time, 0.0, 0.0
        if outcome.effect == "opened":
            return []
        if self._outlets:
            self._outlets.follow(outcome, self._written(before), self.text, self._pending())
        path, self._path = self._path, []
        if outcome.effect == "typed":
            self._probation.append(path)
        elif outcome.effect != "other":
            # Which of the recent selections was the wrong one is not known.
            self._probation.clear()
        kept: list[Input] = []
        # A wrong tap may go unnoticed until its word is not offered.
        while len(self._probation) > PROBATION_KEYS and not self._speller.draft.taps:
            kept += map(Keep, self._probation.popleft())
        return kept

    def _wait(self, evidence: Evidence) -> list[Input]:
        step_s, self._clock = 0 if self._clock is None else evidence.time - self._clock, evidence.time
        looking = evidence.steady is not None or max(evidence.progress) >= BUILDING
        if 0 < step_s <= LONGEST_STEP_S:
            self._waited_s += step_s
            self._away_s += step_s * (not looking)
        if self._waited_s < MOST_PATIENCE * self._look_away_s and (looking or self._away_s < self._look_away_s):
            # Before an opened page goes away, or a gaze that it did not answer would land on the page behind it.
            due = self._speller.opened and self._away_s >= self._look_away_s / 2 and not (looking or self._turned)
            return self._turn(self._speller.prior()) if due else []
        self._away_s, self._waited_s, self._scene = 0.0, 0.0, None
        # The person is resting, and rest gets no help from the language.
        if self._speller.time_out():
            del self._path[-1:]
            inputs = [Page(), *self._lean(self._flat)]
        else:
            inputs = self._turn(self._flat) or self._lean(self._flat)
        self._turned = False
        return inputs

    def _turn(self, prior: tuple[float, ...]) -> list[Input]:
        if not self._rotate:
            return []
        self._targets_hz.rotate()
        self._turns, self._turned, self._scene = self._turns + 1, True, None
        return [Page(meaning=False), *self._lean(prior)]

    def _lean(self, by_box: tuple[float, ...]) -> list[Input]:
        turns = self._turns % len(by_box)
        prior = by_box[turns:] + by_box[:turns]
        changed, self._prior = prior != self._prior, prior
        return [Prior(prior)] if changed else []
