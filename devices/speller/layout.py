"""Where the letters are."""

from collections import Counter
from functools import cached_property

from devices.errors import DeviceInputError
from devices.speller import grid
from devices.speller.alphabet import upper
from devices.speller.keys import MAX_BOXES, MAX_LABELS, Command, Keys, SpellerKey, SpellerPage, arrange
from devices.speller.settings import SpellerSettings
from devices.speller.wording import DELETE, MENU, MORE, REDO, SPACE, UNDO, SpellerWording
from translation import _

_BOXES = {
    ("classic", "tr"): ("ABCÇDE", "FGĞHIİ", "JKLMNO", "ÖPRSŞT", "UÜVYZ␣", "QWX⌫↶☰"),
    ("classic", "en"): ("ABCDEF", "GHIJKL", "MNOPQR", "STUVWX", "YZ'.,␣", "?!-⌫↶☰"),
    ("predictive", "tr"): ("ABCÇDE", "FGĞHIİ", "JKLMNO", "ÖPQRSŞT", "UÜVWXYZ"),
    ("predictive", "en"): ("ABCDE", "FGHIJ", "KLMNO", "PQRS", "TUVWXYZ"),
}
_COMMANDS: dict[str, Command] = {DELETE: "delete", UNDO: "undo", REDO: "redo", MENU: "menu"}


def key_for(symbol: str) -> SpellerKey:
    if symbol in _COMMANDS:
        return SpellerKey(_COMMANDS[symbol], symbol)
    return SpellerKey("symbol", symbol, " " if symbol == SPACE else symbol)


def keys_for(symbols: str) -> Keys:
    return tuple(map(key_for, symbols))


def boxes_of(settings: SpellerSettings) -> tuple[str, ...]:
    """The symbols of each box on the first page. The predictive layout's sixth box, of words, is left out.

    The keyboard has a box for each symbol, and finds its words through the predictive layout's boxes.
    """
    if settings.layout == "keyboard":
        return _BOXES["predictive", settings.language]
    default = _BOXES[settings.layout, settings.language]
    if settings.boxes is None:
        return default
    boxes = tuple("".join(upper(box, settings.language).split()) for box in settings.boxes)
    if fault := _fault_in(boxes, settings.layout == "predictive"):
        example = ", ".join(f'"{box}"' for box in default)
        raise DeviceInputError(
            _(
                'The setting "speller.boxes" does not suit the {0} layout: {1}. Start from [{2}].',
                settings.layout,
                fault,
                example,
            )
        )
    return boxes


def _fault_in(boxes: tuple[str, ...], predictive: bool) -> str | None:
    symbols = "".join(boxes)
    count, most = (MAX_BOXES - 1, MAX_LABELS) if predictive else (MAX_BOXES, MAX_BOXES)
    if len(boxes) != count:
        return _("it has {0} boxes, not {1}", len(boxes), count)
    for box in boxes:
        if not 1 <= len(box) <= most:
            return _('the box "{0}" has {1} symbols, not 1 to {2}', box, len(box), most)
    for symbol, times in Counter(symbols).items():
        if times > 1:
            return _('"{0}" is there {1} times', symbol, times)
        if not symbol.isprintable() or symbol == MORE or (predictive and not symbol.isalpha()):
            return f"{symbol!r} cannot be a {'letter' if predictive else 'key'}"
    if not predictive and MENU not in symbols:
        return _("without the key {}, the menu could not be reached", MENU)
    return None


class Layout:
    """The boxes that the settings and the number of targets give."""

    def __init__(self, settings: SpellerSettings, wording: SpellerWording, n_boxes: int) -> None:
        self.symbols = grid.symbols_of(settings) if settings.layout == "keyboard" else ()
        if self.symbols and n_boxes != grid.BOXES:
            raise DeviceInputError(
                _(
                    "The keyboard layout needs {0} targets, not {1}. Leave --targets out, and it takes frequencies of "
                    "its own.",
                    grid.BOXES,
                    n_boxes,
                )
            )
        if settings.layout == "predictive" and n_boxes != MAX_BOXES:
            raise DeviceInputError(
                _(
                    "The predictive layout needs {0} targets, not {1}. Give {2} frequencies, or use --layout classic, "
                    "which takes 2 to {3}.",
                    MAX_BOXES,
                    n_boxes,
                    MAX_BOXES,
                    MAX_BOXES,
                )
            )
        if not self.symbols and not 2 <= n_boxes <= MAX_BOXES:
            raise DeviceInputError(
                _(
                    "The speller takes 2 to {0} targets, not {1}. Name the frequencies with --targets.",
                    MAX_BOXES,
                    n_boxes,
                )
            )
        self.settings, self.wording = settings, wording
        self.n_boxes = min(n_boxes, MAX_BOXES)  # the keyboard too shows words and phrases in six large boxes
        self.boxes = boxes_of(settings)
        self.back = (SpellerKey("back", wording.back),)
        self.deleting = (key_for(DELETE), SpellerKey("delete_word", wording.delete_word))

    def page(self, *groups: Keys, prompt: str = "") -> SpellerPage:
        return SpellerPage(arrange(groups, self.n_boxes), prompt)

    @cached_property
    def classic(self) -> SpellerPage:
        return self.page(*map(keys_for, self.boxes))
