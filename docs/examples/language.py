"""A new language model: python docs/examples/language.py demo --config docs/examples/language.yaml --text ELMA"""

from collections import defaultdict

from bci_online.cli import main
from devices.speller.language.catalogue import MODELS
from devices.speller.language.model import Prediction, Typed, fits, next_letter

FRUIT = ("ARMUT", "ELMA", "ERİK", "KİRAZ")


class Fruit:
    """Expects VE after a fruit, and otherwise any fruit."""

    def predict(self, text: str, typed: Typed) -> Prediction:
        expected = ("VE",) if text.rstrip().endswith(FRUIT) else FRUIT
        words = {word: 1 / len(expected) for word in expected if fits(word, typed)}
        letters: dict[str, float] = defaultdict(float)
        for word, chance in words.items():
            letters[next_letter(word, typed)] += chance
        return Prediction(words, letters)


MODELS["fruit"] = lambda language: Fruit()

if __name__ == "__main__":
    raise SystemExit(main())
