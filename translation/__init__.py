"""All translated text. The code holds the English, and `tr.po`, a gettext catalogue, holds the Turkish.

After changing a text, run `python -m translation`, and fill in what it lists. The catalogue needs no compiling.
"""

import dataclasses
import string
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

LANGUAGES = {"tr": "Türkçe", "en": "English"}
CATALOGUE = Path(__file__).with_name("tr.po")
_CONTEXT_END = "\x04"  # as in gettext

Texts = TypeVar("Texts")

_language = "en"


def _(text: str, /, *values: object, **named: object) -> str:
    """`text` in the language of this process, with its braces filled in as by `str.format`."""
    text = translated(text, _language)
    if not (values or named):
        return text
    return (_TurkishNumbers() if _language == "tr" else string.Formatter()).format(text, *values, **named)


def N_(text: str) -> str:
    """Marks a text for the catalogue and leaves it in English, for a constant that is translated where it is used."""
    return text


def NP_(context: str, text: str) -> str:
    """As `N_`, for an English text that has another meaning elsewhere."""
    return f"{context}{_CONTEXT_END}{text}"


def translated(texts: Texts, language: str) -> Texts:
    """A marked text in that language, or a tuple, dictionary or dataclass of them."""
    found: Any = texts
    if isinstance(texts, str):
        found = (_turkish().get(texts) if language == "tr" else None) or texts.rpartition(_CONTEXT_END)[2]
    elif isinstance(texts, tuple):
        found = tuple(translated(text, language) for text in texts)
    elif isinstance(texts, dict):
        found = {key: translated(text, language) for key, text in texts.items()}
    elif dataclasses.is_dataclass(texts) and not isinstance(texts, type):
        found = dataclasses.replace(texts, **translated(vars(texts), language))
    return found


def current_language() -> str:
    """The language that `_` gives."""
    return _language


def set_language(language: str) -> None:
    """For every thread of this process."""
    global _language
    _language = language


@contextmanager
def keeping_language() -> Iterator[None]:
    """Undoes any `set_language` at the end."""
    before = _language
    try:
        yield
    finally:
        set_language(before)


class _TurkishNumbers(string.Formatter):
    """7,5 and %80."""

    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        if not isinstance(value, int | float):
            return text
        return (f"%{text[:-1]}" if text.endswith("%") else text).replace(".", ",")


@cache
def _turkish() -> dict[str, str]:
    from babel.messages.pofile import read_po

    with CATALOGUE.open("rb") as file:
        return {
            NP_(each.context, str(each.id)) if each.context else str(each.id): str(each.string)
            for each in read_po(file)
            if each.id
        }
