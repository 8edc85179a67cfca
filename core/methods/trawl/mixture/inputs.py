"""From a sheet of lengths, or a survey's specimens, to each group's fitted year-classes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, rescale_progress
from crabwise.core.common.text import natural_sort_key
from crabwise.core.life_history.size_weight import WeightCurves
from crabwise.core.methods.trawl.catch_inputs import read_weight_curves
from crabwise.core.methods.trawl.inputs import SurveySeries, read_surveys
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_rows
from crabwise.core.trawl.mixture.length_classes import (
    LengthClasses,
    LengthGrid,
    choose_grid,
    classes_from_edges,
    classes_from_measurements,
)
from crabwise.core.trawl.mixture.selection import (
    ConstraintConflict,
    MixtureSelection,
    select_mixture,
)
from crabwise.core.trawl.mixture.year_classes import AgeComposition, LengthSample, age_composition
from crabwise.core.trawl.survey import raise_to_stock

_SEX_ORDER = ("male", "female", "unknown", "")
_CONFLICTS = {
    "no_such_component": "Year-class {number:g} is held fixed, but there are {components}.",
    "out_of_range": "Fixed values must be more than 0, and shares must add up to 1.",
    "mean_on_curve": "Means cannot be both fixed and on a growth curve.",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class LengthRecords:
    """A value for each row of animals."""

    group: Array
    sex: Array
    length: Floats
    weight_g: Floats
    measured: Floats
    # What the row counts for in the stock.
    abundance: Floats
    weight_curves: WeightCurves
    # The surveys that they come from, if there are hauls.
    series: SurveySeries | None = None


def read_lengths(
    sheets: Mapping[str, SheetData], settings: MixtureSettings
) -> Steps[LengthRecords]:
    lengths, specimens = sheets["lengths"], sheets["specimens"]
    if not len(lengths) and not len(specimens):
        raise InputError("Enter lengths, or a survey's specimens.")
    by_catch = settings.weighting == "catch"
    if not len(lengths) and len(sheets["hauls"]):
        series = yield from read_surveys(sheets, settings.survey)
        return _survey_lengths(series, by_catch)
    data, group = (lengths, "group") if len(lengths) else (specimens, "survey")
    measured = np.nan_to_num(data["count"], nan=1)
    raising = np.nan_to_num(data["raising"], nan=1) if by_catch and data is specimens else 1
    return LengthRecords(
        group=data[group],
        sex=data["sex"],
        length=data["length"],
        weight_g=data["weight_g"],
        measured=measured,
        abundance=measured * raising,
        weight_curves=read_weight_curves(data.columns, settings.survey),
    )


def _survey_lengths(series: SurveySeries, by_catch: bool) -> LengthRecords:
    catches, specimens = series.catches, series.catches.specimens
    if not len(specimens.haul):
        raise InputError("No specimen belongs to any of the hauls that are used.")
    abundance = raise_to_stock(catches, series.surveys) if by_catch else specimens.measured
    return LengthRecords(
        group=catches.hauls.survey[specimens.haul],
        sex=specimens.sex,
        length=specimens.length,
        weight_g=specimens.weight_g,
        measured=specimens.measured * (abundance > 0),
        abundance=abundance,
        weight_curves=catches.weight_curves,
        series=series,
    )


def fit_samples(records: LengthRecords, settings: MixtureSettings) -> Steps[list[LengthSample]]:
    """A sample for each group and sex, in the order of their names."""
    sexes = np.full(len(records.sex), "", object)
    if settings.sexes == "apart" and np.isin(records.sex, ("male", "female")).any():
        sexes = np.where(records.sex == "", "unknown", records.sex)
    is_measured = settings.lengths_are == "measurements"
    grid = choose_grid(records.length, settings.class_width) if is_measured else None
    rows_of, samples = group_rows([records.group, sexes], len(sexes)), []
    keys = sorted(rows_of, key=lambda key: (natural_sort_key(key[0]), _SEX_ORDER.index(key[1])))
    for at, (group, sex) in enumerate(keys):
        rows, classes, selection = rows_of[group, sex], None, MixtureSelection()
        if (abundance := float(records.abundance[rows].sum())) > 0:
            classes = _count_classes(records, rows, grid, settings.lengths_are == "upper_edges")
            steps = select_mixture(
                classes, settings.constraints, settings.components, settings.modes
            )
            found = yield from rescale_progress(steps, at / len(keys), (at + 1) / len(keys))
            if isinstance(found, ConstraintConflict):
                message = _CONFLICTS[found.kind]
                raise InputError(message.format(number=found.number, components=found.components))
            selection = found
        samples.append(LengthSample(group, sex, classes, abundance, selection))
    return samples


def _count_classes(
    records: LengthRecords, rows: Ints, grid: LengthGrid | None, upper_edges: bool
) -> LengthClasses:
    length, abundance = records.length[rows], records.abundance[rows]
    counts = abundance * records.measured[rows].sum() / abundance.sum()
    if grid:
        return classes_from_measurements(length, counts, grid)
    if not (classes := classes_from_edges(length, counts, upper_edges)):
        raise InputError("A table of classes needs at least two edges.")
    return classes


def samples_by_group(samples: Sequence[LengthSample]) -> dict[str, list[LengthSample]]:
    groups: dict[str, list[LengthSample]] = {}
    for sample in samples:
        groups.setdefault(sample.group, []).append(sample)
    return groups


def split_biomass(
    records: LengthRecords, samples: Sequence[LengthSample], settings: MixtureSettings
) -> list[AgeComposition]:
    """For each group that has a fit. A typed biomass only serves where there is one group."""
    groups, tonnes = samples_by_group(samples), {}
    if settings.biomass_t and len(groups) == 1:
        tonnes = dict.fromkeys(groups, Estimate(settings.biomass_t))
    elif series := records.series:
        tonnes = {each.name: each.estimate(series.catches.kg / 1000) for each in series.surveys}
    growth, curves = settings.growth.curve, records.weight_curves
    compositions = (
        age_composition(members, growth, curves, tonnes.get(group, Estimate(np.nan)))
        for group, members in groups.items()
    )
    return [composition for composition in compositions if composition]
