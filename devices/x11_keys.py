"""Key presses under X11. pynput could make them, but on Linux it installs only with a C compiler and kernel headers."""

from collections import OrderedDict

from Xlib import XK, X
from Xlib.display import Display
from Xlib.ext.xtest import fake_input

from translation import _

_UNICODE = 0x01000000  # plus a code point is its keysym; those of Latin-1 are their own
# Num Lock and the mouse's buttons. Any other state, such as Caps Lock or a second layout, changes what a key types.
_HARMLESS = X.Mod2Mask | X.Button1Mask | X.Button2Mask | X.Button3Mask


class X11Keys:
    """A letter that the layout lacks is put on a spare key until `close`."""

    def __init__(self) -> None:
        self._display = Display()
        # The keysym on each borrowed key, least recently used first: an application looks a key up only after it came.
        self._borrowed: OrderedDict[int, int] = OrderedDict()

    def tap(self, character: str) -> None:
        """Press and release the key of a character, or of a backspace."""
        code = XK.XK_BackSpace if character == "\b" else ord(character)
        keysym = code + _UNICODE if ord(character) > 0xFF else code
        layout = self._layout()
        plain = character in "\b " or not self._display.screen().root.query_pointer().mask & ~_HARMLESS
        own = (
            [self._display.keysym_to_keycode(XK.XK_Shift_L)] * level + [key]
            for level in (0, 1)
            for key, keysyms in layout.items()
            if plain and keysyms[level] == keysym and key not in self._borrowed
        )
        keys = next(own, None) or [self._borrow(keysym, layout)]
        for key in keys:
            fake_input(self._display, X.KeyPress, key)
        for key in reversed(keys):
            fake_input(self._display, X.KeyRelease, key)
        self._display.sync()
        # Each change of the layout is announced to us too.
        while self._display.pending_events():
            self._display.next_event()

    def close(self) -> None:
        """Give the borrowed keys back."""
        for key in self._borrowed:
            self._display.change_keyboard_mapping(key, [(X.NoSymbol, X.NoSymbol)])
        self._display.sync()
        self._display.close()

    def _layout(self) -> dict[int, list[int]]:
        first, last = self._display.display.info.min_keycode, self._display.display.info.max_keycode
        return dict(enumerate(self._display.get_keyboard_mapping(first, last - first + 1), first))

    def _borrow(self, keysym: int, layout: dict[int, list[int]]) -> int:
        # A change of layout wipes what was borrowed.
        usable = [key for key, held in self._borrowed.items() if held == keysym and any(layout[key])]
        if not usable:
            # Key 8 is empty too, but many applications take it for no key at all.
            usable = [key for key, keysyms in layout.items() if key > 8 and not any(keysyms)] or list(self._borrowed)
            if not usable:
                raise OSError(_("the key layout has no spare key"))
            self._display.change_keyboard_mapping(usable[0], [(keysym, keysym)])
            self._display.sync()
        self._borrowed[usable[0]] = keysym
        self._borrowed.move_to_end(usable[0])
        return usable[0]
