"""The speller's suggestions, built from the settings and from what the person has written."""

from collections.abc import Callable, Collection

from bci_online.errors import InputError, suggest
from bci_online.extras import how_to_install
from devices.speller.completing import Completing
from devices.speller.language.catalogue import MODELS
from devices.speller.language.mixture import Mixture
from devices.speller.language.model import LanguageModel
from devices.speller.layout import Layout
from devices.speller.predictive import Predictive
from devices.speller.settings import SpellerSettings
from devices.speller.suggest import OwnWords, Suggester
from devices.speller.suggesting import Suggesting
from translation import _


def language_model(settings: SpellerSettings) -> LanguageModel:
    """The one that `speller.model` names."""
    if settings.model not in MODELS:
        raise InputError(_('There is no language model "{}". {}', settings.model, suggest(settings.model, MODELS)))
    return MODELS[settings.model](settings.language)


def shortcomings(model: LanguageModel) -> list[str]:
    """Why the suggestions are poorer than they could be, if they are."""
    if isinstance(model, Mixture) and model.missing:
        return [_("Suggestions would fit the sentence better with the extra `words`. {}", how_to_install("words"))]
    if isinstance(model, Mixture) and model.problem:
        return [_("Suggestions go on without word pairs. Cannot read {}. Install that package again.", model.problem)]
    return []


def suggesting(
    layout: Layout,
    model: LanguageModel,
    own: OwnWords | None = None,
    hidden: Collection[str] = (),
    on_learn: Callable[[OwnWords], None] | None = None,
    learns: bool = True,
) -> Suggesting:
    """The pages of a layout that offers words."""
    settings = layout.settings
    suggester = Suggester(model, settings.language, own, hidden, settings.hide_obscene)
    return (Completing if settings.layout == "keyboard" else Predictive)(layout, suggester, on_learn, learns)
