"""The declaration of `habitat-choice`."""

from dataclasses import replace

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.methods.settlement.choice import figures, tables, wording
from crabwise.core.methods.settlement.choice.inputs import (
    chosen_scenario,
    is_papers_design,
    observed_from,
    scenarios_from,
    sort_results,
    start_simulation,
)
from crabwise.core.methods.settlement.choice.settings import HabitatChoiceSettings
from crabwise.core.methods.settlement.sheets import COUNTS, PATCHES
from crabwise.core.methods.settlement.study import SETTLEMENT_STUDY
from crabwise.core.methods.settlement.wording import assumptions_warning
from crabwise.core.methods.shared import references
from crabwise.core.settlement.field_comparison import ObservedSettlement, rank_scenarios
from crabwise.core.settlement.simulation import PUBLISHED_RHOS, ChoiceResults


def compute(inputs: Inputs[HabitatChoiceSettings]) -> Steps[Result]:
    observed, timer = observed_from(inputs.sheets["counts"]), StepTimer(0.02)
    first_grid = min(len(scenarios_from(inputs.settings)), 2 * len(PUBLISHED_RHOS))
    shown, partial = None, None
    for fraction, results in start_simulation(inputs.sheets["patches"], inputs.settings):
        if timer.is_due():
            # Not before the first grid is whole, or its panels and colours would jump about.
            if results is not shown and len(results) >= first_grid:
                shown, partial = results, _present(results, observed, inputs)
            yield Progress(fraction, partial)
    return _present(results, observed, inputs)


def _present(
    results: ChoiceResults,
    observed: ObservedSettlement | None,
    inputs: Inputs[HabitatChoiceSettings],
) -> Result:
    settings, chosen = inputs.settings, chosen_scenario(inputs.settings)
    ranks = rank_scenarios(observed, results) if observed else []
    results = sort_results(results, chosen)
    is_unchanged = is_papers_design(inputs.sheets["patches"], settings)
    return Result(
        wording.answer(chosen, results[chosen], ranks),
        tables.scenario_row(chosen, results[chosen]),
        tables.tables(results, ranks),
        figures.figures(results, chosen, observed),
        [assumptions_warning(settings.life), *wording.warnings(results, observed, is_unchanged)],
    )


METHOD = Method(
    name="habitat-choice",
    assumptions="Settlers arrive one by one, judge each patch by its fitness at that moment, and "
    "stay. A scenario that fits the field counts is one explanation, not the only one.",
    procedure="Settlers were simulated choosing among patches one at a time by their expected "
    "fitness (Donahue 2006). Each replicate was analysed by Poisson regression of settlers on "
    "adults, and coefficients are medians over the replicates.",
    references=(references.DONAHUE,),
    compute=compute,
    study=SETTLEMENT_STUDY,
    sheets=(
        replace(
            COUNTS,
            required=False,
            guide="Press Run. To see which explanation fits your own counts, enter them here.",
        ),
        PATCHES,
    ),
    settings_type=HabitatChoiceSettings,
    values=(*tables.SLOPE, *tables.CURVATURE, tables.OCCUPIED, tables.REPLICATES),
    tables=(tables.PAPER, tables.SCENARIOS, tables.FIELD),
    figures=figures.TITLES,
    example=Example("Simulated data", {"counts": "simulated-counts.csv"}),
    long=True,
)
