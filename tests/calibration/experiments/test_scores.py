import pytest

from calibration.experiments.driving import MOVES
from calibration.experiments.protocol import Treatment, load_protocol
from calibration.experiments.records import Attempt
from calibration.experiments.scores import attempt_rows, characters, mean_rows
from tests.calibration.experiments.playing import Player, as_recorded


def typed(goal, text):
    player = Player("copy", goal)
    player.type(text)
    return player


def driven(*moves):
    player = Player("route")
    player.look(*moves)
    return player


def test_with_no_mistakes_the_speller_gives_the_thesis_s_figures(settings):
    protocol = load_protocol("erkan-speller", settings)
    players = [typed(text, text) for text in protocol.texts]
    rows = attempt_rows([as_recorded(protocol, condition, players) for condition in protocol.conditions])
    assert [round(row["bits_per_minute_no_shift"], 2) for row in rows] == [31.02, 38.77, 51.70, 77.55]
    assert [row["trials"] for row in rows] == [8 + 8 + 10] * 4
    assert rows[3]["bits_per_minute"] == pytest.approx(2.585 * 60 / 2.5, abs=0.01)


def test_with_no_mistakes_the_route_gives_the_thesis_s_figures(settings):
    protocol = load_protocol("erkan-route", settings, {"decoder": ["mec"]})
    rows = attempt_rows([as_recorded(protocol, each, [driven(*MOVES.split())]) for each in protocol.conditions[:4]])
    assert [round(row["bits_per_minute_no_shift"], 2) for row in rows] == [60, 80, 120, 133.33]
    assert [(row["route_s"], row["extra_moves"]) for row in rows] == [(36, 0)] * 4


def test_one_mistake_and_its_correction_are_eleven_right_of_twelve(settings):
    protocol = load_protocol("erkan-speller", settings)
    (row,) = attempt_rows([as_recorded(protocol, protocol.conditions[3], [typed("ANNE", "AF⌫NNE")])])
    assert (row["right"], row["trials"]) == (11, 12)
    assert row["bits_per_minute_no_shift"] == pytest.approx(30 * (2.585 - 0.1151 - 0.4922), abs=0.01)


def test_a_detour_is_extra_moves(settings):
    protocol = load_protocol("erkan-route", settings)
    (row,) = attempt_rows([as_recorded(protocol, protocol.conditions[0], [driven("back", "forward", *MOVES.split())])])
    assert (row["extra_moves"], row["accuracy"]) == (2, 13 / 14)


def test_self_paced_copying_takes_the_time_that_it_took(settings):
    condition = Treatment(layout="classic", decoder="adaptive")
    (row,) = attempt_rows([as_recorded(load_protocol("speed", settings), condition, [typed("AL ONU", "AK ONU")])])
    # 12 selections of 3 s, for five right characters and a wrong one.
    assert (row["correct_characters_per_minute"], row["characters_left_wrong"]) == pytest.approx((5 / 0.6, 1 / 6))
    assert row["window_s"] is None and row["bits_per_minute_no_shift"] == pytest.approx(
        row["bits_per_minute"] * 3 / 2.5
    )


@pytest.mark.parametrize(
    ("made", "ending", "expected"),
    [
        ("KITTEN", "given up", (4, 3)),
        ("SIT", "given up", (3, 4)),
        ("SIT", "time up", (3, 0)),
        ("SAT", "time up", (2, 1)),
    ],
)
def test_characters_are_counted_by_edit_distance(made, ending, expected):
    attempt = Attempt(goal="SITTING", made=made, ending=ending, seconds=1, shortest=0, left=0, choices=())
    assert characters(attempt) == expected


def test_a_mean_counts_each_person_once_and_has_student_s_interval():
    alike = {"experiment": "a", "task": "cued", "layout": None, "decoder": "cca", "window_s": 1, "targets": 4}
    rows = [{**alike, "simulated": rate == 99, "bits_per_minute": rate} for rate in (40, 50, 60, 99)]
    real, simulated = mean_rows(rows)
    half = 4.303 * 10 / 3**0.5  # t for two degrees of freedom, from a table
    assert [real[f"bits_per_minute{end}"] for end in ("", "_low", "_high")] == pytest.approx(
        [50, 50 - half, 50 + half], abs=0.01
    )
    assert (simulated["people"], simulated["bits_per_minute_low"]) == (1, None)
