import itertools
import math
from dataclasses import asdict

import pygame
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from stimuli.drawing.dialog import draw_dialog
from stimuli.drawing.layout import arrange
from stimuli.drawing.picture import draw_scene
from stimuli.drawing.quads import AMBER, INK, TEAL
from stimuli.drawing.stamps import Plate, Text, coverage, mask
from stimuli.drawing.status import FrameHealth
from stimuli.drawing.text import width_of, wrap
from stimuli.process import warning
from stimuli.scene import Box, ElectrodeStatus, Map, Scene, Spectrum, Status
from stimuli.wording import ENGLISH, TURKISH
from tests.stimuli.gallery import ON, SCENES, boxes

LAPTOP = (1366, 768)
SIZES = [LAPTOP, (1920, 1080), (3840, 2160), (3440, 1440), (1280, 1024), (1080, 1920)]


def is_ink(quad):
    return isinstance(quad.stamp, Text) and not quad.stamp.outline


def drawn(scene, size=LAPTOP, words=ENGLISH):
    return draw_scene(scene, size, words, FrameHealth(59.94, 1234, "no_vsync"))


def texts(quads, colour=None):
    return [quad.stamp.text for quad in quads if isinstance(quad.stamp, Text) and colour in (None, quad.colour)]


def inside(outer, quads):
    return [quad for quad in quads if pygame.Rect(outer).contains(quad.rect)]


@pytest.mark.parametrize("size", SIZES)
def test_every_screen_fits_and_no_text_covers_other_text(size):
    for words in (ENGLISH, TURKISH):
        pictures = {title: drawn(scene, size, words) for title, scene in SCENES.items()}
        pictures["warning"] = draw_dialog(warning(words, (15, 17, 21)), size)[0]
        for title, quads in pictures.items():
            upright = [quad for quad in quads if not quad.angle_deg]
            assert inside((0, 0, *size), upright) == upright, title
            written = [pygame.Rect(quad.rect).inflate(-2, -4) for quad in quads if is_ink(quad)]
            assert not any(one.colliderect(other) for one, other in itertools.combinations(written, 2)), title


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(("layout", "count"), [("speller", n) for n in range(2, 7)] + [("robot", n) for n in (2, 3, 4)])
def test_boxes_are_far_apart_alike_in_area_and_clear_of_the_panel(size, layout, count):
    arranged = arrange(Scene(layout=layout, boxes=boxes([()] * count)), size)
    for one, other in itertools.combinations(map(pygame.Rect, arranged.boxes), 2):
        gap_x, gap_y = (
            max(0, one.x - other.right, other.x - one.right),
            max(0, one.y - other.bottom, other.y - one.bottom),
        )
        assert math.hypot(gap_x, gap_y) > 0.9 * min(one.size)
        assert one.width * one.height == pytest.approx(other.width * other.height, rel=0.02)
    assert pygame.Rect(arranged.panel).collidelist(arranged.boxes) == -1


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(("layout", "count"), [("speller", n) for n in range(2, 7)] + [("robot", n) for n in (2, 3, 4)])
def test_a_gaze_that_lingers_on_the_start_box_meets_no_other_box(size, layout, count):
    (start,) = arrange(SCENES["start"], size).boxes
    assert pygame.Rect(start).collidelist(arrange(Scene(layout=layout, boxes=boxes([()] * count)), size).boxes) == -1


def test_with_two_directions_the_left_arrow_is_still_on_the_left():
    left, right = arrange(Scene(layout="robot", boxes=boxes("←→")), LAPTOP).boxes
    assert left.right < 300 and right.x > 1066 and left.y == right.y


@pytest.mark.parametrize("title", ["speller", "second", "words", "robot", "keyboard"])
def test_labels_are_whole_and_outlined_and_the_flicker_shows_right_up_to_them(title):
    scene = SCENES[title]
    for box, face in zip(scene.boxes, arrange(scene, LAPTOP).boxes, strict=True):
        quads = inside(face, drawn(scene))
        inked = [quad for quad in quads if is_ink(quad)]
        assert "".join(texts(inked)).replace(" ", "") == "".join(box.labels).replace(" ", "")
        outlines = [quad for quad in quads if isinstance(quad.stamp, Text) and quad.stamp.outline]
        assert [quad.rect.centre for quad in outlines] == [quad.rect.centre for quad in inked]
        assert all(coverage(quad.stamp).mean() < 0.65 for quad in outlines)
        assert not any(isinstance(quad.stamp, Plate) and quad.rect.holds(*face.centre) for quad in quads)


@hypothesis_settings(max_examples=25)
@given(labels=st.lists(st.text("AÇğİ W\n\0\u0301", max_size=60), max_size=7), text=st.text(max_size=200))
def test_any_text_can_be_drawn_and_stays_in_its_place(labels, text):
    box = Box(frequency_hz=10, labels=labels)
    scene = Scene(layout="speller", boxes=(box,), text=text, pending=text, message=text, status=Status(notice=text))
    layout = arrange(scene, LAPTOP)
    for quad in drawn(scene):
        if isinstance(quad.stamp, Text):
            assert mask(quad.stamp).get_size() == quad.rect[2:]
            assert any(inside(area, [quad]) for area in (*layout.boxes, layout.panel, layout.status))


def test_every_turkish_letter_and_symbol_has_a_glyph():
    def ink(character):
        return pygame.image.tobytes(mask(Text(character, 30)), "RGBA")

    own = "".join(str(asdict(words)) for words in (ENGLISH, TURKISH))
    assert [c for c in set(own + "ÇĞİIÖŞÜçğıiöşü␣⌫↶☰↑→↓←⚠➤●○◐◑▲✖") if ink(c) == ink("中")] == []
    assert ink("文") == ink("中")


