"""`python -m translation` brings the catalogue into step with the code, and lists what has no Turkish yet."""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from translation import CATALOGUE

ROOT = Path(__file__).parent.parent
PACKAGES = ("bci_online", "calibration", "devices", "stimuli")
_MARKS = {"_": (1,), "N_": (1,), "NP_": ((1, "c"), 2)}


def stored() -> Catalog:
    """The catalogue as it is on disk."""
    with CATALOGUE.open("rb") as file:
        return read_po(file)


def updated(old: Catalog) -> Catalog:
    """Every text that the code marks, file by file, with the Turkish that `old` has for it."""
    new = Catalog("tr", header_comment=old.header_comment, fuzzy=False)
    new.mime_headers = old.mime_headers
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        if "from translation import" not in path.read_text(encoding="utf-8"):
            continue
        for _line, text, _comments, context in extract_from_file("python", path, _MARKS):  # type: ignore[arg-type]
            known = old.get(text, context)
            where = [(path.relative_to(ROOT).as_posix(), 0)]
            new.add(text, known.string if known else "", where, context=context).flags.clear()
    return new


def store(catalogue: Catalog) -> None:
    """Without line numbers, which every edit would change."""
    with CATALOGUE.open("wb") as file:
        write_po(file, catalogue, width=120, include_lineno=False)


if __name__ == "__main__":
    store(updated(stored()))
    for message in stored():
        if message.id and not message.string:
            print(f"No Turkish yet: {message.id}")
