"""Text read aloud by the system's voice, espeak-ng, or a program of the user's own.

The text goes to the program's standard input, never its command line.
"""

import math
import os
import re
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence

from devices import programs
from devices.speller.alphabet import Language, lower
from translation import N_, _

FINISH_S = 3.0  # how long closing waits for the last words
START_S = 20.0  # a program may take this long, and CHARACTER_S for each character, before it counts as hung
CHARACTER_S = 0.3
WORDS_A_MINUTE = 175  # the usual rate of both `say` and espeak-ng

_NAMES = {"tr": N_("Turkish"), "en": N_("English")}
_NO_VOICE = 77  # an exit code that none of the programs has a use of its own for
# SAPI itself, because System.Speech does not see OneCore voices, and the Turkish voice is one. A voice's Language is a
# list of hexadecimal locale numbers. The flag 16 has the text read as it is, and never as XML.
_WINDOWS_SCRIPT = r"""
$ErrorActionPreference = 'Stop';
$name = $env:BCI_ONLINE_VOICE;
$voices = @(foreach ($family in 'Speech', 'Speech_OneCore') { try {
    $category = New-Object -ComObject SAPI.SpObjectTokenCategory;
    $category.SetId('HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\' + $family + '\Voices', $false);
    foreach ($voice in $category.EnumerateTokens()) { try {
        $locale = [Convert]::ToInt32($voice.GetAttribute('Language').Split(';')[0], 16);
        $fits = [Globalization.CultureInfo]::GetCultureInfo($locale).TwoLetterISOLanguageName -eq '%s';
        if ($name) { $fits = $voice.GetDescription().ToLower().Contains($name.ToLower()) };
        if ($fits) { $voice }
    } catch {} }
} catch {} });
if ($voices.Count -eq 0) { exit %d };
$speaker = New-Object -ComObject SAPI.SpVoice;
$speaker.Voice = $voices[0];
$speaker.Rate = %d;
$text = (New-Object IO.StreamReader([Console]::OpenStandardInput(), [Text.Encoding]::UTF8)).ReadToEnd();
$speaker.Speak($text, 16)
""".replace("\n", " ")


def _commands(language: Language, name: str | None = None, rate: float = 1.0) -> Iterator[list[str]]:
    """The installed programs that may speak the language, or have the voice of this name, best first."""
    words = str(round(rate * WORDS_A_MINUTE))
    if sys.platform == "darwin" and (say := shutil.which("say")) and (voice := name or _mac_voice(say, language)):
        yield [say, "-v", voice, "-r", words, "-f", "-"]
    if sys.platform == "win32" and (shell := shutil.which("powershell")):
        # Ten of SAPI's steps make a voice three times as fast.
        script = _WINDOWS_SCRIPT % (language, _NO_VOICE, round(10 * math.log(rate, 3)))
        yield [shell, "-NoProfile", "-NonInteractive", "-Command", script]
    for espeak in ("espeak-ng", "espeak"):
        if program := shutil.which(espeak):
            yield [program, "-v", name or language, "-s", words, "-b", "1", "--stdin"]


def _mac_voice(say: str, language: Language) -> str | None:
    try:
        listing = subprocess.run([say, "-v", "?"], capture_output=True, timeout=START_S).stdout
    except (OSError, subprocess.TimeoutExpired):
        return None
    voices = re.findall(rf"^(.+?)\s+{language}[_-]\w+\s+#", listing.decode(errors="replace"), re.MULTILINE)
    # The English list begins with novelty voices.
    return "Samantha" if "Samantha" in voices else next(iter(voices), None)


class Voice:
    """Speaks beside the loop, and new speech interrupts old. `problem` says why it is not heard as it was asked for.

    Where the user's own `command`, or the voice of this `name`, fails, the usual voice speaks in its place.
    """

    def __init__(
        self, language: Language, name: str | None = None, rate: float = 1.0, command: Sequence[str] | None = None
    ) -> None:
        self.problem: str | None = None
        self._language, self._name, self._rate, self._command = language, name, rate, command
        self._text = ""  # the next to be spoken
        self._interrupted = self._closing = False
        self._thread: threading.Thread | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._changed = threading.Condition()

    def say(self, text: str) -> None:
        # Voices spell out words in capitals, and obey commands in [[ ]] or after a control character.
        text = re.sub(r"[\[\]\x00-\x1f]", " ", lower(text, self._language)).strip()
        if not text or self._closing:
            return
        self._replace(text)
        if not self._thread:
            self._thread = threading.Thread(target=self._work, name="voice", daemon=True)
            self._thread.start()

    def stop(self) -> None:
        self._replace("")

    def close(self, finish_s: float | None = None) -> None:
        """Waits this long for the last words, or else `FINISH_S`."""
        with self._changed:
            self._closing = True
            self._changed.notify()
        if self._thread:
            self._thread.join(finish_s or FINISH_S)
            self.stop()
            self._thread.join(FINISH_S)

    def _replace(self, text: str) -> None:
        with self._changed:
            self._text, self._interrupted = text, True
            if self._process:
                programs.end(self._process)
            self._changed.notify()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._text or self._closing)
                text, self._text, self._interrupted = self._text, "", False
            if not text:
                return
            problem = self._speak(text)
            if not self._interrupted:
                self.problem = problem

    def _speak(self, text: str) -> str | None:
        """What went wrong, if anything."""
        own = None
        if self._command or self._name:
            chosen = [list(self._command)] if self._command else _commands(self._language, self._name, self._rate)
            if not (own := self._try(chosen, text, self._name or "")):
                return None
        if fault := self._try(_commands(self._language, None, self._rate), text):
            return _(
                "Cannot speak: {0}{1}. Check that espeak-ng or a system voice for {2} is installed, and that the "
                "sound works.",
                f"{own}, and " if own and own != fault else "",
                fault,
                _(_NAMES[self._language]),
            )
        setting = "voice_command" if self._command else "voice"
        return own and _('The usual voice speaks, because {0}. Check the setting "speller.{1}".', own, setting)

    def _try(self, commands: Iterable[list[str]], text: str, name: str = "") -> str | None:
        fault: str | None = _("no speech program is installed")
        for command in commands:
            if not (fault := self._run(command, text, name)):
                break
        return fault

    def _run(self, command: list[str], text: str, name: str) -> str | None:
        with self._changed:
            if self._interrupted:
                return None
            try:
                # The name goes by the environment, so that it cannot become part of the Windows script.
                process = self._process = programs.start(
                    command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, env=os.environ | {"BCI_ONLINE_VOICE": name}
                )
            except OSError as error:
                return _("{0} does not start ({1})", command[0], error.strerror)
        with process:
            try:
                limit_s = START_S + CHARACTER_S * len(text) / min(1, self._rate)
                _output, errors = process.communicate(text.encode(errors="replace"), limit_s)
            except subprocess.TimeoutExpired:
                programs.end(process)
                return _("{} hangs", command[0])
        if self._interrupted:
            return None
        if process.returncode == _NO_VOICE:
            return _("Windows has no such voice (add one in Settings, Time & language, Speech)")
        if process.returncode:
            return _("{0} failed with code {1}", command[0], process.returncode)
        # Without a sound device espeak-ng complains, and still exits with 0.
        return _("{} cannot reach a loudspeaker", command[0]) if re.search(rb"(?m)^error:", errors) else None
