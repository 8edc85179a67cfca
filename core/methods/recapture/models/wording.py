"""Models, effects and rates in words."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import (
    format_percent,
    format_significant,
    join_words,
    lower_first,
    upper_first,
)
from crabwise.core.methods.recapture.models.effects import EffectCurve, best_with, list_curves
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.recapture.models.model_set import Effect
from crabwise.core.recapture.models.terms import BEHAVIOUR, FLAGS, GROUP, STATE, TREND, Model
from crabwise.core.stats.design import Factor
from crabwise.core.stats.estimate import Estimate

# With more levels than this, only the highest and the lowest are named.
_MOST_NAMED = 5


def label_model(model: Model) -> str:
    return f"{model.name}, {model.variant}" if model.variant else model.name


def describe_model(fitted: Fitted, model: Model) -> str:
    """`survival by sex and occasion, capture by size plus effort`."""
    parts = []
    for rate, formula in model.formulas.items():
        terms = " plus ".join(" and ".join(map(fitted.word, term)) for term in formula)
        noun = fitted.words.nouns[rate]
        if not (model.variant and rate in fitted.words.optional):
            parts.append(f"{noun} by {terms}" if terms else f"constant {noun}")
    return ", ".join(filter(None, [*parts, model.variant]))


def best_model_sentence(fitted: Fitted) -> str:
    model, count = describe_model(fitted, fitted.best.model), len(fitted.models.ranked)
    if count == 1:
        return f"One model was fitted: {model}."
    weight = "over 99" if fitted.best.weight > 0.99 else format_percent(fitted.best.weight)
    return f"The best of {count} models ({model}) has {weight} % of the weight."


def direction_of(fitted: Fitted, effect: Effect) -> int:
    """The sign of a measurement's or a flag's slope. 0 for a label, or where it has several."""
    fit = best_with(fitted, effect).fit
    design = fit.likelihood.designs[effect.rate]
    own = [at for at, (term, _, _) in enumerate(design.columns) if effect.variable in term]
    is_label = isinstance(design.design.variables[effect.variable], Factor)
    if len(own) != 1 or (is_label and effect.variable not in FLAGS):
        return 0
    return int(np.sign(np.nan_to_num(fit.coefficients[fit.likelihood.slices[effect.rate]][own[0]])))


def _describe_effect(fitted: Fitted, effect: Effect) -> str:
    noun, sign = fitted.words.nouns[effect.rate], direction_of(fitted, effect)
    if not sign:
        return f"{noun} differing by {fitted.word(effect.variable)}"
    if effect.variable in FLAGS:
        return f"{'higher' if sign > 0 else 'lower'} {noun} {fitted.words.flagged[effect.variable]}"
    along = "over time" if effect.variable == TREND else f"with {fitted.word(effect.variable)}"
    return f"{noun} {'rising' if sign > 0 else 'falling'} {along}"


def support_sentence(fitted: Fitted) -> str:
    """Which of the effects that were compared have support."""
    tested = [
        each
        for each in fitted.effects
        if math.isfinite(each.advantage) and (each.rate, each.variable) != ("gamma", STATE)
    ]
    supported = join_words((_describe_effect(fitted, e) for e in tested if e.is_supported), 12)
    if not tested:
        return ""
    if pair := [_describe_effect(fitted, each) for each in fitted.models.interchangeable]:
        either = f"The data need either {pair[0]} or {pair[1]}, but cannot tell which."
        return f"The data support {supported}. {either}" if supported else either
    if not supported:
        return "None of the effects that were tried has clear support."
    if all(each.is_supported for each in tested):
        return f"The data support {supported}."
    rates = join_words(dict.fromkeys(fitted.words.nouns[e.rate] for e in tested), joint="or")
    return f"The data support {supported}, and no other effect on {rates} that was tried."


def format_rate(field: Field, rate: Estimate[float], brief: bool = True) -> str:
    if field.form == "share" and math.isnan(rate.low) and abs(rate.value - 0.5) > 0.495:
        return f"about {100 * rate.value:.0f} %"
    return format_quantity(field, rate, brief=brief)


def name_levels(fitted: Fitted, variable: str) -> list[str]:
    """A code would be read as part of the estimate: "for sex 1", not "for 1"."""
    word = fitted.word(variable)
    is_code = [
        (len(name) < 3 and (variable == STATE or name.isdecimal())) or name.isdecimal()
        for name in fitted.levels(variable)
    ]
    return [
        f"{word} {n}" if own else n for n, own in zip(fitted.levels(variable), is_code, strict=True)
    ]


def list_levels(field: Field, names: Sequence[str], rates: Estimate[Floats], brief: bool) -> str:
    """The highest first."""
    known = [at for at, value in enumerate(rates.value) if math.isfinite(value)]
    ranked = sorted(known, key=lambda at: -rates.value[at])
    named = ranked if len(ranked) <= _MOST_NAMED else [ranked[0], ranked[-1]]
    return join_words(
        f"{format_rate(field, rates.at(at), brief or at != named[0])} for {names[at]}"
        for at in named
    )


def rate_sentences(
    fitted: Fitted, output: str, is_first: bool = True, subject: str = ""
) -> Iterator[str]:
    """Its mean; its means by site, group or label; and how it differs for flagged animals."""
    field, rates = fitted.field(output), fitted.family.outputs[output].rates
    by_level, subject = fitted.level_means[output], subject or field.label
    compared = {
        variable: (own.means, own.contrast, name_levels(fitted, variable))
        for variable, own in by_level.items()
        if own.contrast and variable not in FLAGS
        if variable in (GROUP, STATE) or fitted.is_supported(variable, *rates)
    }
    if not any(contrast.is_significant for _, contrast, _ in compared.values()):
        yield f"{subject} was {format_rate(field, fitted.means[output], not is_first)}."
        is_first = False
    for means, contrast, names in sorted(
        compared.values(), key=lambda own: not own[1].is_significant
    ):
        levels = list_levels(field, names, means, brief=not is_first)
        if contrast.is_significant:
            yield f"{subject} was {levels}."
            higher, lower = names[contrast.highest], names[contrast.lowest]
            yield f"It was clearly higher for {higher} than for {lower}."
        else:
            yield f"It was {levels}, with no clear difference."
        is_first = False
    yield from flag_sentences(fitted, output)
    yield from effect_sentences(fitted, output)


def name_values(curve: EffectCurve, x: Floats) -> list[str]:
    if isinstance(curve.variable, Factor):
        return [curve.variable.levels[code] for code in x.tolist()]
    return [f"{own:g}" if own.is_integer() else format_significant(own) for own in x.tolist()]


def effect_sentences(fitted: Fitted, output: str) -> Iterator[str]:
    """How large the supported effects on this output are."""
    for curve in list_curves(fitted):
        if curve.output == output and curve.is_supported and curve.effect.variable != TREND:
            x, word = curve.quoted, fitted.word(curve.effect.variable)
            names = [f"{word} {name}" for name in name_values(curve, x)]
            if levels := list_levels(fitted.field(output), names, curve.at(x), brief=True):
                yield f"{fitted.field(output).label} was {levels}."


def flag_sentences(fitted: Fitted, output: str) -> Iterator[str]:
    field, rates = fitted.field(output), fitted.family.outputs[output].rates
    for flag in FLAGS:
        own = fitted.level_means[output].get(flag)
        if own and fitted.is_supported(flag, *rates) and math.isfinite(own.means.value[1]):
            when, rate = (
                upper_first(fitted.words.flagged[flag]),
                format_rate(field, own.means.at(1)),
            )
            if flag == BEHAVIOUR or output != "survival":
                yield f"{when} it was {rate} instead."
            else:
                yield (
                    f"{when} it was {rate} instead, which may be animals passing through or "
                    "deaths from tagging."
                )


def capture_sentences(fitted: Fitted) -> Iterator[str]:
    if math.isfinite((capture := fitted.means["capture"]).value):
        rate = format_rate(fitted.field("capture"), capture)
        yield f"The chance of capture on an occasion averaged {rate}."
        yield from flag_sentences(fitted, "capture")
        yield from effect_sentences(fitted, "capture")


def rate_estimates(fitted: Fitted, *outputs: str) -> list[KeyEstimate]:
    """The means of these, and then those of the first for each group, site or label."""
    main, by_level = fitted.field(outputs[0]), fitted.level_means[outputs[0]]
    estimates = [
        KeyEstimate(fitted.field(n), fitted.means[n]) for n in outputs if n in fitted.means
    ]
    estimates += [
        KeyEstimate(main, own.means.at(at), name)
        for variable, own in by_level.items()
        if variable not in FLAGS
        for at, name in enumerate(fitted.levels(variable))
    ]
    unique = {(each.field.name, each.of): each for each in reversed(estimates)}
    return [
        e for e in estimates if math.isfinite(e.estimate.value) and unique[e.field.name, e.of] is e
    ]


def name_output(fitted: Fitted, output: str) -> str:
    """For the middle of a sentence."""
    return lower_first(fitted.field(output).label)


def group_numbers_sentence(fitted: Fitted, field: Field, numbers: Estimate[Floats]) -> str:
    """`numbers` are for the whole, and then for each group. Blank without groups."""
    if len(numbers.value) < 2 or not np.isfinite(numbers.value[1:]).any():
        return ""
    groups = list_levels(replace(field, unit=" "), name_levels(fitted, GROUP), numbers[1:], True)
    return " ".join(f"By {fitted.word(GROUP)}, that was {groups}.".split())


def number_estimates(fitted: Fitted, field: Field, numbers: Estimate[Floats]) -> list[KeyEstimate]:
    names = ["", *fitted.study.captures.groups][: len(numbers.value)]
    every = (KeyEstimate(field, numbers.at(at), name) for at, name in enumerate(names))
    return [each for each in every if math.isfinite(each.estimate.value)]
