import os
import shlex
import subprocess
import sys

import pytest

from bci_online.cli import home


def test_without_qt_it_says_how_to_add_it(command, monkeypatch):
    monkeypatch.setattr(home, "find_spec", lambda name: None)
    done = command("home")
    assert done.code == 2 and 'pip install ".[home]"' in done.err


@pytest.mark.skipif(sys.platform != "linux", reason="it reads a .desktop file")
def test_the_shortcut_starts_the_window(tmp_path):
    keep = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "SUDO_"))}
    subprocess.run(
        [sys.executable, "-m", "bci_online", "home", "--shortcut"], env=keep | {"HOME": str(tmp_path)}, check=True
    )
    made = list(tmp_path.rglob("bci-online.desktop"))
    assert {path.parent.name for path in made} == {"Desktop", "applications"}
    entry = dict(line.partition("=")[::2] for line in made[0].read_text().splitlines())
    assert shlex.split(entry["Exec"]) == [sys.executable, "-m", "bci_online", "home"]
    assert entry["Terminal"] == "false" and entry["Icon"].startswith(str(tmp_path))
