import pytest

from stimuli.errors import ScreenError
from stimuli.reopening import TRIES, ReopeningScreen
from stimuli.reports import Closed, Frames, Halted, Resumed

pytestmark = pytest.mark.slow

FRAMES = Frames(times_s=(), brightness=(), dropped=0)


class Window:
    def __init__(self):
        self.reports, self.scenes, self.closed = [FRAMES], [], False

    def poll(self):
        return self.reports

    def show(self, scene):
        self.scenes.append(scene)

    def close(self):
        self.closed = True


class Rig:
    def __init__(self):
        self.now, self.windows, self.jobs, self.opens = 0.0, [Window()], [], True
        self.screen = ReopeningScreen(self.windows[0], self.reopen, clock=lambda: self.now, start=self.jobs.append)

    def reopen(self):
        if not self.opens:
            raise ScreenError("No display.")
        self.windows.append(Window())
        return self.windows[-1]

    def news(self, seconds):
        found = []
        for _ in range(round(seconds * 10)):
            self.now += 0.1
            found += [report for report in self.screen.poll() if report != FRAMES]
        return found


def test_a_window_that_pauses_is_waited_for():
    rig = Rig()
    rig.windows[0].reports = []
    assert (rig.news(0.9), rig.news(10)) == ([], [Halted()])
    rig.windows[0].reports = [FRAMES]
    assert rig.news(1) == [Resumed(reopened=False)]
    assert not rig.jobs


def test_a_dead_window_is_replaced_without_holding_anyone_up():
    rig = Rig()
    rig.windows[0].reports = [Closed(error="It died.")]
    assert rig.news(5) == [Halted(error="It died.")]
    rig.jobs.pop()()
    assert rig.news(1) == [Resumed(reopened=True)]
    rig.screen.show("scene")
    assert [(window.closed, window.scenes) for window in rig.windows] == [(True, []), (False, ["scene"])]


def test_a_window_that_the_person_closes_stays_closed():
    rig = Rig()
    rig.windows[0].reports = [Closed()]
    assert (rig.news(0.1), rig.jobs) == ([Closed()], [])


def test_it_gives_up_with_both_causes_when_no_window_will_open():
    rig = Rig()
    rig.windows[0].reports, rig.opens = [Closed(error="It died.")], False
    for _ in range(TRIES):
        assert not [report for report in rig.news(0.1) if isinstance(report, Closed)]
        rig.jobs.pop()()
    assert rig.news(0.1) == [Closed(error="It died. It could not be opened again: No display.")]


def test_a_window_that_opens_after_the_run_has_ended_is_closed():
    rig = Rig()
    rig.windows[0].reports = [Closed(error="It died.")]
    rig.news(0.1)
    rig.screen.close()
    rig.jobs.pop()()
    assert [window.closed for window in rig.windows] == [True, True]
