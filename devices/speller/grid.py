"""The full keyboard's boxes: four for words, and under them three rows of eleven keys."""

from devices.errors import DeviceInputError
from devices.speller.settings import SpellerSettings
from devices.speller.wording import AGAIN, DELETE, MENU, SPACE
from translation import _

WORD_BOXES = 4
BOXES = 37

# Each box is 16 steps of frequency from the one before it, round a circle of 37. That puts every neighbour on the
# screen, the diagonal ones too, at least 1.4 Hz away. No second harmonic falls among these.
_LOWEST_HZ, _STEP_HZ, _STRIDE = 7.7, 0.2, 16
TARGETS_HZ = tuple(round(_LOWEST_HZ + _STEP_HZ * (_STRIDE * box % BOXES), 1) for box in range(BOXES))

_ROWS = {
    ("tr", "alphabetical"): ("ABCÇDEFGĞH", "IİJKLMNOÖPR", "SŞTUÜVYZ"),
    ("tr", "q"): ("ERTYUIOPĞÜ", "ASDFGHJKLŞİ", "ZCVBNMÖÇ"),
    ("tr", "f"): ("FGĞIODRNHP", "UİEAÜTKMLYŞ", "JÖVCÇZSB"),
    ("en", "alphabetical"): ("ABCDEFGHIJ", "KLMNOPQRSTU", "VWXYZ',."),
    ("en", "q"): ("QWERTYUIOP", "ASDFGHJKL'.", "ZXCVBNM,"),
}


def symbols_of(settings: SpellerSettings) -> tuple[str, ...]:
    """The keys of the first page, row by row."""
    if (settings.language, settings.key_order) not in _ROWS:
        raise DeviceInputError(_('The F keyboard is for Turkish. Set "speller.key_order" to alphabetical or q.'))
    top, middle, bottom = _ROWS[settings.language, settings.key_order]
    return (*top, DELETE, *middle, *bottom, SPACE, AGAIN, MENU)
