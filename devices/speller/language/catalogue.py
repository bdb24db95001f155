"""The language models by name. A lab adds its own here, and names it in the setting `speller.model`."""

from collections.abc import Callable

from devices.speller.alphabet import Language
from devices.speller.language.mixture import mixture
from devices.speller.language.model import LanguageModel

MODELS: dict[str, Callable[[Language], LanguageModel]] = {"builtin": mixture}
"""What builds each model for a language, by the name that `speller.model` takes."""
