"""What the home window shows while a command has the flickering one."""

from bci_online.home.runner import Line
from bci_online.home.widgets import Action, HomePage, button, for_carer, label, tell
from bci_online.settings.sections import Settings
from translation import N_, _

_ESC = N_("To stop, press Esc in the flickering window, or Stop here.")
GUIDED = (N_("Follow the instructions in the other window. The result then appears here, which can take a minute."),)
SPELLER = (
    N_("To write, the person looks at the box that holds the letter, and then at the letter."),
    N_("The menu, ☰, has Speak, Yes, No, Call and the care phrases. A call rings until you press a key."),
)
ROBOT = (N_("To drive, the person looks at an arrow. Which robot is driven is chosen in Settings."),)


def switching_on(settings: Settings) -> str:
    """The first thing to do in the speller or the robot."""
    if settings.source.is_simulated:
        return N_("The simulated person goes first. To take over, point the mouse at a box and wait.")
    if settings.switch.mode == "blink":
        return N_(
            "To begin, the person blinks twice and looks at the box that appears. Or press the space bar for them."
        )
    return N_("The other window says how to begin.")


class RunningPage(HomePage):
    """`stall` says why no EEG is arriving, for as long as none is."""

    def __init__(self, title: str, steps: tuple[str, ...], stop: Action) -> None:
        super().__init__(title)
        self.stall, self._stop, self._status = "", stop, label()
        self.add(label(_("The other window takes a few seconds to open. Once it has closed, wait here."), "quiet"))
        self.add(*(label(_(step)) for step in (*steps, _ESC)), self._status)
        self.body.addStretch()
        # Not the button: the space bar, if meant for the other window, must not end the run.
        self.first, self.back = self.title, None
        self.foot(button(_("Stop"), self._stopping, "main"))
        self.back = self._stopping

    def hear(self, event: Line) -> None:
        """A line of `speller --json` or `robot --json`."""
        kind = event.get("kind") if event.get("event") == "fault" else None
        if kind == "stall":
            self.stall = _(event["message"])
        elif kind == "resumed":
            self.stall = ""
        if self.stall:
            self.warn(self.stall)
        elif kind == "resumed" or event.get("event") == "mode":
            tell(self._status, _("It is running."), "good")

    def warn(self, warning: str) -> None:
        """Only the latest is shown."""
        tell(self._status, for_carer(warning)[0])

    def _stopping(self) -> None:
        tell(self._status, _("Stopping…"), "quiet")
        self._stop()
