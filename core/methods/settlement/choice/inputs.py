"""From the sheets and the settings of `habitat-choice` to its simulation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.errors import InputError
from crabwise.core.methods.settlement.choice.settings import RULES, HabitatChoiceSettings
from crabwise.core.methods.settlement.inputs import habitat_from, is_control, life_from
from crabwise.core.methods.settlement.settings import HabitatSettings, LifeSettings
from crabwise.core.settlement.field_comparison import (
    ObservedSettlement,
    Overlap,
    ScenarioRank,
    find_overlap,
    keep_settled_pulses,
    rank_scenarios,
    spread_evenly,
)
from crabwise.core.settlement.simulation import (
    PUBLISHED_RHOS,
    ChoiceResults,
    ChoiceScenario,
    simulate_choice,
)

_LEAST_DENSITIES = 3


@dataclass(frozen=True, eq=False)
class FieldCounts:
    """Without open controls, and with colonisers counted as adults."""

    adults: Floats
    settlers: Floats
    pulse: Array
    # Those that have enough settlers to compare.
    observed: ObservedSettlement | None
    sheet: SheetData


def chosen_scenario(settings: HabitatChoiceSettings) -> ChoiceScenario:
    allee, predators_vary = settings.allee == "yes", settings.varies == "predators"
    return ChoiceScenario(allee, settings.rho, settings.rule, predators_vary)


def scenarios_from(settings: HabitatChoiceSettings) -> list[ChoiceScenario]:
    """The chosen one comes first."""
    chosen = chosen_scenario(settings)
    families = [] if settings.scenarios == "one" else [chosen.family]
    if settings.scenarios == "all":
        families = [*((rule, False) for rule in RULES), ("best", True)]
    grid = product(families, (False, True), PUBLISHED_RHOS)
    others = (ChoiceScenario(allee, rho, *family) for family, allee, rho in grid)
    return list(dict.fromkeys([chosen, *others]))


def plot_adults(field: FieldCounts, settings: HabitatChoiceSettings) -> Floats | None:
    """The adults of patches like the counted plots. None if there are too few densities."""
    adults = field.observed.adults if field.observed else field.adults
    spread = spread_evenly(adults, settings.habitat.patches)
    return spread if len(set(spread)) >= _LEAST_DENSITIES else None


def patches_from(inputs: Inputs[HabitatChoiceSettings], field: FieldCounts) -> SheetData:
    if not (inputs.settings.use_plots and len(field.adults)):
        return inputs.sheets["patches"]
    if (adults := plot_adults(field, inputs.settings)) is None:
        raise InputError("To be the patches, your plots need three different numbers of adults.")
    blank = np.full(len(adults), np.nan)
    return SheetData.from_columns({"adults": adults, "kappa": blank, "predators": blank})


def is_quality_known(patches: SheetData, settings: HabitatChoiceSettings) -> bool:
    """Whether the user gave every patch's quality, so that ρ plays no part."""
    varying = {"predators" if s.predators_vary else "kappa" for s in scenarios_from(settings)}
    return bool(len(patches)) and not any(np.isnan(patches[name]).any() for name in varying)


def start_simulation(
    patches: SheetData, settings: HabitatChoiceSettings
) -> Iterator[tuple[float, ChoiceResults]]:
    if len(patches) and len(set(patches["adults"])) < _LEAST_DENSITIES:
        raise InputError("Your patches need at least three different numbers of adults.")
    return simulate_choice(
        life_from(settings.life),
        habitat_from(patches, settings.habitat, settings.life),
        scenarios_from(settings),
        settlers=settings.settlers,
        replicates=settings.replicates,
        seed=settings.seed,
    )


def sort_results(results: ChoiceResults, chosen: ChoiceScenario) -> ChoiceResults:
    """In the order of showing, with the chosen scenario's family first."""

    def key(scenario: ChoiceScenario) -> tuple[float, ...]:
        is_other, rule = scenario.family != chosen.family, list(RULES).index(scenario.rule)
        return is_other, scenario.predators_vary, rule, not scenario.allee, scenario.rho

    return {scenario: results[scenario] for scenario in sorted(results, key=key)}


def field_counts(counts: SheetData) -> FieldCounts:
    rows = ~is_control(counts)
    adults = counts["adults"] + np.nan_to_num(counts["colonisers"])
    columns = adults[rows], counts["settlers"][rows], counts["pulse"][rows]
    return FieldCounts(*columns, keep_settled_pulses(*columns) if rows.any() else None, counts)


@dataclass(frozen=True, eq=False)
class Comparison:
    field: FieldCounts
    # None if there are too few settlers to compare.
    overlap: Overlap | None
    # Best first, and empty unless the counts can be compared.
    ranks: Sequence[ScenarioRank] = ()


def compare(field: FieldCounts, results: ChoiceResults) -> Comparison:
    if not field.observed:
        return Comparison(field, None)
    overlap = find_overlap(field.observed, next(iter(results.values())))
    ranks = [] if overlap.mismatch else rank_scenarios(field.observed, results)
    return Comparison(field, overlap, ranks)


def is_papers_design(patches: SheetData, settings: HabitatChoiceSettings) -> bool:
    design = (HabitatChoiceSettings.settlers, *LifeSettings.declared, *HabitatSettings.declared)
    return not len(patches) and all(settings.value_of(each) == each.default for each in design)
