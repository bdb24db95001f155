import ast
import re
from string import Formatter

import pytest

from translation import NP_, _, keeping_language, set_language, translated
from translation.__main__ import PACKAGES, ROOT, stored, updated


@pytest.fixture(scope="module")
def texts():
    return [message for message in updated(stored()) if message.id]


def test_every_marked_text_has_its_turkish_and_none_is_left_over(texts):
    assert [message.id for message in texts if not message.string] == [], "run: python -m translation"
    assert {(each.context, each.id) for each in stored() if each.id} == {(each.context, each.id) for each in texts}


def test_the_turkish_keeps_every_value_and_flag(texts):
    def kept(text):
        fields = sorted((name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None)
        return fields, set(re.findall(r"--[a-z-]*[a-z]", text))

    assert [message.id for message in texts if kept(message.id) != kept(message.string)] == []


def test_no_text_is_filled_in_before_it_is_looked_up_and_no_variable_hides_the_function():
    paths = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    for path in (path for path in paths if "from translation import" in path.read_text("utf-8")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "N_"):
                assert not isinstance(node.args[0], ast.JoinedStr | ast.BinOp), f"{path}:{node.lineno}"
            if isinstance(node, ast.FunctionDef):
                uses = {type(each.ctx) for each in ast.walk(node) if isinstance(each, ast.Name) and each.id == "_"}
                assert uses != {ast.Load, ast.Store}, f"{path}:{node.lineno}"


def test_one_english_word_can_have_two_meanings():
    assert translated(("Back", NP_("head", "Back")), "tr") == ("Geri", "Arka")
    assert translated(("Back", NP_("head", "Back")), "en") == ("Back", "Back")


def test_numbers_are_written_as_the_language_writes_them_and_other_values_are_left_alone():
    text, values = "{:.1f} {:.0%} {}", (7.5, 0.8, "a.{b}")
    with keeping_language():
        set_language("tr")
        assert _(text, *values) == "7,5 %80 a.{b}"
    assert _(text, *values) == "7.5 80% a.{b}"
