"""Settings: trying the voice and the call, as the speller would sound them."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLabel

from bci_online.apps.outputs import voice_for
from bci_online.home.widgets import button, tell
from devices.call import Call
from devices.speech import Voice
from devices.speller.settings import SpellerSettings
from translation import N_, _, translated

_SAMPLE = N_("Hello. This is how my voice will sound.")


class SoundTests:
    """`settings` gives them as they now stand on the page. Whatever goes wrong is shown in `problem`."""

    def __init__(self, settings: Callable[[], SpellerSettings], problem: QLabel) -> None:
        self._settings, self._problem = settings, problem
        self._voice: Voice | None = None
        self._call: Call | None = None
        self.call_button = button(_("Test the call"), self._toggle_call)
        self._timer = QTimer(problem, interval=200)
        self._timer.timeout.connect(self._look)

    def speak(self) -> None:
        """Says a sentence in the language that is written."""
        self.close()
        self._voice = voice_for(settings := self._settings())
        self._voice.say(translated(_SAMPLE, settings.language))
        self._listen()

    def close(self) -> None:
        """Silences both."""
        self._timer.stop()
        if self._voice:
            self._voice.stop()
            self._voice.close()
        if self._call:
            self._call.close()
        self._voice = self._call = None
        self.call_button.setText(_("Test the call"))

    def _toggle_call(self) -> None:
        ringing = self._call is not None
        self.close()
        if not ringing:
            self._call = Call(self._settings().call_command)
            self._call.ring(True)
            self.call_button.setText(_("Stop the call"))
            self._listen()

    def _listen(self) -> None:
        tell(self._problem, "")
        self._timer.start()

    def _look(self) -> None:
        problems = (self._call.silent, self._call.unsent) if self._call else (self._voice and self._voice.problem,)
        if text := " ".join(each for each in problems if isinstance(each, str)):
            tell(self._problem, text)
