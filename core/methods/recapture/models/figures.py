"""The figures that the model methods share: rates in time, effects, and the models' weights."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    Axis,
    Bars,
    Figure,
    Mark,
    Panel,
    Sample,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import join_words, upper_first
from crabwise.core.methods.recapture.captures.figures import count_captures
from crabwise.core.methods.recapture.models.effects import EffectCurve, best_with, list_curves
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.models.rate_tables import name_profiles
from crabwise.core.methods.recapture.models.study import Study
from crabwise.core.methods.recapture.models.wording import (
    describe_model,
    label_model,
    name_output,
    name_values,
)
from crabwise.core.recapture.models.terms import GROUP, TREND
from crabwise.core.stats.estimate import Estimate

EFFECT_TITLE = {"effects": "What the rates depend on"}
WEIGHTS_TITLE = {"weights": "Support for each model"}
_MODELS_DRAWN, _LEAST_WEIGHT, _SMALL_CHANCE = 6, 0.005, 0.5
_NO_BAR = " A point without a bar is not certain: its interval could not be worked out."


def sample_of(study: Study) -> Sample:
    if study.years is None:
        return count_captures(study.captures)
    return Sample(round(study.variables.animals.sum()), "tag")


def rate_axis(fitted: Fitted, output: str, rates: Estimate[Floats]) -> Axis:
    """A chance runs to 1, unless that would flatten it."""
    field = fitted.field(output)
    is_whole = field.form == "share" and (np.fmax(rates.value, rates.high) > _SMALL_CHANCE).any()
    return Axis(field.header, range=(0, 1 if is_whole else None))


def padded_timeline(study: Study) -> tuple[Axis, Floats]:
    axis, x = study.timeline
    margin = 0.03 * np.ptp(x) + 0.2 * np.diff(x).min()
    return (
        replace(axis, range=(x[0] - margin, x[-1] + margin)) if axis.range[0] is None else axis
    ), x


def dodged_marks(
    x: Floats, room: float, by_name: dict[str, Estimate[Floats]], series: str
) -> list[Mark]:
    """Estimates of several groups side by side, within `room` of each x."""
    count = len(by_name)
    return [
        mark
        for at, (name, estimates) in enumerate(by_name.items())
        for mark in estimate_marks(
            x + (at - (count - 1) / 2) * 0.4 / count * room,
            estimates,
            series=series,
            group=name,
            colour=at,
            label=name or "Estimate",
            keyed=count > 1,
        )
    ]


def shared_figures(fitted: Fitted, outputs: Sequence[str]) -> dict[str, LazyFigure]:
    """`outputs` are those that are drawn against time."""
    predictions, ranked = fitted.predictions, fitted.models.ranked
    subjects: dict[str, Callable[[str], Estimate[Floats]]] = {"Model average": predictions.averaged}
    for at, each in enumerate(ranked):
        subjects.setdefault(
            upper_first(describe_model(fitted, each.model)), partial(predictions.of_model, at)
        )
    drawings = {
        "rates": LazyFigure.each(_rates, list(subjects), list(subjects.items()), fitted, outputs),
    }
    if len(ranked) > 1:
        drawings["weights"] = LazyFigure.of(_weights, fitted)
    if curves := list_curves(fitted):
        effects = (each.effect for each in curves)
        names = [f"{fitted.words.nouns[e.rate]} by {fitted.word(e.variable)}" for e in effects]
        drawings["effects"] = LazyFigure.each(_effect, list(map(upper_first, names)), curves)
    return drawings


def _rates(
    subject: tuple[str, Callable[[str], Estimate[Floats]]], fitted: Fitted, outputs: Sequence[str]
) -> Figure:
    (title, find), (axis, x) = subject, padded_timeline(fitted.study)
    profiles, family, panels, lacks_bar = fitted.predictions.profiles, fitted.family, [], False
    used = {
        v
        for name in outputs
        for m in fitted.models.ranked
        for v in m.model.variables(*family.outputs[name].rates)
    }
    names = name_profiles(fitted, [v for v in profiles.labels if v in used or v == GROUP])
    rows = {name or "": row for row, name in enumerate(names) if profiles.is_plain()[row]}
    for name in outputs:
        output, rates = family.outputs[name], find(name)
        at = (
            x[output.occasions]
            if output.ends is None
            else (x[output.occasions] + x[output.ends]) / 2
        )
        by_name = {label: rates[..., row] for label, row in rows.items()}
        if fitted.study.sites:
            sites = list(enumerate(fitted.study.sites))
            by_name = {
                ", ".join(filter(None, (site, label))): own[:, s]
                for s, site in sites
                for label, own in by_name.items()
            }
        marks = dodged_marks(
            at,
            np.diff(x if output.ends is None else x[[*output.occasions, output.ends[-1]]]).min(),
            by_name,
            "rate",
        )
        panels.append(Panel(name, axis, rate_axis(fitted, name, rates), tuple(marks)))
        lacks_bar |= any(
            (np.isfinite(own.value) & ~(own.high > own.low)).any() for own in by_name.values()
        )
    letters = "abcd" if len(outputs) > 1 else ""
    drawn = [
        f"({letters[at]}) {name_output(fitted, n)}" if letters else name_output(fitted, n)
        for at, n in enumerate(outputs)
    ]
    caption = (
        f"{fitted.words.title} estimates of {join_words(drawn)}. Error bars are 95 % intervals."
    )
    if "survival" in outputs:
        caption += " Leaving for good counts as death."
    for flag in profiles.flags:
        caption += f" The rates {fitted.words.flagged[flag]} are not shown."
    return Figure(
        stack_panels(panels),
        title=title,
        caption=caption + _NO_BAR * lacks_bar,
        sample=sample_of(fitted.study),
    )


def _effect(curve: EffectCurve) -> Figure:
    fitted, effect, output, x = curve.fitted, curve.effect, curve.output, curve.span
    best, captures, rates = best_with(fitted, effect), fitted.study.captures, curve.at(x)
    if effect.variable == TREND:
        unit = "year" if fitted.study.years is not None else captures.unit
        label = f"Time from the start ({unit}s)"
    else:
        label = fitted.study.variables.headers[effect.variable]
    axis, own = Axis(label), fitted.field(output).label
    if curve.is_continuous:
        marks = estimate_marks(x, rates, "curve", series="effect", label=own)
    else:
        axis = category_axis(label, name_values(curve, x))
        marks = estimate_marks(np.arange(float(len(x))), rates, series="effect", label=own)
    is_trait = effect.variable in fitted.family.encounters.traits
    sentences = [
        f"{fitted.field(output).label} against {fitted.word(effect.variable)}"
        f"{' at first capture' * is_trait}, with 95 % limits, from the best model that has the "
        f"effect ({describe_model(fitted, best.model)}).",
        "Other effects are averaged over." * (len(best.model.variables(effect.rate)) > 1),
        "The data do not clearly support this effect." * (not curve.is_supported),
    ]
    panel = Panel("main", axis, rate_axis(fitted, output, rates), tuple(marks))
    return Figure(
        (panel,), caption=" ".join(filter(None, sentences)), sample=sample_of(fitted.study)
    )


def wrap_model(label: str) -> str:
    """With a line for each rate and each further term, as a category."""
    return re.sub(r"\)(?=\w)", ") \n", label).replace("), ", "), \n").replace("+", " \n+")


def _weights(fitted: Fitted) -> Figure:
    best = fitted.models.ranked[:_MODELS_DRAWN]
    best = best[: max(sum(each.weight > _LEAST_WEIGHT for each in best) + 1, 2)]
    weights = np.array([each.weight for each in best])
    bars = Bars(np.arange(float(len(best))), weights, series="weight", label="Weight")
    axis = category_axis("Model", [wrap_model(label_model(each.model)) for each in best])
    panel = Panel("main", axis, Axis("Akaike weight", range=(0, 1)), (bars,))
    caption = (
        f"Akaike weights of the best {fitted.words.title} models. Here {fitted.words.key}; each is "
        "constant (.), or varies by occasion (t), by group (g) or by what is named."
    )
    return Figure((panel,), caption=caption, sample=sample_of(fitted.study))


def numbers_figure(
    study: Study,
    axis: Axis,
    x: Floats,
    panels: Mapping[str, tuple[str, Estimate[Floats]]],
    caption: str,
) -> Figure:
    """By each panel's name: its label, and numbers of shape (1 + groups, len(x))."""
    drawn = []
    for name, (label, numbers) in panels.items():
        groups = study.captures.groups if len(numbers.value) > 1 else []
        by_name = {own: numbers[at] for at, own in enumerate(groups, 1)} or {"": numbers[0]}
        marks = dodged_marks(x, np.diff(x).min(), by_name, name)
        # One vague interval must not flatten all the estimates.
        values, highs = (
            np.nan_to_num(own[bool(groups) :]).max() for own in (numbers.value, numbers.high)
        )
        top = 3 * float(values) if highs > 3 * values > 0 else None
        drawn.append(Panel(name, axis, Axis(label, range=(0, top)), tuple(marks)))
    return Figure(stack_panels(drawn), caption=caption, sample=sample_of(study))
