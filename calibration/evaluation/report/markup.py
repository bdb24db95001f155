"""The parts of an HTML page that runs and fetches nothing. All text passes through `escape`."""

from collections.abc import Container, Iterable, Sequence
from html import escape
from importlib.resources import files

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def generator(command: str) -> str:
    """The line that says which command made a page."""
    return f'<meta name="generator" content="bci-online {command}">'


def document(command: str, title: str, body: Iterable[str]) -> str:
    """A whole page around the HTML of `body`."""
    content = "\n".join(body)
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
{generator(command)}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{escape(title)}: bci-online {command}</title>
<style>{files(__package__).joinpath("page.css").read_text(encoding="utf-8")}</style>
</head>
<body>
{content}
</body>
</html>
"""


def table(head: Sequence[str], rows: Iterable[Sequence[str]], kind: str, bad: Container[str] = ()) -> str:
    """Rows whose first cell is in `bad` stand out."""
    lines = [f"<thead><tr>{''.join(f'<th>{escape(cell)}</th>' for cell in head)}</tr></thead>"]
    for first, *cells in rows:
        opening = '<tr class="bad">' if first in bad else "<tr>"
        lines.append(f"{opening}<th>{escape(first)}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>")
    return wide(f'<table class="{kind}">{"".join(lines)}</table>')


def note(text: str) -> str:
    """A quiet paragraph."""
    return f'<p class="note">{escape(text)}</p>'


def wide(html: str) -> str:
    """It scrolls sideways in a narrow window."""
    return f'<div class="wide">{html}</div>'
