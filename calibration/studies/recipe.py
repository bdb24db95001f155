"""A recipe: which trials, which pipelines, and how its paper scored them."""

import re
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, PositiveFloat

from bci_online.errors import InputError, suggest
from bci_online.settings.reading import read_yaml, validate
from bci_online.settings.sections import Section
from calibration.studies.candidates import PipelineChoice
from calibration.studies.classifiers import named

FOLDER = Path(__file__).parent / "recipes"
MAX_CANDIDATES = 20_000

Task = Literal["all", "three", "two", "pairs"]
FittedOn = Literal["all", "training", "each-side"]
Words = Annotated[tuple[str, ...], Field(min_length=1)]


class PipelineOptions(Section):
    """Each list holds alternatives, of which a study picks the best."""

    features: Words
    reduce: Words = ("none",)
    classifiers: Words = ("lda",)
    tasks: Annotated[tuple[Task, ...], Field(min_length=1)] = ("all",)
    pooled: bool = False  # one model for all the people
    paper: dict[Task, Annotated[float, Field(ge=0, le=100)]] = Field(default_factory=dict)  # per cent

    @property
    def candidates(self) -> list[PipelineChoice]:
        features = [one for words in self.features for one in _alternatives(words)]
        reductions = [one for words in self.reduce for one in _alternatives(words)]
        classifiers = named(name.lower() for name in self.classifiers)
        if len(features) * len(reductions) * len(classifiers) > MAX_CANDIDATES:
            raise InputError(f"It has over {MAX_CANDIDATES} alternatives. Shorten its lists.")
        return [PipelineChoice(f, r, classifier) for classifier, f, r in product(classifiers, features, reductions)]


class Recipe(Section):
    about: str = ""
    paper_data: str | None = None  # what the figures under `paper` were measured on
    classes: tuple[str, ...] = ()
    three: tuple[str, str, str] | None = None
    two: tuple[str, str] | None = None
    channels: tuple[str, ...] = ()
    band_hz: tuple[PositiveFloat, PositiveFloat] | None = None
    skip_s: float = Field(default=0, ge=0, le=3600)
    length_s: float | None = Field(default=None, gt=0, le=3600)
    scoring: Literal["5-fold", "leave-one-out", "holdout", "runs"] = "5-fold"
    fitted_on: FittedOn = "all"
    pipelines: dict[str, PipelineOptions] = Field(min_length=1)  # the first is the headline, on its first task


def shipped() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.yaml"))


def load_recipe(name: str, changes: Mapping[str, Any] | None = None) -> Recipe:
    """A shipped recipe by its name, or the user's own by its path. `changes` replace its keys."""
    if name.lower() in shipped():
        path = FOLDER / f"{name.lower()}.yaml"
    elif (path := Path(name)).suffix.lower() not in (".yaml", ".yml", ".txt") and (path.suffix or not path.is_file()):
        remedy = f"Name one first: {', '.join(shipped())}" if path.suffix else suggest(name, shipped())
        raise InputError(f'"{name}" is not a recipe or a .yaml file. {remedy}')
    origin = f'the recipe "{name}"'
    content = {key.lower(): value for key, value in read_yaml(path, "recipe").items()}
    # A pipeline's keys at the top of the file hold for every pipeline.
    shared = {key: content.pop(key) for key in PipelineOptions.model_fields if key in content}
    own = content.pop("pipelines", None) or ({"study": {}} if "features" in shared else None)
    if not isinstance(own, dict) or not all(isinstance(keys, dict) for keys in own.values()):
        raise InputError(f'There are no pipelines in {origin}. Add lines such as "features: spectral".')
    pipelines = {}
    for title, keys in own.items():
        where = f'the pipeline "{title}" of {origin}'
        forced = {key: value for key, value in (changes or {}).items() if key in PipelineOptions.model_fields}
        pipeline = validate(PipelineOptions, {**shared, **keys}, where)
        if pipeline.classifiers == ("cnn",):
            # Its features suit nothing else.
            forced.pop("classifiers", None)
        pipeline = validate(PipelineOptions, forced, "the flags", pipeline.model_dump())
        try:
            for candidate in pipeline.candidates:
                candidate.check()
        except InputError as error:
            raise InputError(f"In {where}: {error}") from None
        pipelines[title] = pipeline
    if unknown := [key for key in content if key.replace("-", "_") not in Recipe.model_fields]:
        keys = [*Recipe.model_fields, *PipelineOptions.model_fields]
        raise InputError(f'Unknown setting "{unknown[0]}" in {origin}. {suggest(unknown[0], keys)}')
    recipe = validate(Recipe, content, origin, {"pipelines": pipelines})
    flags = {key: value for key, value in (changes or {}).items() if key not in PipelineOptions.model_fields}
    recipe = validate(Recipe, flags, "the flags", dict(recipe))
    if recipe.band_hz and recipe.band_hz[0] >= recipe.band_hz[1]:
        raise InputError("The band's lower edge must come first, as in 8,30.")
    return recipe


def _alternatives(words: str) -> list[str]:
    """`poincare 1-3` stands for three feature sets, and `pca 2 5` for two reductions."""
    words = " ".join(words.lower().replace("+", " + ").split())
    found = re.fullmatch(r"(?!itd)([a-z]+)((?: \d{1,4}(?:-\d{1,4})?)+)", words)
    if not found:
        return [words]
    spans = [sorted(int(end) for end in span.split("-")) for span in found[2].split()]
    return [f"{found[1]} {number}" for span in spans for number in range(span[0], span[-1] + 1)]
