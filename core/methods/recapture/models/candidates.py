"""From what is ticked, or typed, to the models that are fitted."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import name_items, quote
from crabwise.core.methods.recapture.models.notation import format_model, parse_model
from crabwise.core.methods.recapture.models.settings import TICKS
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.methods.recapture.models.vocabulary import TERM_WORDS, Vocabulary
from crabwise.core.recapture.models.family import Family
from crabwise.core.recapture.models.model_set import (
    MOST_PARAMETERS,
    ModelSet,
    fit_models,
    search_models,
)
from crabwise.core.recapture.models.terms import (
    GROUP,
    SESSION,
    STATE,
    TIME,
    TREND,
    Formula,
    Model,
    expand,
)
from crabwise.core.stats.design import Factor

NEEDS_GROUPS = "A model by group needs two groups or more. Choose the column that holds them."
_MOST_TYPED = 200


@dataclass(frozen=True, eq=False)
class Candidates:
    """The models that were typed; or else each rate's formulas, the simplest first."""

    typed: Sequence[Model] = ()
    choices: Mapping[str, Sequence[Formula]] = field(default_factory=dict)

    def uses(self) -> set[tuple[str, str]]:
        """Each pair of a rate and a variable of it."""
        formulas = [pair for model in self.typed for pair in model.formulas.items()]
        formulas += [(rate, own) for rate, every in self.choices.items() for own in every]
        return {(rate, name) for rate, own in formulas for term in own for name in term}


def read_candidates(
    study: Study,
    words: Vocabulary,
    typed: Sequence[str],
    ticked: Mapping[str, Sequence[str]],
    bases: Mapping[str, Sequence[Formula]] = {},
) -> Candidates:
    """`ticked` is by rate. Its effects are added to each of that rate's `bases`."""
    if len(typed) > _MOST_TYPED:
        raise InputError(f"That is {len(typed)} models, and the most is {_MOST_TYPED}.")
    if typed:
        return Candidates([_read_model(study, words, text) for text in typed])
    read = study.variables
    choices = {}
    for rate, own in ticked.items():
        names = (read.read_term(TICKS[n][0]) if n in TICKS else read.read_column(n) for n in own)
        effects = [name for name in dict.fromkeys(names) if name != GROUP or study.has_groups]
        choices[rate] = _combine(bases.get(rate, [()]), effects, {TREND, SESSION, *read.conditions})
    return Candidates(choices=choices)


def _read_model(study: Study, words: Vocabulary, text: str) -> Model:
    formulas = {
        rate: tuple(tuple(dict.fromkeys(map(study.variables.read_term, term))) for term in formula)
        for rate, formula in parse_model(text, words).items()
    }
    return Model(text, formulas)


def _combine(bases: Sequence[Formula], effects: Sequence[str], of_time: set[str]) -> list[Formula]:
    """Every sum of the effects, and time crossed with the groups or the sites.

    A rate for each occasion leaves nothing for a trend or a condition to explain.
    """
    found: list[Formula] = []
    for count in range(len(effects) + 1):
        for own in combinations(effects, count):
            found += [(*base, *((name,) for name in own)) for base in bases]
            if count == 2 and {GROUP, STATE} & {*own} and {TIME, SESSION} & {*own}:
                found.append((tuple(sorted(own, key=lambda name: name in (TIME, SESSION))),))
    # A tick may name what a base already has.
    distinct: dict[object, Formula] = {}
    for formula in found:
        distinct.setdefault(frozenset(map(frozenset, expand(formula))), formula)
    found = list(distinct.values())
    names = [{name for term in formula for name in term} for formula in found]
    return [f for f, own in zip(found, names, strict=True) if not (TIME in own and own & of_time)]


def _require_allowed(
    family: Family, study: Study, words: Vocabulary, uses: Iterable[tuple[str, str]]
) -> None:
    for symbol, name in sorted(uses):
        rate, noun = family.rates[symbol], words.nouns[symbol]
        if name == GROUP and not study.has_groups:
            raise InputError(NEEDS_GROUPS)
        if name not in (*rate.variables, *rate.flags, *family.encounters.traits):
            meaning = f" ({TERM_WORDS[name]})" if name in TERM_WORDS else ""
            raise InputError(f"In this method, {noun} cannot depend on {quote(name)}{meaning}.")
        if own := family.encounters.conditions.get(name):
            known = own.codes >= 0 if isinstance(own, Factor) else ~np.isnan(own.values)
            is_blank = ~np.asarray(known.reshape(len(known), -1).all(axis=1))
            if len(blank := rate.occasions[is_blank[rate.occasions]] + 1):
                header, places = study.variables.headers[name], name_items("occasion", blank)
                raise InputError(f"{quote(header)} has no value for {places}, which {noun} needs.")


def name_model(formulas: Mapping[str, Formula]) -> Model:
    return Model(format_model(formulas), formulas)


def fit_candidates(
    family: Family,
    study: Study,
    words: Vocabulary,
    candidates: Candidates,
    c_hat: float,
    build: Callable[[Mapping[str, Formula]], Model] = name_model,
) -> Steps[ModelSet]:
    _require_allowed(family, study, words, candidates.uses())
    if candidates.typed:
        models = yield from fit_models(family, candidates.typed, c_hat)
    else:
        models = yield from search_models(family, candidates.choices, build, c_hat)
    if not models.ranked:
        raise InputError(
            f"That model has over {MOST_PARAMETERS} parameters. Use fewer occasions or groups."
        )
    return models
