"""`python -m translation` brings the catalogue into step with the code, and lists what has no Turkish yet."""

import ast
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from translation import CATALOGUE

ROOT = Path(__file__).parent.parent
PACKAGES = ("bci_online", "calibration", "devices", "stimuli")


def marked(source: str) -> Iterator[tuple[str | None, str]]:
    """The context and text of each mark. Babel's own extractor misses those inside f-strings."""
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        match getattr(call.func, "id", None), call.args:
            case "_" | "N_", [ast.Constant(str(text)), *_values]:
                yield None, text
            case "NP_", [ast.Constant(str(context)), ast.Constant(str(text))]:
                yield context, text


def stored() -> Catalog:
    """The catalogue as it is on disk."""
    with CATALOGUE.open("rb") as file:
        return read_po(file)


def updated(old: Catalog) -> Catalog:
    """Every text that the code marks, file by file, with the Turkish that `old` has for it."""
    new = Catalog("tr", header_comment=old.header_comment, fuzzy=False)
    new.mime_headers = old.mime_headers
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        if "from translation import" not in (source := path.read_text(encoding="utf-8")):
            continue
        for context, text in marked(source):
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
