"""The declaration of `habitat-choice`."""

from dataclasses import replace
from functools import partial

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.methods.settlement.choice import figures, notes, prose, tables, wording
from crabwise.core.methods.settlement.choice.inputs import (
    FieldCounts,
    chosen_scenario,
    compare,
    field_counts,
    is_quality_known,
    patches_from,
    scenarios_from,
    sort_results,
    start_simulation,
)
from crabwise.core.methods.settlement.choice.settings import HabitatChoiceSettings
from crabwise.core.methods.settlement.sheets import COUNTS, PATCHES
from crabwise.core.methods.settlement.study import SETTLEMENT_STUDY
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import PORCELAIN_CRAB
from crabwise.core.settlement.simulation import PUBLISHED_RHOS, ChoiceResults


def compute(inputs: Inputs[HabitatChoiceSettings]) -> Steps[Result]:
    settings, field, timer = inputs.settings, field_counts(inputs.sheets["counts"]), StepTimer(0.02)
    patches = patches_from(inputs, field)
    first_grid = min(len(scenarios_from(settings)), 2 * len(PUBLISHED_RHOS))
    shown, partial = None, None
    for fraction, results in start_simulation(patches, settings):
        if timer.is_due():
            # Not before the first grid is whole, or its panels and colours would jump about.
            if results is not shown and len(results) >= first_grid:
                shown, partial = results, _present(results, field, patches, settings)
            yield Progress(fraction, partial)
    return _present(results, field, patches, settings)


def _present(
    results: ChoiceResults, field: FieldCounts, patches: SheetData, settings: HabitatChoiceSettings
) -> Result:
    chosen, has_counts = chosen_scenario(settings), bool(len(field.adults))
    comparison = compare(field, results) if settings.compare and has_counts else None
    ranks, results = comparison.ranks if comparison else (), sort_results(results, chosen)
    nearest = [tables.nearest_estimate(results, rank.scenario) for rank in ranks[:1]]
    unused = {
        "counts": not (settings.compare or settings.use_plots),
        "patches": settings.use_plots and has_counts,
    }
    return Result(
        wording.answer(chosen, results[chosen], ranks, is_quality_known(patches, settings)),
        tables.scenario_row(chosen, results[chosen]),
        tables.tables(results, ranks),
        figures.figures(results, chosen, comparison),
        list(notes.notes(results, comparison, patches, settings)),
        [*nearest, *tables.key_estimates(results[chosen])],
        unused_settings=() if any(scenario.allee for scenario in results) else ("beta_ratio",),
        unused_sheets=[name for name, is_unused in unused.items() if is_unused],
        main_figure="scenario" if len(results) == 1 else "",
        main_table="field" if ranks else "scenarios",
        procedure=partial(prose.describe_procedure, results, comparison, patches, settings),
    )


METHOD = Method(
    name="habitat-choice",
    assumptions="Settlers arrive one by one, judge each patch by its fitness at that moment, and "
    "stay. A scenario that fits the counts is one explanation, not the only one.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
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
    common_settings=(
        *("scenarios", "compare", "allee", "rho"),
        *("kappa", "gamma", "delta", "l0", "a_settler", "a_adult", "beta_ratio", "beta_length"),
        *("days", "settler_weight", "quality_sd"),
    ),
    next_steps=(
        NextStep("See what a patch is worth (fitness)", "fitness"),
        NextStep("Fit the counts (Settlers against adults)", "settlement-counts"),
    ),
    values=(*tables.SLOPE, *tables.CURVATURE, tables.OCCUPIED, tables.REPLICATES),
    tables=(tables.PAPER, tables.SCENARIOS, tables.FIELD, tables.TERMS),
    figures=figures.TITLES,
    report_figures=("grid",),
    data_series=figures.DATA_SERIES,
    example=Example(
        "Simulated data", {"counts": "simulated-counts.csv"}, species={"subject": PORCELAIN_CRAB}
    ),
    long=True,
)
