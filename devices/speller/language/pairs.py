"""Tables of word pairs, which the extra `words` installs inside other projects' packages."""

from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

START = "<S>"  # stands for the word before a sentence's first


class Followers(NamedTuple):
    """What has been seen after one word."""

    words: np.ndarray  # their numbers in the vocabulary
    chances: np.ndarray
    backoff: float  # any other word is this many times as likely as it is anywhere
    stop: float = 0.0  # the chance that the sentence or the clause ends instead


class Pairs(Protocol):
    """Opening one raises OSError or ValueError."""

    def words(self) -> Iterable[tuple[str, float]]:
        """Those that it knows, each with its chance after an unknown word. Asked before `number`."""

    def number(self, numbers: Mapping[str, int]) -> None:
        """Take each word's number in the vocabulary. Words without one are never asked for."""

    def after(self, word: str) -> Followers | None: ...


def installed_file(package: str, name: str) -> Path:
    """Found without importing the package, whose code is slow to load and needs what Python no longer ships."""
    spec = find_spec(package)
    if not (spec and spec.submodule_search_locations):
        raise ModuleNotFoundError(name=package)
    return Path(next(iter(spec.submodule_search_locations)), name)
