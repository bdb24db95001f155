"""The speller in the loop: events to selections, its pages to scenes, and what the decoder should know."""

import math
from collections import deque
from collections.abc import Sequence
from pathlib import Path

from bci_online.apps.advice import Adviser
from bci_online.apps.app import App
from bci_online.apps.outputs import Outputs, Sounds
from bci_online.apps.words import language_model, shortcomings, suggesting
from bci_online.decoding.pacing import shortest_selection_s
from bci_online.events import (
    Blink,
    Event,
    Evidence,
    Gap,
    Gesture,
    Input,
    Keep,
    Mode,
    Page,
    Prior,
    Rest,
    Rules,
    Selection,
    Switch,
)
from bci_online.settings.sections import Settings
from devices.speller.alphabet import sentence_case
from devices.speller.keys import MAX_BOXES, labels, urgent
from devices.speller.layout import Layout
from devices.speller.speller import Outcome, Speller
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
# On a page that stays open, the first selection of someone who has not blinked for this long may be a sleeper's stray.
DOZING_S = 15.0
SHOWN_S = 120.0  # what was said stays on the screen this long, unless a call is ringing
LOST_S = 30.0  # without usable EEG, before `call_when_lost` calls
LAST_WORDS_S = 60.0  # a demo that speaks waits this long at most for its voice


