"""The groups to fit, from a sheet of lengths or from a survey's specimens."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import natural_sort_key
from crabwise.core.methods.trawl.mixture import classes
from crabwise.core.methods.trawl.mixture.classes import Classes
from crabwise.core.methods.trawl.survey import NO_AREA, surveys_of
from crabwise.core.methods.trawl.weights import WeightCurves, weight_curves
from crabwise.core.stats.groups import group_rows

_SEXES = ("male", "female", "unknown", "")


@dataclass(frozen=True, eq=False)
class Animals:
    group: Array
    sex: Array
    length: Floats
    weighed: Floats
    measured: Floats
    # What each row counts for in the stock.
    weight: Floats
    curves: WeightCurves
    # For each group: its biomass, and the standard error of that.
    biomass: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Sample:
    group: str
    sex: str
    # None if no animal counts.
    classes: Classes | None
    weight: float

    @property
    def name(self) -> str:
        sex = {"male": "Males", "female": "Females", "unknown": "Unsexed"}.get(self.sex, "")
        return ", ".join(filter(None, [self.group, sex.lower() if self.group else sex])) or "All"


def animals_of(inputs: Inputs[Any]) -> Steps[Animals]:
    lengths, specimens, settings = (
        inputs.sheets["lengths"],
        inputs.sheets["specimens"],
        inputs.settings,
    )
    if not len(lengths) and not len(specimens):
        raise InputError("Enter lengths, or a survey's specimens.")
    if len(lengths) or not len(inputs.sheets["hauls"]):
        data, group = (lengths, "group") if len(lengths) else (specimens, "survey")
        measured = weight = np.nan_to_num(data["count"], nan=1)
        if not len(lengths) and settings["weighting"] == "catch":
            weight = measured * np.nan_to_num(data["raising"], nan=1)
        own = (data["sex"], data["length"], data["weight_g"])
        both = ["The sheet of lengths was used, and not the survey's specimens."] * bool(
            len(lengths) and len(specimens)
        )
        return Animals(data[group], *own, measured, weight, weight_curves(*own, settings), {}, both)

    surveys, warnings = yield from surveys_of(inputs)
    catches = surveys[0].catches
    # The ground that each haul stands for, over the ground that it swept.
    stands_for, biomass = np.zeros(len(catches.swept)), {}
    for survey in surveys:
        stratum, estimate = (
            survey.ground.stratum[survey.in_mean],
            survey.estimate(catches.kg / 1000),
        )
        areas = np.nan_to_num(survey.ground.areas, nan=1)[stratum]
        stands_for[survey.rows[survey.in_mean]] = areas / survey.hauls_by_stratum[stratum]
        biomass[survey.name] = (estimate.total, estimate.se)
    if not any(survey.ground.source for survey in surveys) and not settings["biomass_t"]:
        warnings.append(f"There is no biomass to split. {NO_AREA}")
    found = catches.specimens
    if not len(found.haul):
        raise InputError("No specimen belongs to any of the hauls that are used.")
    weight = found.raised * (stands_for / catches.swept)[found.haul]
    weight = weight if settings["weighting"] == "catch" else found.measured
    names, measured = catches.hauls["survey"][found.haul], found.measured * (weight > 0)
    own = (found.sex, found.length, found.weighed)
    return Animals(names, *own, measured, weight, catches.weights, biomass, warnings)


def samples_of(animals: Animals, settings: Mapping[str, Any]) -> list[Sample]:
    sex = np.full(len(animals.sex), "", object)
    if settings["sexes"] == "apart" and np.isin(animals.sex, _SEXES[:2]).any():
        sex = np.where(animals.sex == "", "unknown", animals.sex)
    kind, samples = settings["lengths_are"], []
    steps = (
        classes.width_for(animals.length, settings["class_width"])
        if kind == "measurements"
        else None
    )
    groups = group_rows([animals.group, sex], len(sex))
    for key in sorted(groups, key=lambda key: (natural_sort_key(key[0]), _SEXES.index(key[1]))):
        rows = groups[key]
        length, weight, own = animals.length[rows], animals.weight[rows], None
        if weight.sum() > 0:
            counts = weight * animals.measured[rows].sum() / weight.sum()
            own = (
                classes.of_measurements(length[counts > 0], counts[counts > 0], *steps)
                if steps
                else classes.of_edges(length, counts, kind == "upper_edges")
            )
        samples.append(Sample(key[0], key[1], own, float(weight.sum())))
    return samples