@given(text=st.text("AİW \n", max_size=150))
def test_wrapping_loses_nothing_and_overflows_nowhere(text):
    lines = wrap(text, 20, 200)
    assert "".join(lines) == text
    assert all(width_of(line.strip(), 20) <= 200 + len(line) for line in lines)  # a pixel of rounding a letter


def test_long_text_scrolls_to_its_end_and_the_pending_part_stands_out():
    scene = Scene(layout="speller", boxes=boxes("ABCDEF"), text=" ".join(map(str, range(5000))) + " SO", pending="N")
    quads = inside(arrange(scene, LAPTOP).panel, drawn(scene))
    *numbers, last = texts(quads, INK)
    assert 20 < len(numbers) < 60 and numbers == [str(number) for number in range(5000 - len(numbers), 5000)]
    assert (last, texts(quads, AMBER)) == ("SO", ["N"])


def test_the_mark_fills_with_the_evidence():
    def filled(evidence):
        scene = Scene(layout="speller", boxes=(Box(frequency_hz=10, flickers=True, evidence=evidence),))
        return sum(
            quad.rect.width for quad in drawn(Scene.model_validate_json(scene.model_dump_json())) if quad.colour == TEAL
        )

    assert filled(0) == filled(-1) == filled(math.nan) == 0 < filled(0.5) == filled(1) / 2 == filled(7) / 2


def test_no_colour_is_a_saturated_red():
    colours = {quad.colour for scene in SCENES.values() for quad in drawn(scene)}
    assert max(red / (red + green + blue) for red, green, blue in colours) < 0.6  # WCAG's limit is 0.8


def test_the_status_line_is_worded_in_the_users_language_and_names_the_bad_electrodes():
    scene = Scene(layout="message", status=ON)
    assert {"On", "6/8 electrodes", "PO7", "PO8"} < set(texts(drawn(scene)))
    turkish = " ".join(texts(drawn(scene, words=TURKISH)))
    assert all(part in turkish for part in ("Açık", "6/8 elektrot", "59,94 Hz", "1234 kare atlandı"))
    assert "O1" not in turkish


def test_the_map_has_y_up_and_turns_the_robot_anticlockwise():
    def robot(position):
        world = Map(position=position, heading_deg=90, walls=(((0, 0), (100, 100)),))
        return drawn(Scene(layout="robot", boxes=boxes("↑→↓←"), map=world))

    low, high = (next(q for q in robot(at) if texts([q]) == ["➤"]) for at in ((10, 10), (90, 90)))
    assert high.rect.x - low.rect.x == pytest.approx(low.rect.y - high.rect.y, abs=1) and high.rect.x > low.rect.x
    assert high.angle_deg % 360 == 270  # a quad turns clockwise


def test_a_flat_channels_spectrum_and_a_large_cap_can_be_shown():
    flat = Spectrum(frequencies_hz=(1, 2, 3, 4), power_db=(-math.inf, math.nan, -300, -300), marks_hz=(3.5, 99))
    scene = Scene.model_validate_json(Scene(layout="spectrum", spectrum=flat).model_dump_json())
    assert "3.5" in texts(drawn(scene)) and "99" not in texts(drawn(scene))
    cap = tuple(ElectrodeStatus(name=f"E{number}", health="bad", note="Flat") for number in range(64))
    assert {electrode.name for electrode in cap} < set(
        texts(drawn(Scene(layout="electrodes", status=Status(electrodes=cap))))
    )


def test_a_selection_frames_its_box_and_does_not_light_up_the_next_pages_keys():
    plain, chosen = (drawn(Scene(layout="speller", boxes=boxes("AB", **marks))) for marks in ({}, {"chosen": 1}))
    assert {quad.colour for quad in set(chosen) - set(plain)} == {TEAL}
    assert [quad for quad in chosen if quad.stamp] == [quad for quad in plain if quad.stamp]


def test_the_head_shows_each_electrode_in_its_place_with_a_sign_for_its_health():
    left_half = (0, 0, LAPTOP[0] // 2 - 20, arrange(SCENES["head"], LAPTOP).panel.bottom)
    written = [quad for quad in inside(left_half, drawn(SCENES["head"])) if is_ink(quad)]
    at = {quad.stamp.text: quad.rect.centre for quad in written}
    assert at["Nose"][1] < at["Fp1"][1] < at["Pz"][1] < at["Oz"][1] < at["Back"][1]
    assert at["Left"][0] < at["O1"][0] < at["Oz"][0] < at["O2"][0] < at["Right"][0]
    for sign, name in (("▲", "PO7"), ("✖", "PO8")):
        assert min(set(at) - {sign}, key=lambda text: math.dist(at[text], at[sign])) == name


def test_channels_with_no_place_have_cards_and_no_head():
    shown = texts(drawn(SCENES["electrodes"]))
    assert "PO8" in shown and "Nose" not in shown


def test_a_text_to_copy_stands_above_the_typed_one_letter_for_letter():
    scene = Scene(layout="speller", boxes=boxes(["AB"] * 6), goal="HELLO", text="HEL")
    placed = {quad.stamp.text: quad.rect for quad in drawn(scene) if is_ink(quad)}
    assert placed["HELLO"].x == placed["HEL"].x and placed["HELLO"].bottom <= placed["HEL"].y
