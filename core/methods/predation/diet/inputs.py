"""From the hauls, the other sheets and the settings of `diet` to one prey's estimates and tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats
from crabwise.core.common.steps import Progress, Steps, chain_steps, rescale_progress
from crabwise.core.geo.earth import middle_longitude
from crabwise.core.geo.shapes import Rings, shift_longitudes
from crabwise.core.methods.predation.diet.prey_names import FollowedPrey
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.size_inputs import MeasuredAnimals
from crabwise.core.methods.predation.inputs import frequencies, match_year, name_key
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.predation.area import (
    AreaOptions,
    ConsumptionArea,
    PredatorSurvey,
    estimate_predator_biomass,
    find_area,
)
from crabwise.core.predation.comparisons import (
    PreySexRatio,
    PreyWidthSample,
    PreyWidthTest,
    compare_widths,
)
from crabwise.core.predation.diet import AnnualDiet, DietOptions, estimate_diet, summarise_diets
from crabwise.core.predation.haul_tests import FEWEST_TO_TEST
from crabwise.core.predation.occurrence import (
    HaulCounts,
    OccurrenceCounts,
    OccurrenceModel,
    fit_occurrence,
)
from crabwise.core.predation.shares import PreyShare
from crabwise.core.predation.stomachs import StomachHauls
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums


@dataclass(frozen=True)
class DietFindings:
    """Of one prey."""

    prey: FollowedPrey
    hauls: StomachHauls
    diets: Sequence[AnnualDiet]
    overall: PreyShare
    # Tonnes of predators by size group, for each of those years.
    biomass: Sequence[Estimate[Floats]]
    # Taking the stomachs as independent, and allowing for their hauls.
    occurrence: OccurrenceModel
    occurrence_by_haul: OccurrenceModel
    width_samples: Sequence[PreyWidthSample]
    width_tests: Sequence[PreyWidthTest]
    # By year, where any prey were sexed: as independent animals, and allowing for hauls.
    sex_ratios: Mapping[float, tuple[PreySexRatio, PreySexRatio | None]]
    # By the name of each year, and of each size group that has stomachs.
    years: Mapping[str, PreyShare]
    sizes: Mapping[str, PreyShare]

    @property
    def by_squares(self) -> bool:
        return not all(np.isnan(diet.squares).all() for diet in self.diets)

    @property
    def own_areas(self) -> dict[float, ConsumptionArea]:
        """Those that the user drew, by year."""
        return {d.year: d.area for d in self.diets if d.area and d.area.options.outline}


def analyse_diet(
    prey: FollowedPrey,
    hauls: StomachHauls,
    sheets: Mapping[str, SheetData],
    measured: MeasuredAnimals,
    settings: DietSettings,
) -> Steps[DietFindings]:
    middle = middle_longitude(hauls.points[:, 0])
    options = DietOptions(
        settings.averaging, settings.occurrence_base, settings.replicates, settings.seed
    )

    def estimate_year(year_hauls: StomachHauls) -> Steps[tuple[AnnualDiet, Estimate[Floats]]]:
        year = float(year_hauls.year[0])
        survey = _predator_survey(sheets["predator_catches"], sheets["predator_sizes"], year)
        outline = shift_longitudes(_find_own_area(prey, year, settings), middle)
        area = find_area(
            year_hauls,
            survey.points,
            AreaOptions(settings.area_rule, settings.longest_side_km, outline),
        )
        biomass = estimate_predator_biomass(survey, area, settings.breaks, settings.predator_b)
        return (yield from estimate_diet(year_hauls, area, options)), biomass

    estimates = yield from rescale_progress(
        chain_steps(estimate_year, hauls.split_by_year()), 0, 0.8
    )
    diets, biomass = zip(*estimates, strict=True)
    summary, counts = summarise_diets(diets), _occurrence_counts(diets, settings.group_names)
    yield Progress(0.8)
    occurrence = yield from rescale_progress(fit_occurrence(counts.ignoring_hauls()), 0.8, 0.8)
    by_haul = OccurrenceModel()
    if len(hauls.year) >= FEWEST_TO_TEST:
        by_haul = yield from rescale_progress(fit_occurrence(counts), 0.8, 0.9)
    samples = measured.width_samples(prey)
    width_tests = yield from rescale_progress(compare_widths(samples, settings.seed), 0.9, 1)
    sizes = zip(settings.group_names, summary.by_size, strict=True)
    return DietFindings(
        prey,
        hauls,
        diets,
        summary.overall,
        biomass,
        occurrence,
        by_haul,
        samples,
        width_tests,
        measured.sex_ratios(prey),
        {format_year(d.year): share for d, share in zip(diets, summary.by_year, strict=True)},
        {name: share for name, share in sizes if share.hauls},
    )


def list_area_labels(prey: FollowedPrey, year: float) -> list[str]:
    """What the user's area for a prey in a year may be saved under. The earlier ones win."""
    names = [prey.name, format_year(year)]
    return [", ".join(filter(None, names)), *filter(None, names[::-1])]


def _find_own_area(prey: FollowedPrey, year: float, settings: DietSettings) -> Rings:
    # A drag saves under the very label, and must win over another spelling from a file.
    exact, alike = dict(settings.areas), {name_key(label): rings for label, rings in settings.areas}
    found = (exact.get(each) or alike.get(name_key(each)) for each in list_area_labels(prey, year))
    return next(filter(None, found), settings.area)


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
    hits = np.concatenate([diet.hauls.totals.with_prey for diet in diets]).ravel()
    trials = np.concatenate([diet.occurrence_trials for diet in diets]).ravel()
    year = np.arange(len(diets)).repeat([len(diet.occurrence_trials) for diet in diets])
    haul, group = np.divmod(np.arange(len(hits)), len(groups))
    cell = year[haul] * len(groups) + group
    totals = group_sums(cell, hits), group_sums(cell, trials)
    counts = OccurrenceCounts(labels, *totals, HaulCounts(haul, cell, hits, trials))
    return counts.select(counts.trials > 0)
