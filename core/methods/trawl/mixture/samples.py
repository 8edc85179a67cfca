"""From the records of animals to each group's fitted year-classes, with their ages and biomass."""

from collections.abc import Sequence

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, rescale_progress
from crabwise.core.common.text import natural_sort_key
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.methods.trawl.mixture.inputs import LengthRecords
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.methods.trawl.settings import GrowthSettings
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import factorize, group_rows
from crabwise.core.trawl.mixture.length_classes import (
    LengthClasses,
    LengthGrid,
    choose_grid,
    classes_from_edges,
    classes_from_measurements,
)
from crabwise.core.trawl.mixture.selection import (
    FEWEST_ANIMALS,
    ConstraintConflict,
    MixtureSelection,
    select_mixture,
)
from crabwise.core.trawl.mixture.strays import find_lonely, is_unexplained
from crabwise.core.trawl.mixture.uncertainty import haul_variation
from crabwise.core.trawl.mixture.year_classes import (
    AgeComposition,
    LengthSample,
    age_composition,
    has_outgrown,
)

# From a group and a sex to its rows.
_SampleRows = dict[tuple[str, ...], Ints]
_SEX_ORDER = ("male", "female", "unknown", "")
_CONFLICTS = {
    "no_such_component": "Year-class {number:g} is held fixed, but there are {components}.",
    "out_of_range": "Fixed values must be more than 0, and shares must add up to 1.",
    "mean_on_curve": "Means cannot be both fixed and on a growth curve.",
}


def fit_samples(records: LengthRecords, settings: MixtureSettings) -> Steps[list[LengthSample]]:
    """A sample for each group and sex, in the order of their names."""
    sexes = np.full(len(records.sex), "", object)
    if settings.sexes == "apart" and np.isin(records.sex, ("male", "female")).any():
        sexes = np.where(records.sex == "", "unknown", records.sex)
    found = group_rows([records.group, sexes], len(sexes))
    keys = sorted(found, key=lambda key: (natural_sort_key(key[0]), _SEX_ORDER.index(key[1])))
    rows_of = {key: found[key] for key in keys}
    lonely = _find_lonely_rows(records, rows_of)
    if not lonely.any():
        return (yield from _fit_without(lonely, records, rows_of, settings))
    samples = yield from rescale_progress(_fit_without(lonely, records, rows_of, settings), 0, 0.7)
    strays, groups = np.zeros(len(lonely), bool), samples_by_group(samples)
    for sample in samples:
        fits = [sample.fit] if sample.fit else [s.fit for s in groups[sample.group] if s.fit]
        strays[sample.strays] = is_unexplained(records.length[sample.strays], fits)
    return (yield from rescale_progress(_fit_without(strays, records, rows_of, settings), 0.7, 1))


def _find_lonely_rows(records: LengthRecords, rows_of: _SampleRows) -> Mask:
    """A sample that is too small to show which animals are lonely is judged by its whole group."""
    lonely = np.zeros(len(records.length), bool)
    for (group, _), rows in rows_of.items():
        judged = rows
        if records.measured[rows].sum() <= FEWEST_ANIMALS:
            judged = np.concatenate(
                [rows, *(r for k, r in rows_of.items() if k[0] == group and r is not rows)]
            )
        lonely[rows] = find_lonely(records.length[judged], records.measured[judged])[: len(rows)]
    return lonely


def _fit_without(
    left_out: Mask, records: LengthRecords, rows_of: _SampleRows, settings: MixtureSettings
) -> Steps[list[LengthSample]]:
    is_measured, upper = (settings.lengths_are == kind for kind in ("measurements", "upper_edges"))
    # Each group has its own classes, so that adding another survey cannot change its fit. One wild
    # length would stretch them.
    grids = {
        group: choose_grid(records.length[kept_rows], settings.class_width)
        for (group,), rows in group_rows([records.group], len(left_out)).items()
        if is_measured and len(kept_rows := rows[~left_out[rows]])
    }
    samples = []
    for at, ((group, sex), rows) in enumerate(rows_of.items()):
        kept, strays, length = ~left_out[rows], rows[left_out[rows]], records.length[rows]
        abundance, measured = records.abundance[rows] * kept, records.measured[rows] * kept
        if (total := float(abundance.sum())) <= 0:
            samples.append(LengthSample(group, sex, None, 0, MixtureSelection(), None, strays))
            continue
        counts, grid = abundance * measured.sum() / total, grids.get(group)
        classes = _count_classes(length, counts, measured, grid, upper)
        steps = select_mixture(classes, settings.constraints, settings.components, settings.modes)
        found = yield from rescale_progress(steps, at / len(rows_of), (at + 1) / len(rows_of))
        if isinstance(found, ConstraintConflict):
            message = _CONFLICTS[found.kind]
            raise InputError(message.format(number=found.number, components=found.components))
        hauls = None
        if (fit := found.fit) and records.haul is not None:
            size_class = fit.classes.locate(length, upper)
            # Numbered within the whole group, so that the sexes can be compared haul by haul.
            in_group = np.flatnonzero(records.group == group)
            haul = factorize(records.haul[in_group])
            own = haul[in_group.searchsorted(rows)]
            hauls = haul_variation(fit, own, size_class, counts, int(haul.max()) + 1)
        samples.append(LengthSample(group, sex, classes, total, found, hauls, strays))
    return samples


def _count_classes(
    length: Floats, counts: Floats, measured: Floats, grid: LengthGrid | None, upper_edges: bool
) -> LengthClasses:
    if grid:
        return classes_from_measurements(length, counts, measured, grid)
    if not (classes := classes_from_edges(length, counts, measured, upper_edges)):
        raise InputError("A table of classes needs at least two edges.")
    return classes


def samples_by_group(samples: Sequence[LengthSample]) -> dict[str, list[LengthSample]]:
    groups: dict[str, list[LengthSample]] = {}
    for sample in samples:
        groups.setdefault(sample.group, []).append(sample)
    return groups


def choose_growth(
    samples: Sequence[LengthSample], settings: MixtureSettings
) -> VonBertalanffy | None:
    """None if it would age no year-class, or is the default and plainly another species'."""
    curve, fits = settings.growth.curve, [sample.fit for sample in samples if sample.fit]
    if all(fit.means.min() >= curve.l_infinity for fit in fits):
        return None
    is_default = curve.l_infinity == GrowthSettings().l_infinity
    return None if is_default and has_outgrown(fits, curve) else curve


def split_biomass(
    records: LengthRecords,
    samples: Sequence[LengthSample],
    growth: VonBertalanffy | None,
    settings: MixtureSettings,
) -> list[AgeComposition]:
    """For each group that has a fit. A typed biomass only serves where there is one group."""
    groups, tonnes = samples_by_group(samples), {}
    if settings.biomass_t is not None and len(groups) == 1:
        tonnes = dict.fromkeys(groups, Estimate(settings.biomass_t))
    elif series := records.series:
        tonnes = {each.name: each.estimate(series.catches.kg / 1000) for each in series.surveys}
    compositions = (
        age_composition(members, growth, records.weight_curves, tonnes.get(group, Estimate(np.nan)))
        for group, members in groups.items()
    )
    return [composition for composition in compositions if composition]
