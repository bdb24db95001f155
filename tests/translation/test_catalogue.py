import ast
import re
import symtable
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


# Where the messages of `home`, `check`, `calibrate`, `speller` and `robot` come from.
A_CARER_MEETS = """
bci_online/acquisition bci_online/apps bci_online/blinks/switch.py bci_online/decoding bci_online/home bci_online/live
bci_online/settings bci_online/signals bci_online/engine.py bci_online/paths.py bci_online/recording/recorder.py
bci_online/cli/calibrate.py bci_online/cli/check.py bci_online/cli/robot.py bci_online/cli/speller.py
calibration/checks calibration/fitting calibration/guided calibration/workflow.py devices stimuli
"""
_TELLS = re.compile(
    r"(Input|Headset|Device|Screen|Display|Extra|Link)Error|Refusal|Finding|Fault|log\.\w+|label|button"
)
# The brick runs the first by itself, and the second is the command `screen`.
_EXEMPT = ("ev3dev_agent.py", "serve.py")


def _bare_sentences(node):
    if (
        isinstance(node, ast.Constant)
        and isinstance(node.value, str)
        and re.search(r"[a-z]{2,} [a-z]{2,} ", node.value)
    ):
        yield node
    elif not (isinstance(node, ast.Call) and getattr(node.func, "id", "") == "_"):
        for child in ast.iter_child_nodes(node):
            yield from _bare_sentences(child)


def test_no_error_warning_or_verdict_that_a_carer_meets_is_left_unmarked():
    places = [ROOT / place for place in A_CARER_MEETS.split()]
    assert all(place.exists() for place in places)
    unmarked = [
        f"{path.relative_to(ROOT)}:{bare.lineno}"
        for place in places
        for path in (place.rglob("*.py") if place.is_dir() else [place])
        if path.name not in _EXEMPT
        for call in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(call, ast.Call) and _TELLS.search(ast.unparse(call.func))
        for bare in _bare_sentences(call)
    ]
    assert unmarked == []


def test_no_throwaway_variable_hides_the_function_that_translates():
    hidden = []
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        scopes = [symtable.symtable(path.read_text(encoding="utf-8"), str(path), "exec")]
        for scope in scopes:
            scopes += scope.get_children()
            if "_" in scope.get_identifiers() and (name := scope.lookup("_")).is_referenced():
                own = name.is_assigned() or name.is_parameter() or name.is_free()
                hidden += [f"{path.relative_to(ROOT)}: {scope.get_name()}"] if own else []
    assert hidden == []
