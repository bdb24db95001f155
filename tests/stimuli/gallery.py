"""One of every screen, and some awkward ones."""

import numpy as np

from bci_online.decoding.targets import phases_for
from bci_online.signals.places import place_of
from devices.speller import grid
from stimuli.scene import Box, ElectrodeStatus, Map, Scene, Spectrum, Status

TARGETS_HZ = (5.4545, 6.6667, 7.5, 8.5714, 10.0, 12.0)
LETTERS = ("ABCÇDE", "FGĞHIİ", "JKLMNO", "ÖPRSŞT", "UÜVYZQ", "WX␣⌫↶☰")
ELECTRODES = (
    *(ElectrodeStatus(name=name, health="good", note="12 µV") for name in ("O1", "Oz", "O2", "Pz", "Fp1")),
    ElectrodeStatus(name="PO7", health="poor", note="Mains hum: press it down, and move cables away from power leads"),
    ElectrodeStatus(name="PO8", health="bad", note="Flat: check its lead"),
    ElectrodeStatus(name="Fp2", health="good", note="31 µV"),
)
ON = Status(state="on", electrodes=ELECTRODES)
PLACED = Status(electrodes=tuple(each.model_copy(update={"place": place_of(each.name)}) for each in ELECTRODES))
FLOOR = Map(
    position=(100, 60),
    heading_deg=90,
    trail=((20, 20), (60, 20), (100, 20), (100, 60)),
    walls=(
        ((0, 0), (200, 0)),
        ((200, 0), (200, 120)),
        ((200, 120), (0, 120)),
        ((0, 120), (0, 0)),
        ((70, 50), (70, 120)),
    ),
    route=((20, 20), (100, 20), (100, 100), (160, 100)),
)


def boxes(labels, flickers=True, **marks):
    """`marks` name a field and the box that has it, as in chosen=2."""
    return tuple(
        Box(
            frequency_hz=hz,
            labels=tuple(own),
            flickers=flickers,
            evidence=(0.1, 0.7, 0.2, 0, 0, 0.05)[index] * flickers,
            **{field: index == at for field, at in marks.items()},
        )
        for index, (hz, own) in enumerate(zip(TARGETS_HZ, labels, strict=False))
    )


def spectrum():
    hz = np.arange(3, 40, 0.25)
    power_db = 22 - 14 * np.log10(hz) + np.random.default_rng(0).normal(0, 0.8, len(hz)) + 11 * np.isin(hz, (7.5, 15))
    return Spectrum(frequencies_hz=hz.tolist(), power_db=power_db.tolist(), marks_hz=(7.5, 15, 22.5))


WORDS = (
    "ABCÇDEF",
    ("MERHABA", "MERAK", "MERKEZ"),
    ("Yardıma ihtiyacım var, lütfen hemen gelin",),
    ("A", "B", "SİL", "C", "GERİ AL"),
    ("Çekoslovakyalılaştıramadıklarımızdan",),
    ("Evet", "Hayır", "Yardım edin", "Susadım", "Teşekkürler", "☰ Menü"),
)
KEYS = ("BİR", "BİLMİYORUM", "BİZ", "BİRAZ SU VER", *"ABCÇDEFGĞH⌫IİJKLMNOÖPRSŞTUÜVYZ␣", "×2", "☰")
KEYBOARD = tuple(
    Box(frequency_hz=hz, phase=phase, labels=(key,), flickers=True, held=key == "İ", evidence=0.6 * (key == "R"))
    for hz, phase, key in zip(grid.TARGETS_HZ, phases_for(grid.TARGETS_HZ), KEYS, strict=True)
)
SCENES = {
    "keyboard": Scene(layout="keyboard", boxes=KEYBOARD, text="BANA Bİ", status=ON),
    "held": Scene(layout="speller", boxes=boxes(LETTERS, held=1), text="MERHABA", status=ON),
    "speller": Scene(layout="speller", boxes=boxes(LETTERS, gazed=1), text="MERHABA DÜNYA, BUGÜN ÇOK İYİ", status=ON),
    "second": Scene(
        layout="speller",
        boxes=boxes("FGĞHIİ", chosen=2),
        text="PİJAMALI HASTA YAĞIZ ŞOFÖRE ÇABUCAK GÜVENDİ. " * 8,
        pending="DA",
        message="Look away to go back",
        status=ON,
    ),
    "words": Scene(layout="speller", boxes=boxes(WORDS), text="Bugün ", pending="mer", status=ON),
    "off": Scene(
        layout="speller",
        boxes=boxes(LETTERS, flickers=False),
        message="Blink twice to start, or press the space bar",
        status=Status(state="off", electrodes=ELECTRODES[:5]),
    ),
    "start": Scene(
        layout="start",
        boxes=boxes([("Start",)]),
        text="MERHABA",
        message="Look at the box to start",
        status=Status(state="calling", electrodes=ELECTRODES),
    ),
    "start_robot": Scene(layout="start", boxes=boxes([()]), map=FLOOR, message="Look at the box to start"),
    "robot": Scene(
        layout="robot",
        boxes=boxes("↑→↓←", chosen=0),
        map=FLOOR,
        status=ON.model_copy(update={"battery_pct": 18, "notice": "The way ahead is blocked"}),
    ),
    "turning": Scene(
        layout="robot",
        boxes=boxes("↑→←"),
        map=Map(position=(35, 42), heading_deg=50, trail=((0, 0), (20, 0), (20, 24))),
        message="Look away to switch off",
        status=Status(state="leaving"),
    ),
    "cue": Scene(layout="speller", boxes=boxes([()] * 5, cued=3), message="Look at the marked box (3 of 30)"),
    "electrodes": Scene(layout="electrodes", message="Adjust the electrodes until all are good", status=ON),
    "head": Scene(layout="electrodes", message="Adjust the electrodes until all are good", status=PLACED),
    "spectrum": Scene(layout="spectrum", spectrum=spectrum(), message="A clear response at 7.5 Hz", status=ON),
    "message": Scene(layout="message", message="Rest for a moment. The next block starts in 10 s."),
}
