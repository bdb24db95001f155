"""Time-outs, and the ways round a frequency to which the person does not respond."""

import pytest

from bci_online.apps.speller import SpellerApp
from bci_online.events import Evidence, Mode, Page, Prior, Selection
from tests.apps.speller_user import User
from tests.signals import only


class Deaf(User):
    """Looks at boxes, and only waits when the box has the frequency that they do not respond to."""

    def __init__(self, settings, deaf, layout):
        super().__init__(settings, layout=layout)
        self.deaf_hz, self.targets_hz = 7.0 + deaf, [7.0 + box for box in range(6)]
        self.app = SpellerApp(self.settings, self.targets_hz, None, rotate=True)

    def select(self, box):
        if (hz := self.scene.boxes[box].frequency_hz) == self.deaf_hz:
            return self.wait(1)
        self.time += 3
        self.inputs += self.app.handle(Selection(self.time, hz, self.targets_hz.index(hz)))
        return None

    def reach(self, labels, done):
        for _ in range(100):
            if done():
                return
            self.select(next(box for label in labels for box, shown in enumerate(self.labels) if label in shown))
        pytest.fail(f"Trapped at {self.scene}")


@pytest.mark.parametrize("layout", ["classic", "predictive"])
@pytest.mark.parametrize("deaf", range(6))
def test_no_one_frequency_bars_typing_undoing_calling_or_resting(settings, deaf, layout):
    user = Deaf(settings, deaf, layout)
    assert user.type("EVET") == "EVET"
    user.reach(["↶"], lambda: user.app.text != "EVET")
    user.reach(["Çağır", "☰", "…"], lambda: user.scene.alert)
    user.reach(["Rest", "☰", "…"], lambda: user.scene.dim or not user.scene.boxes)


def test_the_prior_follows_the_frequencies_round_the_boxes(settings):
    still, turned = Deaf(settings, -1, "predictive"), Deaf(settings, -1, "predictive")
    turned.wait(10.25)
    for user in (still, turned):
        user.select(2)
    first, second = (only(Prior, user.inputs)[-1].probabilities for user in (still, turned))
    assert [box.frequency_hz for box in turned.scene.boxes] == [12, 7, 8, 9, 10, 11]
    assert second == (*first[1:], first[0]) != first


def test_without_a_screen_a_box_keeps_its_frequency(settings):
    user = User(settings)
    user.wait(60)
    assert [box.frequency_hz for box in user.scene.boxes] == [7, 8, 9, 10, 11, 12]


def test_a_page_waits_for_a_gaze_that_has_begun_but_not_for_ever(settings):
    user = User(settings)
    user.select(0)
    user.wait(9)
    opened = user.labels
    for step in range(1, 100):
        user.inputs += user.app.handle(Evidence(user.time + step / 4, (0, 0, 0.5, 0, 0, 0), None))
        assert (user.labels == opened) == (9 + step / 4 < 30)
    assert only(Page, user.inputs) == [Page()]


def test_the_time_that_the_start_box_takes_brings_no_time_out(settings):
    user = User(settings)
    user.select(0)
    opened = user.labels
    user.app.handle(Mode(user.time, "calling"))
    user.wait(30)
    user.app.handle(Mode(user.time, "on"))
    user.wait(1)
    assert user.labels == opened


def test_a_gaze_that_an_opened_page_does_not_answer_gets_another_frequency_before_the_page_goes(settings):
    user = Deaf(settings, 2, "classic")
    user.select(0)
    while not user.app.text:
        user.select(2)
    assert (user.app.text, user.time < 3 + 10) == ("C", True)
