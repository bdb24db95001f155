"""`bci-online words`: list, add to or erase what the speller keeps of a person's writing."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING

from bci_online.cli import flags
from bci_online.errors import InputError, suggest

if TYPE_CHECKING:
    from devices.speller.alphabet import Language
    from devices.speller.learnt import WordFile

MAX_BYTES = 2_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    action = parser.add_mutually_exclusive_group()
    action.add_argument(
        "--learn", type=flags.path, metavar="FILE", help="learn the words of a text, such as family names"
    )
    action.add_argument("--erase", nargs="+", metavar="WORD", help="forget these words, and the pairs they are in")
    action.add_argument("--hide", nargs="+", metavar="WORD", help="never suggest these words; they can still be spelt")
    action.add_argument("--unhide", nargs="+", metavar="WORD", help="suggest these hidden words again")
    action.add_argument("--erase-all", action="store_true", help="forget every learnt word, in every language")
    parser.add_argument("--erase-texts", action="store_true", help="delete the saved texts")
    parser.add_argument("--language", choices=("tr", "en"), help="which language's words (default: the speller's)")
    flags.add_person(parser)
    flags.add_config(parser)
    flags.add_saved(parser)
    flags.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    from bci_online.live.lock import locked
    from bci_online.paths import person_folder

    language = arguments.language or flags.settings_from(arguments).speller.language
    folder = person_folder(arguments.person)
    try:
        if any(getattr(arguments, name) for name in ("learn", "erase", "hide", "unhide", "erase_all", "erase_texts")):
            with locked(folder, ["speller"]):
                done = _change(arguments, folder, language)
        else:
            done = {}
            _list(folder, language, arguments.json)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f'Cannot use "{error.filename or folder}": {error.strerror}. Check the folder.') from None
    if done and arguments.json:
        print(json.dumps(done))
    elif done:
        print("\n".join(f"{what.replace('_', ' ').capitalize()}: {count}" for what, count in done.items()))


def _change(arguments: argparse.Namespace, folder: Path, language: Language) -> dict[str, int]:
    """How many things of each kind were learnt or erased."""
    from devices.speller.learnt import WordFile
    from devices.speller.saving import Texts

    done = {}
    if arguments.learn:
        done["words_learnt"] = _learn(arguments.learn, folder, language)
    if arguments.erase:
        done["words_erased"] = _erase(arguments.erase, _files(folder, language), language, "learnt")
    if arguments.hide:
        done["words_hidden"] = _hide(arguments.hide, folder, language)
    if arguments.unhide:
        done["words_unhidden"] = _erase(arguments.unhide, [WordFile(folder, language, "-hidden")], language, "hidden")
    if arguments.erase_all:
        files = [*_files(folder, "tr"), *_files(folder, "en")]
        done["words_erased"] = sum(" " not in entry for file in files for entry in file.read())
        for file in files:
            file.rewrite({})
    if arguments.erase_texts:
        done["texts_erased"] = Texts(folder).erase()
    return done


def _learn(path: Path, folder: Path, language: Language) -> int:
    from collections import Counter

    from bci_online.textfile import read_text
    from devices.speller.alphabet import as_typed
    from devices.speller.learnt import WordFile, changes

    found: Counter[str] = Counter()
    # Line by line, so that the names in a list do not become phrases.
    for line in read_text(path, "text file", MAX_BYTES).splitlines():
        found.update(changes("", as_typed(line, language) + " "))
    if not found:
        raise InputError(f'"{path}" holds no words. Give a text file.')
    file = WordFile(folder, language)
    file.rewrite(Counter(file.read()) + found)
    return sum(" " not in entry for entry in found)


def _files(folder: Path, language: Language) -> list[WordFile]:
    from devices.speller.learnt import WordFile

    return [WordFile(folder, language), WordFile(folder, language, "-once")]


def _words_in(given: list[str], language: Language) -> list[str]:
    from devices.speller.alphabet import as_typed

    return list(dict.fromkeys(as_typed(" ".join(given), language).replace(",", " ").split()))


def _hide(given: list[str], folder: Path, language: Language) -> int:
    from devices.speller.learnt import WordFile, changes

    file, words = WordFile(folder, language, "-hidden"), _words_in(given, language)
    for word in words:
        if word not in changes("", word + " "):
            raise InputError(f'"{word}" is not a word, so nothing was hidden. Give letters only.')
    file.rewrite(file.read() | dict.fromkeys(words, 1))
    return len(words)


def _erase(given: list[str], files: list[WordFile], language: Language, kind: str) -> int:
    words, contents = _words_in(given, language), [file.read() for file in files]
    known = [entry for counts in contents for entry in counts if " " not in entry]
    for word in words:
        if word not in known:
            remedy = suggest(word, known, "List them with: bci-online words")
            raise InputError(f'"{word}" is not a {kind} word, so nothing was erased. {remedy}')
    for file, counts in zip(files, contents, strict=True):
        file.rewrite({entry: count for entry, count in counts.items() if set(words).isdisjoint(entry.split())})
    return len(words)


def _list(folder: Path, language: Language, as_json: bool) -> None:
    from devices.speller.learnt import WordFile

    counts, hidden = WordFile(folder, language).read(), list(WordFile(folder, language, "-hidden").read())
    if as_json:
        print(json.dumps({"language": language, "words": counts} | ({"hidden": hidden} if hidden else {})))
        return
    if counts:
        print("\n".join(f"{count:6d}  {entry}" for entry, count in counts.items()))
    else:
        print("No words are learnt yet. The predictive and keyboard layouts learn them as they are written.")
    if hidden:
        print("Hidden:", " ".join(hidden))
