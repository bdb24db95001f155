"""Case, spelling and order. Python's own `upper`, `lower` and `sorted` get Turkish wrong."""

import re
import unicodedata
from typing import Literal

Language = Literal["tr", "en"]

_ORDER = {letter: place for place, letter in enumerate(" ABCÇDEFGĞHIİJKLMNOÖPQRSŞTUÜVWXYZ")}
_PLAIN_MARKS = str.maketrans(
    {"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "-", "…": "..."}
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\ufeff", "")
)
# Letters, and apostrophes between them, as in ANKARA'DA.
WORD_PATTERN = r"[^\W\d_]+(?:'[^\W\d_]+)*"
# The full stops of an e-mail or web address end no sentence.
ADDRESS = re.compile(r"\S*@|\W*(?:www\.|https?:)", re.IGNORECASE)
_SENTENCE_START = re.compile(r"(?:^|[.?!] |(?:[?!]|(?<=\d)\.)(?=\w))[ \"'(-]*[^\W\d_]")
# The circumflex is optional in Turkish, and has no key. Î is a dotted İ.
_NO_CIRCUMFLEX = str.maketrans("ÂÎÛ", "AİU")


def upper(text: str, language: Language) -> str:
    # Software that knows no Turkish lowers İ to an i with a second dot.
    text = unicodedata.normalize("NFC", text).replace("i\u0307", "i")
    return (text.replace("i", "İ") if language == "tr" else text).upper()


def lower(text: str, language: Language) -> str:
    text = unicodedata.normalize("NFC", text).replace("İ", "i")
    return (text.replace("I", "ı") if language == "tr" else text).lower()


def as_typed(text: str, language: Language) -> str:
    """The text as the speller writes it: upper case, no circumflex, plain quotes, single spaces."""
    return " ".join(upper(text.translate(_PLAIN_MARKS), language).translate(_NO_CIRCUMFLEX).split())


def alphabetical(text: str) -> list[int]:
    """A sort key for upper-case text in Turkish order, which also serves English."""
    return [_ORDER.get(letter, len(_ORDER) + ord(letter)) for letter in text]


def shared_length(old: str, new: str) -> int:
    """How many characters two texts have in common at their start."""
    # Nearly every edit only adds or only removes.
    if new.startswith(old) or old.startswith(new):
        return min(len(old), len(new))
    return next(at for at, letter in enumerate(old) if letter != new[at])


def sentence_case(text: str, language: Language) -> str:
    """Upper-case text in lower case, but for the first letter of each sentence, and the English I."""
    lowered = lower(text, language)

    def capital(found: re.Match[str]) -> str:
        inside = " " not in found[0] and found.start() > 0
        token_at = found.string.rfind(" ", 0, found.start()) + 1
        return found[0] if inside and ADDRESS.match(found.string, token_at) else upper(found[0], language)

    lowered = _SENTENCE_START.sub(capital, lowered)
    return re.sub(r"\bi\b", "I", lowered) if language == "en" else lowered
