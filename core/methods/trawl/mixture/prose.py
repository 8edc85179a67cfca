"""What a report's Methods say of `mixture`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    NEW_PARAGRAPH,
    Definition,
    Detail,
    ProseContext,
    count_and_name,
    distinct_labels,
    format_range,
    format_value,
    format_values,
)
from crabwise.core.common.text import join_words
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.methods.trawl import prose
from crabwise.core.methods.trawl.mixture.inputs import LengthRecords
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.trawl.mixture.model import CURVE_PARAMETERS
from crabwise.core.trawl.mixture.year_classes import LengthSample

AIM = (
    "We set out to separate the lengths into year-classes by fitting a mixture of distributions "
    "(Macdonald and Pitcher 1979)."
)
_FAMILIES = {"normal": "normal", "lognormal": "log-normal", "gamma": "gamma"}
_SPREADS = {
    "free": "each with its own standard deviation",
    "equal": "with one standard deviation for all",
    "cv": "with standard deviations proportional to their means",
}
_EDGES = {"upper_edges": "upper", "lower_edges": "lower"}
_FIXED = ("share at {}", "mean at {} mm", "standard deviation at {} mm")


def describe_data(inputs: Inputs[MixtureSettings], context: ProseContext) -> Iterator[str]:
    lengths, specimens = inputs.sheets["lengths"], inputs.sheets["specimens"]
    if not len(lengths) and len(inputs.sheets["hauls"]):
        yield from prose.describe_survey(inputs.sheets, context)
        return
    data, group = (lengths, "group") if len(lengths) else (specimens, "survey")
    animals, measure = context.count(prose.count_measured(data)), context.measure or "length"
    if edge := _EDGES.get(inputs.settings.lengths_are):
        yield (
            f"The data were {animals}, counted in classes of {measure} given by their {edge} edges."
        )
    else:
        sizes = format_range(data["length"][(data["count"] != 0) | (data["count"] == 0).all()])
        yield f"The data were measurements of the {measure} of {animals} ({sizes} mm)."
    if len(distinct_labels(data[group])) > 1:
        yield f"They were in {count_and_name(data[group], group)}."


def _describe_samples(
    records: LengthRecords,
    samples: Sequence[LengthSample],
    settings: MixtureSettings,
    context: ProseContext,
) -> Iterator[str]:
    if len({sample.group for sample in samples}) > 1:
        noun = "group" if records.sheet == "lengths" else "survey"
        yield Definition(f"Each {noun} was fitted separately.")
    if len(set(records.sex) - {""}) > 1:
        yield Definition(
            f"The sexes were fitted {'separately' if settings.sexes == 'apart' else 'together'}."
        )
    if records.series and settings.weighting == "catch":
        yield (
            f"Each measured {context.animal} was weighted by the number in the stock that it "
            "stood for, from its haul's density and stratum, and only hauls in the survey's mean "
            "were used."
        )
    elif not np.array_equal(records.abundance, records.measured):
        yield Definition(f"Each measured {context.animal} was weighted by its raising factor.")
    elif records.series:
        yield f"The {context.animals} were taken as measured, without weighting by the catch."
    if settings.lengths_are == "measurements":
        widths = format_range(sample.classes.width for sample in samples if sample.classes)
        sentence = f"Lengths were grouped in classes of {widths} mm."
        yield sentence if settings.class_width else Detail(sentence)
    if strays := sum(records.measured[sample.strays].sum() for sample in samples):
        yield Definition(
            f"We left out any {context.animals} that lay alone or in pairs so far from all the "
            "others that the fit could not explain them."
        )
        yield Detail(f"That removed {context.count(strays)}.")


def _describe_model(samples: Sequence[LengthSample], settings: MixtureSettings) -> Iterator[str]:
    if settings.components or settings.modes:
        count = max(sample.fit.model.components for sample in samples if sample.fit)
        yield f"We set the number of year-classes beforehand, at {count}."
    else:
        yield "We chose the number of year-classes by the Bayesian information criterion (BIC)."
    if settings.modes and not any(sample.selection.ignored_modes for sample in samples):
        yield f"The fit started from the modes that we gave ({format_values(settings.modes)} mm)."
    if settings.means == "growth" and any(
        sample.fit and sample.fit.model.components > CURVE_PARAMETERS for sample in samples
    ):
        yield Definition(
            "The means of four or more year-classes were held to a von Bertalanffy curve, a year "
            "apart."
        )
    for number, *values in settings.fixed:
        held = [words.format(format_value(v)) for words, v in zip(_FIXED, values, strict=True) if v]
        if held and number:
            yield f"For year-class {format_value(number)} we held the {join_words(held)}."
    yield (
        "Standard errors came from the expected information and the number measured, and 95 % "
        "confidence intervals used Student's t for means and the logit scale for shares."
    )
    if any(sample.hauls for sample in samples):
        yield Definition(
            "Where a jackknife over hauls gave a wider interval, we used that instead. It also "
            "gave errors for the biomass of each sex's year-classes, and for comparing the sexes."
        )


def _describe_biomass(
    records: LengthRecords, group_count: int, settings: MixtureSettings, context: ProseContext
) -> Iterator[str]:
    yield (
        "A year-class's share of the biomass was in proportion to its number times its mean weight "
        "(Roa and Bahamonde 1993)."
    )
    yield from prose.describe_weights(records.weight_curves, settings.survey, context)
    if settings.biomass_t is not None and group_count == 1:
        yield (
            f"We took the total biomass to be {format_value(settings.biomass_t)} t, without error."
        )
    elif (series := records.series) and series.has_area:
        yield (
            "The total was the survey's swept-area biomass, and a year-class's normal 95 % "
            "interval joined the survey's error with the fit's."
        )
        yield from prose.describe_design(series, context)


def describe_procedure(
    records: LengthRecords,
    samples: Sequence[LengthSample],
    growth: VonBertalanffy | None,
    settings: MixtureSettings,
    context: ProseContext,
) -> Iterator[str]:
    yield (
        "We separated the lengths into year-classes by maximum likelihood for grouped data "
        f"(Macdonald and Pitcher 1979), as a mixture of {_FAMILIES[settings.family]} "
        f"distributions, {_SPREADS[settings.spread]}."
    )
    yield from _describe_samples(records, samples, settings, context)
    yield from _describe_model(samples, settings)
    if growth:
        yield (
            "We turned mean lengths into ages with a von Bertalanffy curve (L∞ = "
            f"{format_value(settings.growth.l_infinity)} mm, k = "
            f"{format_value(settings.growth.k)} per year, t₀ = {format_value(settings.growth.t0)} "
            "years)."
        )
        yield from context.credit({"l_infinity": "L∞", "k": "k", "t0": "t₀"}, prose.PUBLISHED)
    else:
        yield "No ages were assigned, since the growth curve available did not suit these lengths."
    yield NEW_PARAGRAPH
    yield from _describe_biomass(records, len({s.group for s in samples}), settings, context)
    yield (
        f"The method assumes that the {context.animals}, or their hauls, were a random sample, and "
        "that each year-class has one mode of length; old year-classes overlap, so the last may "
        "hold several."
    )
