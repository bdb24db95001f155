import random

import pytest

from bci_online.events import Rules, Selection
from calibration.experiments.shortest import after
from tests.calibration.experiments.playing import Player

pytestmark = pytest.mark.slow


def test_a_wrong_letter_costs_what_it_did_in_the_thesis():
    """Its tables have 11 right and 1 wrong for a word of four letters."""
    player = Player("copy", "ANNE")
    assert player.type("A") + player.look("F", "G") + player.type("⌫NNE") == [True, True, False, *[True] * 9]
    assert player.exercise.ending() == "reached"


def test_undo_is_as_right_as_delete_and_typing_on_is_wrong():
    player = Player("copy", "BABA")
    assert player.look("B", "A") == [True, False]
    assert player.type("B") == [False, True]  # once a box is open, any of its letters is as good as another
    assert player.type("↶↶") == [True] * 4
    assert player.exercise.left() == 8


def test_deleting_a_right_letter_is_wrong():
    player = Player("copy", "SU")
    assert player.type("S⌫") == [True, True, False, False]


def test_a_long_wrong_text_is_cleared_and_not_undone_letter_by_letter():
    player = Player("copy", "A")
    player.type("B" * 16)
    assert player.exercise.left() < 10


def test_changing_one_word_is_a_shorter_correction_than_deleting_back_to_it():
    player = Player("copy", "AL ONU GETİR")
    player.type("EL ONU GETİ")
    assert player.exercise.left() < 2 * len("AL ONU GETİR")


def test_trying_selections_out_leaves_the_speller_as_it_was():
    player = Player("copy", "SU SU")
    player.type("SU ")
    assert player.exercise.left() == 4 and not player.exercise._speller.history.entries


def test_the_keyboard_s_rounds_stay_forced_on_its_pages_of_six_boxes():
    player = Player("copy", "A", "keyboard", "en")
    player.look("☰")
    edit = next(at for at, box in enumerate(player.stage.scene().boxes) if "Edit" in box.labels)
    inputs = player.stage.handle(Selection(5, player.targets_hz[edit], edit))
    assert len(player.stage.scene().boxes) == 6 and not any(isinstance(given, Rules) for given in inputs)
    player.select(20)
    assert not player.stage.choices[-1].right


def test_a_wrong_box_costs_a_letter_and_its_deletion():
    player = Player("copy", "SU")
    player.look("A")
    assert player.exercise.left() == 1 + 2 + 4


@pytest.mark.parametrize("layout", ["classic", "predictive", "keyboard"])
def test_there_is_a_way_on_from_wherever_random_selections_lead(layout):
    player, rng = Player("copy", "WE GO", layout, "en"), random.Random(0)
    for _ in range(25):
        player.exercise._speller.select(rng.randrange(len(player.exercise._speller.page.boxes)))
        assert player.exercise.left() < 100


def fewest_by_trying_everything(speller, goal):
    level, depth = [speller], 0
    while not any(each.draft.text == goal and not each.draft.taps for each in level):
        children = (after(each, box) for each in level for box in range(len(each.page.boxes)))
        level, depth = list({(each.draft, each.page): each for each in children}.values()), depth + 1
    return depth


@pytest.mark.parametrize(("layout", "goal"), [("classic", "SU"), ("predictive", "IT"), ("keyboard", "THE")])
def test_the_shortest_way_is_that_of_an_exhaustive_search(layout, goal):
    player = Player("copy", goal, layout, "en")
    exercise = player.exercise
    assert exercise.left() == fewest_by_trying_everything(exercise._speller, exercise.goal)


def test_passing_over_an_offered_word_is_not_the_shortest_way():
    player = Player("copy", "I WOULD", "keyboard", "en")
    player.look("I", "␣", "W")
    assert "WOULD" in [label for box in player.stage.scene().boxes for label in box.labels]
    assert player.look("O") == [False]


def test_a_mistake_may_be_left_in_a_sentence_but_not_in_its_last_word():
    player = Player("copy", "AL ONU")
    player.type("EL ONA")
    assert player.exercise.ending() is None
    player.type("⌫U")
    assert player.exercise.ending() == "passed"


def test_forced_rounds_have_no_reading_rules_and_a_caption_holds_everything_still():
    player = Player("copy", "SU")
    assert player.stage.rules == Rules(forced=True)
    player.stage.caption = "Get ready"
    player.select(0)
    scene = player.stage.scene()
    assert (player.stage.choices, scene.goal, scene.message) == ([], "SU", "Get ready")
    assert not {box.frequency_hz for box in scene.boxes} & set(player.targets_hz)
