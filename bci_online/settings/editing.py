"""Changing a few values in the text of a settings file, so that the user's comments, order and spelling stay.

ruamel.yaml is no substitute: it indents the whole file afresh, and drops a comment that follows a list it replaces.
"""

import math
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from bci_online.errors import InputError
from bci_online.settings.reading import fold, parse_yaml
from bci_online.settings.sections import default_settings
from translation import _

Changes = dict[tuple[str, str], Any]  # by section and key


def with_changes(text: str, changes: Changes, path: Path) -> str:
    """The new text is read back, and refused unless it means the old settings with exactly these changes."""
    wanted, edited = default_settings().changed(parse_yaml(text, path, _("settings file")), f'"{path}"'), text
    with suppress(InputError, yaml.YAMLError):
        for (section, key), value in changes.items():
            wanted = wanted.changed({section: {key: value}})
            edited = _with_value(edited.removesuffix("\n") + "\n", section, key, as_yaml(value))
        if default_settings().changed(parse_yaml(edited, path, _("settings file"))) == wanted:
            return edited
    raise InputError(_('"{}" is laid out in a way that cannot be edited safely. Put the settings in it by hand.', path))


def as_yaml(value: Any) -> str:
    """On one line, and quoted so that it may also stand between brackets."""
    return yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=math.inf).strip()[1:-1]


def _with_value(text: str, section: str, key: str, value: str) -> str:
    top = yaml.compose(text, yaml.BaseLoader)
    if not (entry := _entry(top, section)):
        if isinstance(top, yaml.MappingNode) and top.flow_style:
            return _with_first(text, top, f"{section}: {{{key}: {value}}}")
        indent = " " * top.start_mark.column if top else ""
        return f"{text}\n{indent}{section}:\n{indent}  {key}: {value}\n"
    heading, body = entry
    if old := _entry(body, key):
        return f"{text[: old[0].end_mark.index]}: {value}{text[_end(old[1]) :]}"
    if not isinstance(body, yaml.MappingNode):
        # A heading with nothing under it yet.
        rest, _, after = text[body.end_mark.index :].partition("\n")
        indent = " " * (heading.start_mark.column + 2)
        return f"{text[: heading.end_mark.index]}:{rest}\n{indent}{key}: {value}\n{after}"
    if body.flow_style:
        return _with_first(text, body, f"{key}: {value}")
    end = text.index("\n", _end(body) - 1)
    return f"{text[:end]}\n{' ' * body.start_mark.column}{key}: {value}{text[end:]}"


def _entry(mapping: yaml.Node | None, name: str) -> tuple[yaml.Node, yaml.Node] | None:
    entries = mapping.value if isinstance(mapping, yaml.MappingNode) else []
    return next((entry for entry in entries if fold(entry[0].value) == name), None)


def _with_first(text: str, braces: yaml.Node, entry: str) -> str:
    start = braces.start_mark.index + 1
    return f"{text[:start]}{entry}{', ' if braces.value else ''}{text[start:]}"


def _end(node: yaml.Node) -> int:
    """Of its last value. The parser's own end of an indented block lies beyond the comments that follow it."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        return _end(node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])
    return node.end_mark.index
