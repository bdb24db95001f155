from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from bci_online.errors import InputError
from bci_online.settings.editing import with_changes
from tests.conftest import ROOT

PATH = Path("settings.yaml")
PORT = {("source", "port"): "COM4"}


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("# mine", "# mine\n\nsource:\n  port: COM4\n"),
        ("source:\n  port: COM3  # left socket\n", "source:\n  port: COM4  # left socket\n"),
        ("SOURCE:\n    Port:\n", "SOURCE:\n    Port: COM4\n"),
        ("source: # later\nscreen:\n  depth: 0,6", "source: # later\n  port: COM4\nscreen:\n  depth: 0,6\n"),
        (
            "source:\n   names:\n   - O1  # left\n# screen\nscreen: {depth: 1}\n",
            "source:\n   names:\n   - O1  # left\n   port: COM4\n# screen\nscreen: {depth: 1}\n",
        ),
        ("source: {name: lsl}\n", "source: {port: COM4, name: lsl}\n"),
        ('{"screen": {"depth": 1}}\n', '{source: {port: COM4}, "screen": {"depth": 1}}\n'),
        ("  screen:\n    depth: 1\n", "  screen:\n    depth: 1\n\n  source:\n    port: COM4\n"),
    ],
)
def test_only_the_value_changes(before, after):
    assert with_changes(before, PORT, PATH) == after


def test_a_list_over_several_lines_is_replaced_and_the_comment_after_it_stays():
    before = "source:\n  names:\n    - O1\n    - O2\n  # the dongle\n  port: COM3\n"
    after = with_changes(before, {("source", "names"): ["-", "Oz"]}, PATH)
    assert after == "source:\n  names: ['-', Oz]\n  # the dongle\n  port: COM3\n"


def test_a_copy_of_the_defaults_changes_in_one_line():
    before = (ROOT / "config.yaml").read_text(encoding="utf-8")
    lines = zip(before.splitlines(), with_changes(before, PORT, PATH).splitlines(), strict=True)
    assert [new.split("#")[0].strip() for old, new in lines if old != new] == ["port: COM4"]


@pytest.mark.slow
@given(port=st.text("COM3/\\.:#,{}[]'\" *&ışİ-", min_size=1), text=st.sampled_from(["", "source: {name: lsl}"]))
def test_any_name_of_a_port_is_read_back_as_it_was(port, text):
    assert yaml.safe_load(with_changes(text, {("source", "port"): port}, PATH))["source"]["port"] == port


def test_a_file_whose_meaning_would_change_is_refused():
    with pytest.raises(InputError, match="by hand"):
        with_changes("screen:\n  depth: 1\n...\n", PORT, PATH)
