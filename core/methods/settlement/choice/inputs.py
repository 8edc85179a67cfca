"""From the sheets and the settings of `habitat-choice` to its simulation."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.errors import InputError
from crabwise.core.methods.settlement.choice.settings import RULES, HabitatChoiceSettings
from crabwise.core.methods.settlement.inputs import habitat_from, is_control, life_from
from crabwise.core.methods.settlement.settings import HabitatSettings, LifeSettings
from crabwise.core.settlement.field_comparison import ObservedSettlement, keep_settled_pulses
from crabwise.core.settlement.simulation import (
    PUBLISHED_RHOS,
    ChoiceResults,
    ChoiceScenario,
    simulate_choice,
)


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


def start_simulation(
    patches: SheetData, settings: HabitatChoiceSettings
) -> Iterator[tuple[float, ChoiceResults]]:
    if len(patches) and len(set(patches["adults"])) < 3:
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


def observed_from(counts: SheetData) -> ObservedSettlement | None:
    """Without open controls, and with colonisers counted as adults."""
    adults, rows = counts["adults"] + np.nan_to_num(counts["colonisers"]), ~is_control(counts)
    return keep_settled_pulses(adults[rows], counts["settlers"][rows], counts["pulse"][rows])


def is_papers_design(patches: SheetData, settings: HabitatChoiceSettings) -> bool:
    design = (HabitatChoiceSettings.settlers, *LifeSettings.declared, *HabitatSettings.declared)
    return not len(patches) and all(settings.value_of(each) == each.default for each in design)
