"""A user at the speller, for tests: selections and waits become events."""

import random

from bci_online.apps.speller import SpellerApp
from bci_online.events import Evidence, Gesture, Selection, Switch
from bci_online.simulation.typist import Typist


class User:
    def __init__(self, settings, n_targets=6, folder=None, offer_back=True, **speller):
        self.settings = settings.changed({"speller": {"speak": False} | speller})
        self.n_targets = n_targets
        self.app = SpellerApp(self.settings, [7.0 + box for box in range(n_targets)], folder, offer_back)
        self.time = 0.0
        self.selections = 0
        self.inputs = []

    @property
    def scene(self):
        return self.app.scene()

    @property
    def shown(self):
        return self.scene.text + self.scene.pending

    @property
    def labels(self):
        return [box.labels for box in self.scene.boxes]

    def select(self, *boxes):
        for box in boxes:
            self.time += 3
            self.selections += 1
            self.inputs += self.app.handle(Selection(self.time, 7.0 + box, box))

    def wake(self):
        self.inputs += self.app.handle(Switch(self.time, False)) + self.app.handle(Switch(self.time, True))

    def press(self, *labels):
        """Follow each label until it has been alone in the selected box."""
        for label in labels:
            alone = False
            while not alone:
                box = next(box for box, shown in enumerate(self.labels) if label in shown)
                alone = len(self.labels[box]) == 1
                self.select(box)

    def tap(self, letters):
        """Gives every word that the predictive layout offered on the way."""
        offered = set()
        for letter in letters:
            self.select(next(box for box, shown in enumerate(self.labels) if letter in shown))
            offered.update(self.labels[5])
        return offered

    def wait(self, seconds):
        for _ in range(round(seconds * 4)):
            self.time += 0.25
            self.inputs += self.app.handle(Evidence(self.time, (0.0,) * self.n_targets, None))

    def blink(self, action):
        self.inputs += self.app.handle(Gesture(self.time, 3, action))

    def type(self, goal, wrong=0.0, seed=0):
        """Have the typist make the whole text `goal`; a share of the selections goes to any box."""
        return self.follow(Typist(goal, self.settings), wrong, seed)

    def follow(self, typist, wrong=0.0, seed=0):
        chance = random.Random(seed)
        for _ in range(300 * (len(typist.goal) + 5)):
            if typist.done(self.scene):
                return self.app.text
            if not self.scene.boxes:
                self.wake()
            elif (box := typist.next_box(self.scene)) is None:
                self.wait(self.settings.speller.look_away_s)
            else:
                self.select(chance.randrange(self.n_targets) if chance.random() < wrong else box)
        raise AssertionError(f"The typist is stuck at {self.scene}")
