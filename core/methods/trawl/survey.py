"""The surveys in the sheets, each with its hauls and its ground, ready to estimate any total."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.common.text import join_words, natural_sort_key, quote, with_subject
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.geo.shapes import shift_longitudes
from crabwise.core.methods.trawl import ground
from crabwise.core.methods.trawl.catches import Catches, catches_of
from crabwise.core.methods.trawl.ground import Ground
from crabwise.core.stats.groups import group_rows, group_sums
from crabwise.core.trawl.swept_area import Strata, SurveyEstimate, by_stratum, estimate_total

NO_AREA = (
    "Enter the “Area” in the settings, or the areas of strata, or the positions of at least three "
    "hauls that are not in a line."
)
_UNKNOWN = SurveyEstimate(*[np.nan] * 5)


@dataclass(frozen=True, eq=False)
class Survey:
    """Its methods take an amount for each haul of all the surveys, such as `Catches.kg`."""

    name: str
    catches: Catches
    rows: Ints
    points: Floats
    ground: Ground
    settings: Mapping[str, Any]

    @cached_property
    def status(self) -> Array:
        """For each haul, "yes" if it enters the mean, or else why not."""
        status = np.full(len(self.rows), "yes", object)
        status[self.ground.stratum < 0] = (
            "no stratum" if self.ground.source == "strata" else "outside"
        )
        status[self.catches.hauls["random"][self.rows] == "edge"] = "edge haul"
        status[np.isnan(self.catches.whole_kg[self.rows])] = "no catch entered"
        return status

    @property
    def in_mean(self) -> Mask:
        in_mean: Mask = self.status == "yes"
        return in_mean

    @property
    def hauls_by_stratum(self) -> Floats:
        return group_sums(self.ground.stratum[self.in_mean], None, len(self.ground.areas))

    @property
    def area(self) -> float:
        return float(self.ground.areas[self.hauls_by_stratum > 0].sum())

    def density(self, amounts: Floats) -> Floats:
        density: Floats = (amounts / self.catches.swept)[self.rows] / self.settings["catchability"]
        return density

    def _sample(self, amounts: Floats) -> tuple[Floats, Ints, Floats, Floats]:
        stratum, areas = self.ground.stratum[self.in_mean], self.ground.areas
        covered = self.catches.swept[self.rows][self.in_mean]
        if quadrat := self.settings["quadrat_km2"]:
            covered = np.full(len(stratum), quadrat)
        share = np.minimum(group_sums(stratum, covered, len(areas)) / np.maximum(areas, 1e-12), 1)
        sampled = share * (self.settings["finite"] == "yes")
        return self.density(amounts)[self.in_mean], stratum, areas, sampled

    def strata(self, amounts: Floats) -> Strata:
        return by_stratum(*self._sample(amounts))

    def estimate(self, amounts: Floats) -> SurveyEstimate:
        if not self.in_mean.any():
            is_empty = self.ground.source == "traced" and not (amounts[self.rows] != 0).any()
            return SurveyEstimate(0.0, *[np.nan] * 4) if is_empty else _UNKNOWN
        return estimate_total(
            *self._sample(amounts), self.settings["interval"], self.settings["seed"]
        )

    @property
    def warnings(self) -> list[str]:
        own = (*self.ground.warnings, *self._about_strata())
        return [with_subject(self.name, warning) for warning in own]

    def _about_strata(self) -> Iterator[str]:
        hauls, names = self.hauls_by_stratum, np.array(list(map(quote, self.ground.names)))
        if not hauls.any():
            yield "No random haul with a known catch lies within the area."
        elif hauls.max() == 1:
            yield "One haul has no variance, and no stratum has more, so there is no interval."
        elif (hauls == 1).any():
            yield (
                f"One haul has no variance, so for {join_words(names[hauls == 1])} the total uses the "
                "pooled variance of the other strata."
            )
        if hauls.any() and (hauls == 0).any():
            yield (
                f"There is no haul in {join_words(names[hauls == 0])}, so the total leaves out "
                f"{self.ground.areas[hauls == 0].sum():.6g} km²."
            )


def surveys_of(inputs: Inputs[Any]) -> Steps[tuple[list[Survey], list[str]]]:
    """In the order of their names, with what the user should know of them."""
    hauls, strata, settings = inputs.sheets["hauls"], inputs.sheets["strata"], inputs.settings
    catches = catches_of(hauls, inputs.sheets["specimens"], settings)
    corners = [corner[0] for patch in settings["outline"] for corner in patch[0]]
    middle = middle_longitude(np.append(hauls["longitude"], corners))
    points = np.column_stack([unwrap_longitudes(hauls["longitude"], middle), hauls["latitude"]])
    drawn = shift_longitudes(settings["outline"], middle)

    def survey(group: tuple[tuple[str, ...], Ints]) -> Survey:
        (name,), rows = group
        catch = catches.whole_kg[rows]
        if len(strata):
            own = ground.stratified(name, hauls["stratum"][rows], strata)
        elif not settings["area_km2"] and (
            drawn or ground.traced(points[rows], catch, settings)[0].is_possible
        ):
            own = ground.outlined(points[rows], catch, drawn, settings)
        else:
            own = ground.whole(settings["area_km2"], len(rows))
        return Survey(name, catches, rows, points[rows], own, settings)

    groups = sorted(
        group_rows([hauls["survey"]], len(hauls)).items(), key=lambda g: natural_sort_key(g[0][0])
    )
    surveys = yield from map_steps(survey, groups)
    warnings = [
        *catches.warnings,
        *(warning for each in surveys[::-1] for warning in each.warnings),
    ]
    given = {
        "the strata": len(strata),
        "the area in the settings": settings["area_km2"],
        "your outline": drawn,
    }
    if len(used := [name for name, value in given.items() if value]) > 1:
        warnings.insert(
            0, f"The estimate uses {used[0]}, and not {join_words(used[1:], joint='or')}."
        )
    if not len(strata) and len(set(hauls["stratum"])) > 1:
        warnings.insert(0, "The hauls name strata, but without their areas all are treated as one.")
    if surveys[0].name == "" and len(surveys) > 1:
        warnings.insert(0, "Some hauls name no survey, and were estimated as one of their own.")
    return surveys, warnings


def haul_parts(surveys: Sequence[Survey], by_haul: Mapping[str, Array]) -> list[dict[str, Any]]:
    """Each survey's part of a table with a row for each haul."""
    return [
        {"survey": survey.name or None, "in_mean": survey.status}
        | {name: values[survey.rows] for name, values in by_haul.items()}
        for survey in surveys
    ]


def estimate_fields(name: str, estimate: SurveyEstimate) -> dict[str, float]:
    parts = {"": estimate.total, "_se": estimate.se, "_low": estimate.low, "_high": estimate.high}
    return {name + suffix: value for suffix, value in parts.items()}
