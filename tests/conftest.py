import json
import os
import tempfile
import uuid
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings as hypothesis_settings

from bci_online.cli import main
from bci_online.settings.sections import default_settings

ROOT = Path(__file__).parent.parent
STORED = ROOT / "tests" / "stored"  # a made-up file of each format; never remake one

# The matrices are small and the workers many, so threads inside BLAS only fight each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# No test asks the real desktop to stay awake.
os.environ["WAKEPY_FAKE_SUCCESS"] = "1"

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


def pytest_configure(config):
    """Runs before any LSL call, and child processes inherit it: no test may leave this machine."""
    path = Path(tempfile.gettempdir()) / f"lsl-{uuid.uuid4().hex}.cfg"
    # Only programs with the same id see a stream, so parallel workers do not find each other's.
    path.write_text(
        (ROOT / "benchmarks" / "rigs" / "lsl_loopback.cfg").read_text() + f"[lab]\nSessionID = {path.stem}\n"
    )
    config.add_cleanup(path.unlink)
    os.environ["LSLAPICFG"] = str(path)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests of the whole program, and tests on the public recordings, are slow without a mark of their own."""
    folders = [ROOT / "tests" / name for name in ("cli", "home", "live", "manual")]
    for item in items:
        if "data" in item.fixturenames or any(map(item.path.is_relative_to, folders)):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the real user's files."""
    monkeypatch.setenv("BCI_ONLINE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("BCI_ONLINE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public recordings are absent: set BCI_ONLINE_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def settings():
    return default_settings()


@pytest.fixture
def command(capsys):
    """Runs a command line in this process, and gives its exit code, output, errors and JSON lines."""

    def run(*words):
        code = main([str(word) for word in words])
        out, err = capsys.readouterr()
        lines = [json.loads(line) for line in out.splitlines()] if "--json" in words else None
        return SimpleNamespace(code=code, out=out, err=err, json=lines)

    return run


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("BCI_ONLINE_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nA test was skipped, though everything that the tests need should be here.")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
