import io
import threading

import pytest

from bci_online.cli import spooling
from bci_online.cli.spooling import Spool
from benchmarks.rigs.waiting import wait_until


class Unread(io.StringIO):
    def __init__(self):
        super().__init__()
        self.read_again = threading.Event()

    def write(self, text):
        assert self.read_again.wait(30)
        return super().write(text)


def test_output_that_nobody_reads_blocks_nothing_and_keeps_whole_lines(monkeypatch):
    monkeypatch.setattr(spooling, "MOST_CHARACTERS", 11)
    spool = Spool(stream := Unread())
    for number in range(100, 110):
        print(number, file=spool, flush=True)
    stream.read_again.set()
    spool.close()
    assert (stream.getvalue(), spool.left_out) == ("100\n101\n102\n", 7)


def test_a_reader_that_has_gone_still_ends_the_run():
    class Gone(io.StringIO):
        def write(self, text):
            raise BrokenPipeError

    spool = Spool(Gone())
    with pytest.raises(BrokenPipeError):
        wait_until(lambda: print("line", file=spool))
    spool.close()


def test_a_live_command_prints_through_it(command, monkeypatch):
    threads = []
    monkeypatch.setattr("sys.stdout.write", lambda text: threads.append(threading.current_thread().name))
    command("robot", "--keyboard", "--headless", "--duration", 0.1)
    assert set(threads) == {"output"}
