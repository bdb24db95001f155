"""Text files as people save them: any byte-order mark, UTF-16, or the Turkish Windows code page."""

import codecs
import re
import unicodedata
from pathlib import Path

from bci_online.errors import InputError
from translation import _

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(head: bytes) -> str:
    """The encoding of a file that begins with these bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows as a zero in every other byte.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1254"
    return "utf-8"


def read_text(path: Path, what: str, limit_bytes: int) -> str:
    """The file's text, with composed letters and plain line ends. `what` names the file's role in errors."""
    try:
        with path.open("rb") as file:
            data = file.read(limit_bytes + 1)
    except OSError as error:
        raise InputError(_('Cannot read the {0} "{1}": {2}. Check the path.', what, path, error.strerror)) from None
    if len(data) > limit_bytes:
        raise InputError(
            _('"{0}" is over {1:g} MB, too large for a {2}. Check the path.', path, limit_bytes / 1000000.0, what)
        )
    try:
        text = _decode(data)
    except UnicodeDecodeError:
        raise InputError(_('The {0} "{1}" is not text. Check the path, or save it as UTF-8.', what, path)) from None
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    encoding = encoding_of(data)
    if not encoding.startswith(("utf-8", "cp")):
        return data.decode(encoding)
    # A UTF-8 file that was touched once in an old editor has a few bytes of the code page among its own letters.
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if 2 * len(stray.findall(text)) > len(re.findall(r"[^\x00-\x7f]", text)) and encoding != "utf-8-sig":
        return data.decode("cp1254")
    return stray.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1254"), text)
