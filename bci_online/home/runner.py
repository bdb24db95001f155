"""Runs the window's commands, one at a time, without ever waiting for one."""

import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QProcess, QProcessEnvironment

from bci_online.errors import ERROR, WARNING
from bci_online.home.child import GRACE_S
from translation import _, current_language

# The child must find this very package, installed or not, and no module of the working folder (-P).
START = "import sys; sys.path.append(sys.argv.pop(1)); from bci_online.home.child import main; main()"

Line = dict[str, Any]


@dataclass
class Job:
    """A command line, and who hears of it. `ended` gets the last line of JSON, if there was one."""

    words: Sequence[str]
    ended: Callable[[Line | None], None]
    failed: Callable[[str], None]
    heard: Callable[[Line], None] = lambda line: None
    warned: Callable[[str], None] = lambda warning: None
    last: Line | None = None
    errors: list[str] = field(default_factory=list)  # the lines of standard error
    stopped: bool = False


class Runner(QObject):
    """A new job waits until the one before it has let go of the headset."""

    def __init__(self) -> None:
        super().__init__()
        self._job: Job | None = None
        self._next: Job | None = None
        self._process = process = QProcess(self)
        environment = QProcessEnvironment.systemEnvironment()
        environment.insert("PYTHONIOENCODING", "utf-8")
        process.setProcessEnvironment(environment)
        process.readyReadStandardOutput.connect(self._read)
        process.readyReadStandardError.connect(self._read)
        process.finished.connect(self._finished)
        process.errorOccurred.connect(self._broke)

    @property
    def busy(self) -> bool:
        """Whether a command's process is alive."""
        return self._process.state() != QProcess.ProcessState.NotRunning

    def start(self, job: Job) -> None:
        """In place of any other."""
        self.drop()
        if self.busy:
            self._next = job
            return
        self._job = job
        root = str(Path(__file__).parents[2])
        self._process.start(sys.executable, ["-P", "-c", START, root, current_language(), *job.words])

    def stop(self) -> None:
        """Asks the command to end. Its `ended` is called when it has."""
        waiting, self._next = self._next, None
        if self._job:
            self._job.stopped = True
        if self.busy:
            self._process.closeWriteChannel()
        if waiting:
            waiting.ended(None)

    def drop(self) -> None:
        """Asks the command to end, and hears no more of it."""
        self._job = self._next = None
        self.stop()

    def close(self) -> None:
        """Returns when no command is left."""
        self.drop()
        if self.busy and not self._process.waitForFinished(round(1000 * (GRACE_S + 2))):
            self._process.kill()
            self._process.waitForFinished()

    def _lines(self, channel: QProcess.ProcessChannel) -> list[str]:
        self._process.setReadChannel(channel)
        lines = []
        while self._process.canReadLine():
            lines.append(bytes(self._process.readLine().data()).decode(errors="replace").rstrip())
        return lines

    def _read(self) -> None:
        output, errors = map(
            self._lines, (QProcess.ProcessChannel.StandardOutput, QProcess.ProcessChannel.StandardError)
        )
        if not (job := self._job):
            return
        job.errors = [*job.errors, *errors][-50:]
        for line in errors:
            if line.startswith(_(WARNING)):
                job.warned(line.removeprefix(_(WARNING)).strip())
        for line in output:
            # A driver may print lines of its own.
            if line.startswith('{"') and self._job is job:
                job.last = json.loads(line)
                job.heard(job.last or {})

    def _broke(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart and self._job:
            self._job.errors.append(self._process.errorString())
            self._finished(1)

    def _finished(self, code: int, status: QProcess.ExitStatus = QProcess.ExitStatus.NormalExit) -> None:
        self._read()
        job, self._job = self._job, None
        if self._next:
            self.start(self._next)
        elif job:
            _before, found, error = "\n".join(["", *job.errors]).rpartition(f"\n{_(ERROR)} ")
            # `check` exits with 1 when it has a problem to report.
            reported = code == 1 and "findings" in (job.last or {})
            if job.stopped or reported or (code == 0 and status == QProcess.ExitStatus.NormalExit):
                job.ended(job.last)
            elif found:
                job.failed(error)
            else:
                cause = job.errors[-1] if job.errors else code
                job.failed(
                    _("The program stopped unexpectedly ({}). If it happens again, restart the computer.", cause)
                )
