"""YAML as people type it, checked against a model, with errors that say what to change."""

import re
import types
import typing
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from bci_online.errors import InputError, suggest
from bci_online.textfile import read_text
from translation import _

MAX_BYTES = 200_000
MAX_DEPTH = 20

Model = TypeVar("Model", bound=BaseModel)


def read_yaml(path: Path, what: str) -> dict[str, Any]:
    """The file's mapping. Every value stays text until a model types it, so the phrase `no` is not False."""
    return parse_yaml(read_yaml_text(path, what), path, what)


def read_yaml_text(path: Path, what: str) -> str:
    return read_text(path, what, MAX_BYTES).replace("\xa0", " ").expandtabs(2)


def parse_yaml(text: str, path: Path, what: str) -> dict[str, Any]:
    try:
        _check_shape(text, path)
        node = yaml.compose(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = _("Line {} of", mark.line + 1) if mark else _("The file")
        problem = getattr(error, "problem", None) or _("it holds a control character")
        remedy = _('Write "key: value", a line each, and indent the keys of one section alike.')
        raise InputError(_('{0} "{1}" is not valid YAML: {2}. {3}', where, path, problem, remedy)) from None
    content = {} if node is None else _value(node, path, text)
    if not isinstance(content, dict):
        raise InputError(_('The {0} "{1}" holds no keys. Write "key: value", a line each.', what, path))
    return content


def _check_shape(text: str, path: Path) -> None:
    depth = 0
    for event in yaml.parse(text, yaml.BaseLoader):
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        if depth > MAX_DEPTH:
            raise InputError(_('"{0}" is nested over {1} levels deep. Check its brackets.', path, MAX_DEPTH))
        if isinstance(event, yaml.AliasEvent):
            raise InputError(
                _('"{0}" uses the alias *{1}. Write the value out, or put it in quotes.', path, event.anchor)
            )


def _value(node: yaml.Node, path: Path, text: str) -> Any:
    if isinstance(node, yaml.MappingNode):
        mapping: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode) or key.value in mapping:
                raise InputError(
                    _('Line {0} of "{1}" repeats a key. Keep one of the two.', key.start_mark.line + 1, path)
                )
            mapping[key.value] = _value(value, path, text)
        return mapping
    if isinstance(node, yaml.SequenceNode):
        # YAML would split [7,5; 8,57] and [7,5, 8,57] at every comma.
        inside = text[node.start_mark.index + 1 : node.end_mark.index - 1]
        if node.flow_style and re.fullmatch(r"[\d.,;\s]+", inside) and re.search(r";|\d,\d.*,\s|,\s.*\d,\d", inside):
            return split_list(inside)
        return [_value(item, path, text) for item in node.value]
    return None if not getattr(node, "style", None) and node.value.lower() in ("", "~", "null") else node.value


def split_list(text: str) -> list[str]:
    """Items of "13,17,21", "O1, Oz" or, with decimal commas, "7,5; 8,57" and "7,5, 8,57"."""
    separator = ";" if ";" in text else r",\s" if re.fullmatch(r"[\d.,\s]+,\s[\d.,\s]+", text) else ","
    return [item.strip() for item in re.split(separator, text) if item.strip()]


def validate(
    model: type[Model], content: Mapping[str, Any], origin: str, base: Mapping[str, Any] | None = None
) -> Model:
    """`content` over `base`, as a `model`. `origin` says in errors where the content came from."""
    try:
        return model.model_validate(_merged(model, content, base or {}, origin, ""))
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(str(part) for part in first["loc"] if isinstance(part, str) and part != "[key]")
        if first["type"] == "missing" and isinstance(first["loc"][-1], str):
            raise InputError(_('"{0}" is missing from {1}. Add it.', key, origin)) from None
        reason = (
            first["msg"].removeprefix("Value error, ").replace("Input should", "it should").replace("tuple", "list")
        )
        found = "" if isinstance(first["input"], dict) else _(" is {!r}", first["input"])
        raise InputError(_('In {}, "{}"{}: {}.', origin, key, found, reason)) from None


def fold(word: str) -> str:
    return word.strip().replace("İ", "i").replace("ı", "i").replace("µ", "u").replace("-", "_").lower()


def _merged(model: type[BaseModel], content: Any, base: Mapping[str, Any], origin: str, prefix: str) -> dict[str, Any]:
    if not isinstance(content, Mapping):
        if isinstance(content, str) and (glued := re.search(r"(\w+):(\S+)", content)):
            raise InputError(
                _(
                    'In {0}, "{1}" lacks a space after its colon. Write "{2}: {3}".',
                    origin,
                    glued[0],
                    glued[1],
                    glued[2],
                )
            )
        example = next(iter(model.model_fields))
        raise InputError(
            _('In {0}, "{1}" is a section. Put keys such as "{2}" under it, indented.', origin, prefix[:-1], example)
        )
    result = dict(base)
    for typed_key, value in content.items():
        key = fold(str(typed_key))
        if key not in model.model_fields:
            raise InputError(
                _('Unknown setting "{0}{1}" in {2}. {3}', prefix, typed_key, origin, _nearest(model, key, prefix))
            )
        kind = model.model_fields[key].annotation
        if _is_section(kind):
            result[key] = _merged(kind, value or {}, base.get(key, {}), origin, f"{prefix}{key}.")
        else:
            result[key] = _as_meant(kind, value)
    return result


def _is_section(kind: Any) -> typing.TypeGuard[type[BaseModel]]:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _nearest(model: type[BaseModel], key: str, prefix: str) -> str:
    for name, field in model.model_fields.items():
        if _is_section(field.annotation) and key in field.annotation.model_fields:
            return _('Did you mean "{0}" indented under "{1}{2}:"?', key, prefix, name)
    return suggest(key, model.model_fields)


def _as_meant(kind: Any, value: Any) -> Any:
    """Undo decimal commas, letter case, and a list written without brackets."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (typing.Union, types.UnionType, typing.Annotated):
        return _as_meant(arguments[0], value)
    if origin in (tuple, list) and isinstance(value, str | list):
        return [_as_meant(arguments[0], item) for item in (split_list(value) if isinstance(value, str) else value)]
    if origin is dict and isinstance(value, dict):
        return {key: _as_meant(arguments[1], item) for key, item in value.items()}
    if origin is Literal and isinstance(value, str):
        return next((choice for choice in arguments if fold(str(choice)) == fold(value)), value)
    if kind is float and isinstance(value, str):
        return value.replace(",", ".")
    return value
