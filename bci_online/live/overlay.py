"""Adds the system's own state to an app's scene: flicker, evidence, the start box, electrodes and faults."""

from bci_online import events
from bci_online.acquisition.health import USABLE
from bci_online.apps.wording import HEALTH, phrases
from bci_online.blinks.switch import switch_count
from bci_online.decoding.decoder import Locker
from bci_online.decoding.profile import imagery_targets
from bci_online.decoding.targets import find_target, phases_for
from bci_online.engine import Engine
from bci_online.events import Condition, Event
from stimuli.scene import Box, ElectrodeStatus, Scene, Status

ACKNOWLEDGE_S = 0.5
NOTICE_S = 6.0


class Overlay:
    def __init__(self, engine: Engine) -> None:
        settings, movements = engine.settings, imagery_targets(engine.task.profile)
        self._engine, self._flicker = engine, not movements
        self._phrases = phrases(settings.screen.language)
        self._movements = {find_target(hz, engine.task.targets_hz): name for name, hz in movements.items()}
        self._blinks = switch_count(settings.switch) if settings.switch.mode == "blink" and engine.frontal else None
        self._conditions: dict[str, Condition] = dict.fromkeys(engine.channels, "good")
        self._progress = self._none = (0.0,) * len(engine.task.targets_hz)
        self._chosen: tuple[int | None, float] = None, 0.0  # each with the time until which it shows
        self._notice = "", 0.0
        self._stalled = False
        self.epoch = 0
        # A lab's decoder may count on phases of zero, and so do a profile's templates.
        profile, targets_hz = engine.task.profile, engine.task.targets_hz
        phased = isinstance(engine.decoder, Locker) and not (profile and profile.model.get("templates"))
        self.phases = phases_for(targets_hz) if phased else (0.0,) * len(targets_hz)
        self._restarts = phased and not settings.decoder.window_s

    def handle(self, event: Event, now_s: float) -> None:
        match event:
            case events.Evidence(_, progress):
                self._progress = progress
            case events.Selection(_, _, target):
                self._progress, self._chosen = self._none, (target, now_s + ACKNOWLEDGE_S)
                if self._restarts and not self._engine.gaze.rules.patient:
                    self.epoch += 1
            case events.Mode():
                self._progress = self._none
            case events.Round():
                self.epoch += 1
            case events.Electrode(_, channel, condition):
                self._conditions[channel] = condition
                if condition not in (*USABLE, "missing") and channel not in self._engine.standby:
                    self._notice = self._phrases["dropped"].format(channel, self._phrases[condition]), now_s + NOTICE_S
            case events.Fault(_, kind, message) if kind not in ("frames", "screen"):  # the screen shows its own health
                self._stalled = kind == "stall" or (self._stalled and kind != "resumed")
                self._notice = self._phrases.get(kind, message), float("inf") if kind == "rate" else now_s + NOTICE_S

    def with_status(self, scene: Scene, now_s: float, dark: bool = False) -> Scene:
        """`dark` says that there has been no usable EEG for a while."""
        switcher, targets_hz = self._engine.switcher, self._engine.task.targets_hz
        changes: dict[str, object] = {"epoch": self.epoch, "status": self._status(scene.status, now_s)}
        changes["message"] = self._phrases["dark"] if dark else self._prompt() or scene.message
        calling = switcher.state == "calling"
        waiting = switcher.by_gaze and not (switcher.active or scene.dim)
        if (calling or waiting) and (start := switcher.start_target) is not None:
            box = Box(
                frequency_hz=targets_hz[start],
                phase=self.phases[start],
                flickers=self._flicker and calling,
                evidence=self._progress[start],
            )
            return scene.model_copy(update={**changes, "layout": "start", "boxes": (box,)})
        chosen, held = self._chosen[0] if now_s < self._chosen[1] else None, self._engine.gaze.held
        targets = [find_target(box.frequency_hz, targets_hz) for box in scene.boxes]
        changes["boxes"] = tuple(
            box
            if target is None
            else box.model_copy(
                update={
                    "phase": self.phases[target],
                    "flickers": self._flicker and switcher.active,
                    "evidence": 0.0 if self._stalled else round(self._progress[target], 2),
                    "chosen": box.chosen or target == chosen,
                    "held": switcher.active and target in held,
                }
            )
            for box, target in zip(scene.boxes, targets, strict=True)
        )
        return scene.model_copy(update=changes)

    def _prompt(self) -> str:
        """What the system has to say in place of the app."""
        switcher, words = self._engine.switcher, self._phrases
        if switcher.state == "calling":
            if movement := self._movements.get(switcher.start_target):
                return words.get(movement, movement)
            return words["confirming" if switcher.confirming else "calling"]
        if switcher.active:
            if self._engine.gaze.stopped:
                return words["braked"]
            return words["leaving"] if switcher.state == "leaving" else ""
        if switcher.by_gaze:
            return words["look to start"]
        if not self._blinks:
            return words["space to start"]
        if self._blinks > 2:
            return words["blinks clearly" if switcher.wary else "blinks to start"].format(self._blinks)
        return words["blink clearly" if switcher.wary else "blink to start"]

    def _status(self, own: Status, now_s: float) -> Status:
        notice = self._notice[0] if now_s < self._notice[1] else ""
        electrodes = tuple(
            ElectrodeStatus(name=name, health="bad" if self._stalled else HEALTH.get(condition, "bad"))
            for name, condition in self._conditions.items()
        )
        return Status(
            state=self._engine.switcher.state,
            electrodes=electrodes,
            battery_pct=own.battery_pct,
            notice=self._phrases["stall"] if self._stalled else own.notice or notice or self._hint(),
        )

    def _hint(self) -> str:
        engine, rules = self._engine, self._engine.gaze.rules
        if not engine.switcher.active:
            return ""
        if rules.brake_holds and not engine.sees_blinks:
            return self._phrases["no brake"]
        return self._phrases["held"] if engine.gaze.held and rules.hold_s else ""