class SpellerApp(App):
    """`folder` holds the person's text and words. With None, nothing is read, written or typed elsewhere, and
    nothing is heard unless `aloud`.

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
        self._settings, self._decoder, self._wording = own, settings.decoder, WORDING[settings.screen.language]
        self.rules = self._rules = Rules(*own.times_in(own.layout), own.hold_s)
        self._targets_hz = deque(targets_hz)  # of the boxes, in their order
        self._rotate, self._rotations = rotate and settings.decoder.name != "study", 0
        layout = Layout(own, self._wording, len(self._targets_hz))
        model = None if own.layout == "classic" else language_model(own)
        self._outputs = Outputs(own, folder, offer_back) if folder else None
        self._sounds = Sounds(own) if folder else None
        if aloud and not folder:
            # A simulated person must ring nobody's phone.
            self._sounds = Sounds(own.model_copy(update={"call_command": None}), LAST_WORDS_S)
        self._adviser = Adviser(own, folder) if folder and rotate else None
        words, self._notices = None, []
        if model:
            outputs, self._notices = self._outputs, shortcomings(model)
            theirs = (outputs.own_words(), outputs.hidden_words(), outputs.learn) if outputs else ()
            words = suggesting(layout, model, *theirs)
        saved, history = (self._outputs.saved, self._outputs.history) if self._outputs else ("", ())
        self._speller = Speller(layout, words, saved, offer_back, history)
        if self._outputs:
            self._outputs.type_after(self.text)
        self._scene: Scene | None = None
        self._prior = (1 / len(self._targets_hz),) * len(self._targets_hz)
        self._prior_due, self._starting, self._rotated = True, False, False
        self._page_due = self._resting = self._lost = False
        self._said = Outcome("other")  # the last, whose speech is shown large
        self._said_at_s = 0.0
        self._awake_at_s: float | None = None  # of the last blink or selection; None until a first blink
        self._doubted = False
        self._clock: float | None = None
        self._away_s = self._waited_s = 0.0
        self._path: list[float] = []  # times of the selections that opened the current page
        self._probation: deque[list[float]] = deque()

    @property
    def text(self) -> str:
        return self._written(self._speller.draft.text + self._speller.draft.after)

    def handle(self, event: Event) -> list[Input]:
        inputs: list[Input] = []
        speller = self._speller
        boxes = len(speller.page.boxes)
        match event:
            case Blink():
                self._awake_at_s = event.time
            case Selection() if self._dozing(event.time):
                self._awake_at_s, self._doubted, self._scene = event.time, True, None
            # Some of the keyboard's pages have only six boxes, so its other frequencies are not on the screen.
            case Selection() if not self._resting and (box := self._box_of(event.target)) < boxes:
                self._path.append(event.time)
                outcome = speller.select(box)
                inputs += self._act(outcome, event.time)
                if self._adviser:
                    self._adviser.selected(event.time, outcome.effect == "corrected")
            case Gesture(action="delete" | "undo" as action):
                inputs += self._act(speller.shortcut(action), event.time)
                self._page_due = True
            case Gesture(action="stop") if self._sounds:
                self._sounds.follow(Outcome("other", command="stop"))
            case Gesture(action="call"):
                self._call(True)
            case Evidence() if not self._starting:
                inputs += self._wait(event)
            case Mode(state=state):
                self._clock, self._starting = None, state == "calling"
            case Switch(active=active):
                self._clock, self._scene, self._resting = None, None, self._resting and not active
                self._forget_speech(math.inf)
            case Gap():
                self._clock = None
        return inputs + self._page_inputs(boxes)

    def scene(self) -> Scene:
        if self._scene is None:
            speller = self._speller
            page, draft = speller.page, speller.draft
            whole, cursor = self._written(speller.shown), len(draft.text + speller.pending)
            boxes = zip(self._targets_hz, () if self._resting else page.boxes, strict=False)
            self._scene = Scene(
                layout="message" if self._resting else "keyboard" if len(page.boxes) > MAX_BOXES else "speller",
                boxes=tuple(Box(frequency_hz=hz, labels=labels(keys), large=urgent(keys)) for hz, keys in boxes),
                text=whole[: len(draft.text)],
                pending=whole[len(draft.text) : cursor],
                after=whole[cursor:],
                message="" if self._resting else self._wording.again_to_answer if self._doubted else speller.message,
                banner=self._banner(),
                dim=self._resting and not speller.calling,
            )
        # What is wrong with a call is known only some time after it began.
        return self._scene.model_copy(update={"alert": self._alert()}) if self._speller.calling else self._scene

    def hear(self, report: Report) -> bool:
        """A key answers a call, and does nothing else. Keys that the speller typed into its own window do neither."""
        if not isinstance(report, Key):
            return False
        if self._speller.calling and (report.name == "return" or not self._settings.type_keys):
            self._call(False)
            return True
        return bool(report.name == "space" and self._outputs and self._outputs.pressed_space())

    def without_eeg(self, seconds: float) -> None:
        was_lost, self._lost = self._lost, seconds >= LOST_S
        if self._lost and not was_lost and self._settings.call_when_lost:
            self._call(True)

    def notices(self) -> list[str]:
        """What has gone wrong with the words, the voice, the call, the keys or the disk since the last call."""
        notices, self._notices = self._notices, []
        return notices + [notice for part in (self._outputs, self._sounds) if part for notice in part.notices()]

    def advice(self) -> str | None:
        """A layout that would be much quicker for this person, unless they have been told."""
        return self._adviser.advice() if self._adviser else None

    def close(self) -> None:
        for part in (self._outputs, self._sounds):
            if part:
                part.close()

    def _written(self, text: str) -> str:
        """The speller works in upper case, whatever case it writes."""
        return sentence_case(text, self._settings.language) if self._settings.case == "sentence" else text

    def _box_of(self, target: int) -> int:
        return (target + self._rotations) % len(self._targets_hz)

    def _banner(self) -> str:
        speech = self._said.speech or (WORDING[self._settings.language].help if self._speller.calling else "")
        return self._written(speech) if speech.isupper() else speech

    def _alert(self) -> str:
        wording = self._wording
        parts = [wording.ringing_enter if self._settings.type_keys else wording.ringing]
        if self._sounds and self._sounds.call.unsent:
            parts.insert(0, wording.unsent)
        if self._sounds and self._sounds.call.silent:
            parts.insert(0, wording.silent)
        return " ".join(parts)

    def _call(self, ringing: bool) -> None:
        """Starts or ends a call by other means than its key."""
        if ringing == self._speller.calling:
            return
        self._speller.calling, self._scene = ringing, None
        self._page_due = self._speller.opened  # its key may be under the gaze, and now means the opposite
        if self._sounds:
            self._sounds.ring(ringing)
            self._sounds.follow(Outcome("other", WORDING[self._settings.language].help if ringing else ""))

    def _dozing(self, time: float) -> bool:
        return self._speller.page.waits and self._awake_at_s is not None and time - self._awake_at_s > DOZING_S

    def _forget_speech(self, time: float) -> None:
        """An old Yes must not pass for the answer to a new question, nor an old wish for a new one."""
        self._doubted = False
        if self._said.command == "answer" or (time - self._said_at_s >= SHOWN_S and not self._speller.calling):
            self._said = Outcome("other")

    def _act(self, outcome: Outcome, time: float) -> list[Input]:
        self._scene, self._prior_due, self._rotated = None, True, False
        self._clock, self._away_s, self._waited_s = time, 0.0, 0.0
        self._said, self._said_at_s = Outcome("other") if outcome.command == "call" else outcome, time
        self._awake_at_s, self._doubted = self._awake_at_s and time, False
        if outcome.effect == "opened":
            return []
        speller = self._speller
        if self._sounds:
            self._sounds.ring(speller.calling)
            self._sounds.follow(outcome)
        if self._outputs:
            self._outputs.follow(outcome, self._written(speller.shown), speller.history.entries)
            self._outputs.type(outcome, self.text, changing=bool(speller.draft.rest))
        path, self._path = self._path, []
        if outcome.effect == "typed":
            self._probation.append(path)
        elif outcome.effect != "other":
            # Which of the recent selections was the wrong one is not known.
            self._probation.clear()
        self._resting = outcome.command == "rest"
        inputs: list[Input] = [Rest()] if self._resting else []
        # A wrong tap may go unnoticed until its word is not offered.
        while len(self._probation) > PROBATION_KEYS and not speller.draft.taps:
            inputs += map(Keep, self._probation.popleft())
        return inputs

    def _page_inputs(self, boxes_before: int) -> list[Input]:
        """What the engine must know of the page as it now is."""
        inputs: list[Input] = []
        boxes, own = len(self._speller.page.boxes), self._settings
        rules = Rules(*own.times_in("keyboard" if boxes > MAX_BOXES else "classic"), own.hold_s)
        if rules != self._rules:
            self._rules = rules
            inputs.append(rules)
        # When the boxes change size, a gaze that lingers is suddenly on another one.
        if self._page_due or boxes != boxes_before:
            inputs.append(Page())
        if self._prior_due:
            inputs += self._send_prior(self._speller.prior())
        self._page_due = self._prior_due = False
        return inputs

    @property
    def _look_away_s(self) -> float:
        reading_s = self._rules.reading_s
        shortest_s = max(shortest_selection_s(self._decoder), self._rules.look_s) + reading_s
        return max(self._settings.look_away_s + max(0, reading_s - self._decoder.shift_s), ROOM * shortest_s)

    def _wait(self, evidence: Evidence) -> list[Input]:
        step_s, self._clock = 0 if self._clock is None else evidence.time - self._clock, evidence.time
        looking = evidence.steady is not None or max(evidence.progress) >= BUILDING
        if 0 < step_s <= LONGEST_STEP_S:
            self._waited_s += step_s
            self._away_s += 0 if looking else step_s
        limit_s = self._look_away_s
        if self._waited_s < MOST_PATIENCE * limit_s and (looking or self._away_s < limit_s):
            # Before an opened page goes away, or a gaze that it did not answer would land on the page behind it.
            due = self._speller.opened and self._away_s >= limit_s / 2 and not (looking or self._rotated)
            return self._rotate_targets(self._speller.prior()) if due else []
        self._away_s, self._waited_s, self._scene = 0.0, 0.0, None
        self._forget_speech(evidence.time)
        self._page_due = self._speller.time_out()
        # The prior is flat while the person rests.
        boxes = len(self._speller.page.boxes)
        flat = (1 / boxes,) * boxes
        if self._page_due:
            del self._path[-1:]
        inputs = ([] if self._page_due else self._rotate_targets(flat)) or self._send_prior(flat)
        self._rotated = False
        return inputs

    def _rotate_targets(self, prior: tuple[float, ...]) -> list[Input]:
        if not self._rotate:
            return []
        self._targets_hz.rotate()
        self._rotations, self._rotated, self._scene = self._rotations + 1, True, None
        return [Page(meaning=False), *self._send_prior(prior)]

    def _send_prior(self, by_box: tuple[float, ...]) -> list[Input]:
        boxes = map(self._box_of, range(len(self._targets_hz)))
        prior = tuple(by_box[box] if box < len(by_box) else 0.0 for box in boxes)
        changed, self._prior = prior != self._prior, prior
        return [Prior(prior)] if changed else []
