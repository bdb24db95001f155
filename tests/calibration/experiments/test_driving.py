import pytest

from bci_online.events import Brake, Evidence, Fault, Switch
from calibration.experiments.driving import MOVES
from tests.calibration.experiments.playing import ARROWS, Player

pytestmark = pytest.mark.slow


def cued(player):
    return [name for name, box in zip(ARROWS, player.stage.scene().boxes, strict=True) if box.cued]


def moving(player):
    return any(box.chosen for box in player.stage.scene().boxes)


def test_the_twelve_moves_are_cued_each_while_the_one_before_is_made():
    player, followed = Player("route"), cued(Player("route"))
    for _ in range(12):
        assert player.exercise.ending() is None
        player.select(ARROWS[followed[-1]], wait_s=0.1)
        followed += cued(player)
        player.now_s += 3
    assert (" ".join(followed), player.exercise.made, player.exercise.ending()) == (MOVES, MOVES, "reached")
    assert len(followed) == 12


@pytest.mark.parametrize(("slip", "correction"), [("forward", "back"), ("back", "forward"), ("left", "right")])
def test_a_correction_counts_as_right(slip, correction):
    player = Player("route")
    assert player.look(slip, correction, "right", "forward") == [False, True, True, True]
    assert player.exercise.left() == 10


def test_the_next_window_begins_after_the_longest_move():
    # 20 cm on wheels of 5.6 cm, at 300 degrees a second.
    assert Player("route").stage.rules.reading_s > 1.364


def test_a_steady_gaze_does_not_roll_the_robot():
    player = Player("route")
    player.look("forward")
    player.select(ARROWS["forward"], wait_s=0)
    for _ in range(24):
        player.now_s += 0.25
        player.stage.handle(Evidence(player.now_s, (1, 0, 0, 0), steady=0))
    assert player.stage.scene().map.position == pytest.approx((0, 40))


@pytest.mark.parametrize("stop", [Brake(0), Switch(0, False), Fault(0, "stall", ""), Fault(0, "screen", "")])
@pytest.mark.parametrize("first", ["right", "forward"])
def test_a_stop_halts_the_robot_and_the_route_can_still_be_finished(stop, first):
    player = Player("route")
    player.select(ARROWS[first], wait_s=0.3)
    assert moving(player) and player.stage.rules.brake_holds
    player.stage.handle(stop)
    assert not moving(player)
    while not player.exercise.ending():
        (arrow,) = cued(player)
        assert player.look(arrow) == [True] and len(player.stage.choices) <= 24
