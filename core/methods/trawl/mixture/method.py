"""The declaration of `mixture`, and its result."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Offer, Result
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import Field
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import count_of, format_significant, join_words, with_subject
from crabwise.core.methods.shared import references
from crabwise.core.methods.trawl.mixture import figures, tables
from crabwise.core.methods.trawl.mixture.choosing import Chosen, choose
from crabwise.core.methods.trawl.mixture.fitting import Fit
from crabwise.core.methods.trawl.mixture.samples import Animals, Sample, animals_of, samples_of
from crabwise.core.methods.trawl.mixture.settings import GROWTH, LENGTHS, SETTINGS
from crabwise.core.methods.trawl.mixture.year_classes import Rows, components_of
from crabwise.core.methods.trawl.settings import EXAMPLE_FILES
from crabwise.core.methods.trawl.sheets import HAULS, SPECIMENS, STRATA
from crabwise.core.methods.trawl.study import TRAWL_SURVEY
from crabwise.core.stats.lines import welch

_TOLD = 3


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    settings, animals = inputs.settings, (yield from animals_of(inputs))
    samples, warnings, tried = samples_of(animals, settings), list(animals.warnings), Rows()
    groups: dict[str, list[tuple[Sample, Fit | None]]] = {}
    for at, sample in enumerate(samples):
        chosen = Chosen(None, [], ["it is empty, so it was not fitted."])
        if sample.classes:
            chosen = yield from choose(sample.classes, settings, at / len(samples))
        groups.setdefault(sample.group, []).append((sample, chosen.fit))
        warnings += [
            with_subject(sample.name * (len(samples) > 1), each) for each in chosen.warnings
        ]
        tried += [_goodness(sample, fit, fit is chosen.fit) for fit in chosen.tried]

    components, ages = Rows(), list[Rows]()
    typed = settings["biomass_t"] if len(groups) == 1 else None
    for name, fits in groups.items():
        biomass = (typed, np.nan) if typed else animals.biomass.get(name, (np.nan, np.nan))
        rows, by_age = components_of(fits, animals.curves, biomass, settings)
        components += rows
        ages += [by_age] * bool(rows)
    shown = [own for own in groups.values() if any(sample.classes for sample, _ in own)]
    drawings = {}
    if shown:
        names = [own[0][0].group for own in shown]
        drawings["lengths"] = LazyFigure.each(figures.histograms, names, shown, settings["modes"])
    if ages:
        drawings["biomass"] = LazyFigure.each(
            figures.by_age, [own[0]["group"] or "" for own in ages], ages
        )
    if any(not np.isnan(row["age"]) for row in components):
        drawings["growth"] = LazyFigure.of(figures.growth_curve, components, settings)
    if animals.curves.fits:
        drawings["length-weight"] = LazyFigure.of(figures.length_weight, animals)

    fitted = [(sample, fit) for own in groups.values() for sample, fit in own if fit]
    values = {
        "deviance": sum(fit.deviance for _, fit in fitted),
        "df": sum(fit.df for _, fit in fitted),
        "n": sum(fit.classes.counts.sum() for _, fit in fitted),
    }
    if len(fitted) == 1:
        values |= {"components": fitted[0][1].model.components, "p": fitted[0][1].p}
    results = [
        tables.COMPONENTS.from_rows(components, "Errors come from the number of animals measured."),
        tables.BY_AGE.from_rows(
            [row for own in ages for row in own],
            "In whole years; averaged over the sexes, if they have as many year-classes.",
        ),
        tables.FITS.from_rows(tried),
        tables.SEXES.from_rows(
            [row for own in groups.values() for row in _sexes(own)], "Welch's t-test."
        ),
        tables.LENGTH_WEIGHT.from_rows(
            list(_length_weight(animals)), "Weight (g) = a·length (mm)ᵇ."
        ),
    ]
    return Result(
        _answer(fitted),
        values if fitted else {},
        results,
        drawings,
        [*warnings, *_cautions(components, animals, len(groups), settings)],
        offers=[Offer("Forget my modes", {"modes": ()})] * bool(settings["modes"]),
    )


def _goodness(sample: Sample, fit: Fit, chosen: bool) -> dict[str, Any]:
    return {
        "group": sample.group or None,
        "sex": sample.sex or None,
        **{"components": fit.model.components, "chosen": chosen, "n": fit.classes.counts.sum()},
        **{"bic": fit.bic, "deviance": fit.deviance, "df": fit.df, "p": fit.p},
        "note": "a year-class collapsed" if fit.is_degenerate else None,
    }


def _sexes(fits: Sequence[tuple[Sample, Fit | None]]) -> Iterator[dict[str, Any]]:
    pair = [(s.classes, fit) for s, fit in fits if s.classes and s.sex in ("male", "female")]
    if len(pair) < 2:
        return
    counts = np.array([classes.counts.sum() for classes, _ in pair])
    means, sds = np.transpose([classes.moments for classes, _ in pair])
    compared = {"All sizes": (means, sds**2 * counts / np.maximum(counts - 1, 1e-9), counts)}
    (_, males), (_, females) = pair
    if males and females and males.model.components == females.model.components > 1:
        for at in range(males.model.components):
            share, means, _ = np.transpose([fit.estimates[:, at] for fit in (males, females)])
            # A fitted mean is less sure than a sample's, since nobody knows who belongs to it.
            errors = np.array([fit.errors[1, at] for fit in (males, females)])
            compared[f"Year-class {at + 1}"] = (means, errors**2 * share * counts, share * counts)
    for name, (means, variances, numbers) in compared.items():
        about = {"group": fits[0][0].group or None, "compared": name}
        yield (
            about
            | {"male_mean": means[0], "female_mean": means[1]}
            | welch(means, variances, numbers)
        )


def _length_weight(animals: Animals) -> Iterator[dict[str, Any]]:
    for sex, line in animals.curves.fits.items():
        row = {
            "sex": sex,
            "n": line.n,
            "a": np.exp(min(line.intercept, 700)),
            "r_squared": line.r**2,
        }
        low, high = line.slope_interval
        yield row | {"b": line.slope, "b_low": low, "b_high": high, "b_se": line.slope_se}


def _answer(fitted: Sequence[tuple[Sample, Fit]]) -> str:
    def one(sample: Sample, fit: Fit) -> str:
        means = join_words(map(format_significant, fit.estimates[1]), most=10)
        found = f"{count_of(fit.model.components, 'year-class')}, at {means} mm"
        return f"{sample.name}: {found}." if sample.name != "All" else f"The lengths show {found}."

    if not fitted:
        return "There are too few lengths to fit."
    more = f" The table has {len(fitted) - 2} more groups." if len(fitted) > _TOLD else ""
    return " ".join(one(*pair) for pair in (fitted[-2:] if more else fitted)) + more


def _cautions(
    components: Rows, animals: Animals, groups: int, settings: Mapping[str, Any]
) -> Iterator[str]:
    if not components:
        return
    if all(settings[setting.name] == setting.default for setting in GROWTH):
        yield "Ages come from the squat lobster's growth curve. For another species, enter its own."
    if any(np.isnan(row["age"]) for row in components):
        yield f"A mean at or above the final length of {settings['l_infinity']:g} mm has no age."
    if animals.curves.is_relative:
        yield "No animal was weighed, so shares of biomass take weight as a power of length."
    if settings["biomass_t"] and groups > 1:
        yield (
            "One biomass cannot be split among several groups. Filter to the group that it is for."
        )
    if animals.biomass:
        yield (
            "Animals in one haul tend to be alike, so the errors of means and shares are too small."
        )


def _procedure(settings: Mapping[str, Any]) -> str:
    number = "set beforehand" if settings["components"] or settings["modes"] else "chosen by BIC"
    return (
        "Length frequencies were separated into year-classes by maximum likelihood for grouped "
        "data (Macdonald and Pitcher 1979), and ages were assigned from a von Bertalanffy curve as "
        f"by Roa and Bahamonde (1993). The number of year-classes was {number}. Standard errors "
        "take the animals to be a random sample."
    )


METHOD = Method(
    name="mixture",
    question="Which year-classes are there?",
    title="Length–frequency mixture",
    assumptions="Each year-class has a bell-shaped spread of lengths, and the animals are a random "
    "sample. Old classes overlap, so the last is usually several together.",
    procedure=_procedure,
    references=(references.MACDONALD, references.ROA),
    compute=compute,
    study=TRAWL_SURVEY,
    sheets=(LENGTHS, SPECIMENS, replace(HAULS, required=False), STRATA),
    settings_type=untyped(SETTINGS),
    values=(
        Field("components", "Year-classes", "exact"),
        *(tables.DEVIANCE, tables.DF, tables.P),
        Field("n", "Measured", "animals"),
    ),
    tables=(tables.COMPONENTS, tables.BY_AGE, tables.FITS, tables.SEXES, tables.LENGTH_WEIGHT),
    figures={
        "lengths": "Lengths and year-classes",
        "biomass": "Biomass by year-class",
        "growth": "Ages on the growth curve",
        "length-weight": "Length and weight",
    },
    example=Example("Simulated data", EXAMPLE_FILES),
)
