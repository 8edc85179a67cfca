"""From the hauls, the other sheets and the settings of `diet` to its estimates and tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.geo.earth import middle_longitude
from crabwise.core.geo.shapes import shift_longitudes
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.inputs import (
    frequencies,
    match_measured_prey,
    match_year,
    name_key,
)
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.predation.area import PredatorSurvey, estimate_predator_biomass
from crabwise.core.predation.comparisons import PreySexRatio, PreyWidthSample, compare_sex_ratios
from crabwise.core.predation.diet import AnnualDiet, DietOptions, estimate_diet, summarise_diets
from crabwise.core.predation.occurrence import OccurrenceCounts, OccurrenceModel, fit_occurrence
from crabwise.core.predation.shares import PreyShare
from crabwise.core.predation.stomachs import StomachHauls, size_group_codes
from crabwise.core.stats.estimate import Estimate


@dataclass(frozen=True)
class DietFindings:
    diets: Sequence[AnnualDiet]
    overall: PreyShare
    # Tonnes of predators by size group, for each of those years.
    biomass: Sequence[Estimate[Floats]]
    occurrence: OccurrenceModel
    width_samples: Sequence[PreyWidthSample]
    # By year, where any prey were sexed.
    sex_ratios: Mapping[float, PreySexRatio]
    # By the name of each year, and of each size group that has stomachs.
    years: Mapping[str, PreyShare]
    sizes: Mapping[str, PreyShare]
    # The kinds in the stomachs that count as the prey.
    kinds: Sequence[str]

    @property
    def by_squares(self) -> bool:
        return not all(np.isnan(diet.squares).all() for diet in self.diets)


def analyse_diet(
    hauls: StomachHauls, sheets: Mapping[str, SheetData], settings: DietSettings
) -> Steps[DietFindings]:
    outline = shift_longitudes(settings.area, middle_longitude(hauls.points[:, 0]))
    options = DietOptions(
        settings.averaging, settings.occurrence_base, outline, settings.replicates, settings.seed
    )

    def estimate_year(year_hauls: StomachHauls) -> tuple[AnnualDiet, Estimate[Floats]]:
        diet = estimate_diet(year_hauls, options)
        survey = _predator_survey(sheets["predator_catches"], sheets["predator_sizes"], diet.year)
        return diet, estimate_predator_biomass(
            survey, diet.area, settings.breaks, settings.predator_b
        )

    estimates = yield from map_steps(estimate_year, hauls.split_by_year())
    diets, biomass = zip(*estimates, strict=True)
    eaten, surveyed, years = sheets["prey_sizes"], sheets["survey_sizes"], [d.year for d in diets]
    summary = summarise_diets(diets)
    sizes = zip(settings.group_names, summary.by_size, strict=True)
    return DietFindings(
        diets,
        summary.overall,
        biomass,
        fit_occurrence(_occurrence_counts(diets, settings.group_names)),
        _width_samples(eaten, surveyed, years, settings),
        _sex_ratios(eaten, surveyed, years, settings.prey),
        dict(zip(map(format_year, years), summary.by_year, strict=True)),
        {name: share for name, share in sizes if share.hauls},
        _find_kinds(sheets["stomachs"], settings.prey),
    )


def _find_kinds(stomachs: SheetData, ticked: Sequence[str]) -> list[str]:
    """Not a tick that only spells another differently, or that is only among the measured prey."""
    known = set(map(name_key, set(stomachs.every_row["prey"].tolist())))
    kinds = {name_key(name): name for name in reversed(ticked) if name_key(name) in known}
    return [name for name in ticked if name in kinds.values()] or [ticked[0]]


def _predator_survey(catches: SheetData, sizes: SheetData, year: float) -> PredatorSurvey:
    hauls, measured = match_year(catches, year), match_year(sizes, year)
    points = np.column_stack([catches["longitude"], catches["latitude"]])
    lengths, counts = sizes["predator_length"][measured], frequencies(sizes)[measured]
    return PredatorSurvey(points[hauls], catches["cpue"][hauls], lengths, counts)


def _occurrence_counts(diets: Sequence[AnnualDiet], groups: Sequence[str]) -> OccurrenceCounts:
    labels = {
        "year": np.array([format_year(diet.year) for diet in diets], object).repeat(len(groups)),
        "size_group": np.tile(np.array(groups, object), len(diets)),
    }
    hits = np.concatenate([diet.hauls.totals.with_prey.sum(axis=0) for diet in diets])
    trials = np.concatenate([diet.occurrence_trials for diet in diets])
    return OccurrenceCounts(labels, hits, trials).select(trials > 0)


def _width_samples(
    eaten: SheetData, surveyed: SheetData, years: Sequence[float], settings: DietSettings
) -> list[PreyWidthSample]:
    is_prey, lengths = match_measured_prey(eaten, settings.prey), eaten["predator_length"]
    group = size_group_codes(lengths, settings.breaks)
    sources = [
        *((name, eaten, is_prey & (group == at)) for at, name in enumerate(settings.group_names)),
        ("", eaten, is_prey & np.isnan(lengths)),
        ("", surveyed, frequencies(surveyed) > 0),
    ]
    return [
        PreyWidthSample(year, name, data is surveyed, data["width"][rows], frequencies(data)[rows])
        for year in years
        for name, data, any_year in sources
        if (rows := any_year & match_year(data, year)).any()
    ]


def _sex_ratios(
    eaten: SheetData, surveyed: SheetData, years: Sequence[float], names: Sequence[str]
) -> dict[float, PreySexRatio]:
    def count(data: SheetData, sexes: Array, year: float) -> Floats:
        counts = frequencies(data) * match_year(data, year)
        return np.array([counts[sexes == sex].sum() for sex in ("female", "male")])

    sexes = np.where(eaten["sex"] == "", eaten["noaa_sex"], eaten["sex"])
    sexes[~match_measured_prey(eaten, names)] = ""
    return {
        year: compare_sex_ratios(counts, count(surveyed, surveyed["sex"], year))
        for year in years
        if (counts := count(eaten, sexes, year)).any()
    }
