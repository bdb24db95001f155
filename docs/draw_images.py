"""Draws every picture in docs/images with the program's own code. It needs no display.

python -m docs.draw_images [FOLDER]
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pygame

from bci_online.apps.wording import phrases
from bci_online.live.options import Options
from bci_online.settings.sections import default_settings
from bci_online.signals.places import place_of
from bci_online.simulation import driver
from bci_online.simulation.person import Person, Plan
from bci_online.simulation.run import simulate
from bci_online.simulation.typist import Typist, find_or_leave
from docs.draw_home import draw_home
from stimuli.drawing.head import Head, Mark, draw_head
from stimuli.drawing.picture import draw_scene
from stimuli.drawing.quads import AMBER, BACKGROUND, BLUE, INK, MUTED, TEAL, Quad, Rect, disc
from stimuli.drawing.stamps import mask
from stimuli.drawing.text import block, write
from stimuli.flicker import Flicker
from stimuli.scene import ElectrodeStatus, Scene, Status
from stimuli.wording import ENGLISH, TURKISH, Wording

SIZE = (1366, 768)
FINER = 2  # slanted lines have hard edges, so all is drawn this many times larger and then shrunk
LARGE = (FINER * SIZE[0], FINER * SIZE[1])
CYTON = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")  # on the pins N1P to N8P

# Of each row of the key: the colour, the electrodes, and where they go in English and in Turkish.
ROWS = (
    (
        BLUE,
        "Fp1, Fp2",
        "On the forehead, above each eye. They see blinks.",
        "Alında, gözlerin üstünde. Göz kırpmayı algılar.",
    ),
    (MUTED, "C3, C4", "7 cm to the left and right of the crown.", "Başın tepesinin 7 cm solunda ve sağında."),
    (AMBER, "SRB, BIAS", "One clip on each ear lobe.", "Her kulak memesinde bir klips."),
    (TEAL, "P7, P8", "Behind the ears, level with O1 and O2.", "Kulakların arkasında, O1 ve O2 ile aynı hizada."),
    (
        TEAL,
        "O1, O2",
        "3 cm above the bump at the back of the skull, and 3 cm to each side. These two matter most.",
        "Kafatasının arkasındaki çıkıntının 3 cm üstünde, 3 cm sağda ve solda. En önemlileri bunlardır.",
    ),
)
# What a Cyton needs, which the labels on its pins do not say.
BOARD = {
    ENGLISH: ("Use the bottom pins, nearer the board.", "Board's switch: PC. Dongle's switch: GPIO 6."),
    TURKISH: ("Alttaki (karta yakın) pinleri kullanın.", "Kartın anahtarı: PC. Alıcının anahtarı: GPIO 6."),
}
CAPTIONS = {
    ENGLISH: ("The head from above, with the Cyton's pins", "the bump", "clip"),
    TURKISH: ("Başın üstten görünüşü ve Cyton'un pinleri", "çıkıntı", "klips"),
}

Picture = tuple[Sequence[Quad], Sequence[int]]  # and the greys of its boxes


def placement(words: Wording) -> Picture:
    unit, (title, bump, clip) = FINER, CAPTIONS[words]
    head = Head(Rect(10 * unit, 0, LARGE[1], LARGE[1]))
    colours = {name: colour for colour, names, *_ in ROWS for name in names.split(", ")}
    marks = [Mark(place_of(name) or (0, 0), name, f"N{pin}P", colours[name]) for pin, name in enumerate(CYTON, 1)]
    marks += [Mark((-1.12, -0.33), "SRB", clip, AMBER), Mark((1.12, -0.33), "BIAS", clip, AMBER)]
    quads = [*draw_head(marks, head, words), disc(*head.pixel((0, -1)), 8 * unit, INK)]
    quads += write(bump, *head.pixel((0, -1.09)), 20 * unit, INK, align=0.5)
    left = head.area.right + 30 * unit
    quads += write(title, left, 50 * unit, 24 * unit, INK)
    for row, line in enumerate(BOARD[words]):
        quads += write(line, left, (105 + 34 * row) * unit, 20 * unit, AMBER, bold=True)
    for row, (colour, names, english, turkish) in enumerate(ROWS):
        top = (220 + 104 * row) * unit
        quads += write(names, left, top, 26 * unit, colour, bold=True)
        area = Rect(left, top + 16 * unit, LARGE[0] - left - 20 * unit, (60 if names == "O1, O2" else 34) * unit)
        quads += block(english if words is ENGLISH else turkish, area, 21 * unit, INK, align=0)
    return quads, ()


def check() -> Picture:
    said = phrases("en")
    faults = {"P7": ("poor", f"24 µV, {said['mains']}"), "O2": ("bad", f"0 µV, {said['railed']}")}
    electrodes = tuple(
        ElectrodeStatus(name=name, health=health, note=note, place=place_of(name))
        for name in CYTON
        for health, note in [faults.get(name, ("good", "9 µV"))]
    )
    return on_screen(Scene(layout="electrodes", message=said["adjust"], status=Status(electrodes=electrodes)))


def from_demo(options: Options, plan: Plan, reached: Callable[[Scene], bool]) -> Picture:
    """The screen once the simulated person has `reached` a point, and is halfway to their next selection."""
    caught: list[Scene] = []

    class Watched(Person):
        def show(self, scene: Scene) -> None:
            if reached(scene) and any(box.evidence > 0.4 for box in scene.boxes):
                caught.append(scene)
            super().show(scene)

    simulate(options, replace(plan, done=lambda _: bool(caught)), 0, Watched)
    return on_screen(caught[0])


def speller(layout: str) -> Picture:
    settings = default_settings().changed({"speller": {"layout": layout}})
    typist = Typist("MERHABA BUGÜN HAVA ÇOK GÜZEL", settings)

    def reached(scene: Scene) -> bool:
        return scene.text.startswith("MERHABA BUGÜN H") and all(box.labels and not box.held for box in scene.boxes)

    options = Options(name="speller", settings=settings, headless=True)
    return from_demo(options, Plan(typist.next_box, typist.done, most_s=600), reached)


def menu() -> Picture:
    settings = default_settings().changed({"speller": {"layout": "keyboard", "language": "en"}})
    typist = Typist("MY PILLOW HAS", settings)

    def next_box(scene: Scene) -> int | None:
        return find_or_leave(scene, ["Call", "☰", "Cancel call"]) if typist.done(scene) else typist.next_box(scene)

    def reached(scene: Scene) -> bool:
        return bool(scene.alert) and any(box.large for box in scene.boxes)

    return from_demo(Options(name="speller", settings=settings, headless=True), Plan(next_box, reached, 600), reached)


def robot() -> Picture:
    def reached(scene: Scene) -> bool:
        return scene.map is not None and len(scene.map.route) <= 4

    return from_demo(Options(name="robot", headless=True), Plan(driver.next_box, driver.route_done, 600), reached)


def on_screen(scene: Scene) -> Picture:
    flicker = Flicker(default_settings().screen, 60)
    flicker.show(scene)
    greys, _ = flicker.greys(np.arange(20) / 60)
    return draw_scene(scene, LARGE, ENGLISH, None), greys[-1].tolist()


PICTURES: dict[str, Callable[[], Picture]] = {
    "electrodes.png": lambda: placement(ENGLISH),
    "electrodes.tr.png": lambda: placement(TURKISH),
    "check.png": check,
    "speller.png": lambda: speller("classic"),
    "keyboard.png": lambda: speller("keyboard"),
    "menu.png": menu,
    "robot.png": robot,
}


def save(picture: Picture, path: Path) -> None:
    """As the window paints it, but on a surface in memory."""
    quads, greys = picture
    canvas = pygame.Surface(LARGE)
    canvas.fill(BACKGROUND)
    for index, quad in enumerate(quads):
        shape = pygame.transform.scale(mask(quad.stamp), quad.rect[2:])
        shape.fill((greys[index],) * 3 if index < len(greys) else quad.colour, special_flags=pygame.BLEND_RGB_MULT)
        shape = pygame.transform.rotate(shape, -quad.angle_deg)
        canvas.blit(shape, shape.get_rect(center=pygame.Rect(quad.rect).center))
    pygame.image.save(pygame.transform.smoothscale(canvas, SIZE), path)


def main(folder: Path) -> None:
    for name, draw in PICTURES.items():
        save(draw(), folder / name)
        print(folder / name)
    for path in draw_home(folder, SIZE):
        print(path)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "images")
