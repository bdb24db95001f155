"""Each name in the manual's table of the public interface has a docstring, and so have a class's public methods."""

import ast
import inspect
import re
from importlib import import_module
from importlib.util import resolve_name
from itertools import pairwise

import pytest

from tests.conftest import ROOT

MANUAL = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
TABLE = MANUAL.partition("## The public interface")[2].partition("\n## ")[0]
ROWS = {
    tuple(re.findall("`(.*?)`", modules)): re.findall("`(.*?)`", names)
    for modules, names in re.findall(r"^\| (`.*?) \| (.*) \|$", TABLE, re.M)
}
assert ROWS


def undocumented(module, name):
    """Read from the source, since a dataclass makes up a docstring and a dictionary has its type's."""
    thing = getattr(module, name)
    if inspect.isfunction(inspect.unwrap(thing)) or inspect.isclass(thing):
        node = ast.parse(inspect.getsource(thing)).body[0]
        methods = [each for each in node.body if isinstance(each, ast.FunctionDef) and inspect.isclass(thing)]
        bare = [f"{name}.{each.name}" for each in methods if each.name[0] != "_" and not ast.get_docstring(each)]
        return bare if ast.get_docstring(node) else [name, *bare]
    # The docstring of a table or a type alias is the string that follows its assignment.
    for node, following in pairwise(ast.parse(inspect.getsource(module)).body):
        if re.match(rf"{name}\b", ast.unparse(node)) and isinstance(following, ast.Expr):
            return []
    return [name]


@pytest.mark.parametrize("written", ROWS, ids=lambda written: written[0])
def test_each_public_name_has_a_docstring(written):
    modules = [import_module(resolve_name(name, written[0].rpartition(".")[0])) for name in written]
    # The other names of a row are members of its classes.
    homes = {name: module for name in ROWS[written] for module in reversed(modules) if hasattr(module, name)}
    assert homes
    assert [bare for name, module in homes.items() for bare in undocumented(module, name)] == []
