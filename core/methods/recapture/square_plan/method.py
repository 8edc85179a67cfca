"""The declaration of `square-plan`."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.methods.recapture.square_plan import figures, notes, prose, tables, wording
from crabwise.core.methods.recapture.square_plan.inputs import (
    Performances,
    expected_rates,
    list_designs,
)
from crabwise.core.methods.recapture.square_plan.settings import SquarePlanSettings
from crabwise.core.methods.shared import references
from crabwise.core.recapture.square.simulation import (
    DesignPerformance,
    SquareDesign,
    simulate_experiments,
)


def compute(inputs: Inputs[SquarePlanSettings]) -> Steps[Result]:
    settings, count = inputs.settings, inputs.settings.replicates
    expected, designs = expected_rates(settings), list_designs(settings)
    performances, result = {}, None
    for done, design in enumerate(designs):
        experiments = []
        for experiment in simulate_experiments(expected, design, count, settings.seed):
            experiments.append(experiment)
            if len(experiments) % 20 == 0:
                yield Progress((done + len(experiments) / count) / len(designs), result)
        performances[design] = DesignPerformance.mean(experiments)
        result = _result(performances, designs, settings)
        yield Progress((done + 1) / len(designs), result)
    assert result
    return result


def _result(
    performances: Performances, designs: Sequence[SquareDesign], settings: SquarePlanSettings
) -> Result:
    precision, table = settings.precision, tables.designs_table(performances, settings)
    best = next((design for design, p in performances.items() if p.widest <= precision), None)
    return Result(
        wording.answer(performances, best, len(designs), precision),
        tables.design_row(best, performances[best], precision) if best else {},
        [table, tables.shortlist_table(performances, settings)],
        figures.figures(table, designs, precision),
        list(notes.notes(performances, best, len(designs), settings)),
        wording.key_estimates(best) if best else (),
        report_table="shortlist",
        procedure=partial(prose.describe_procedure, len(designs), settings),
    )


def _as_experiment(result: Result, values: Mapping[str, Any]) -> dict[str, Any]:
    """The side and duration of the design that was chosen, or else those of the guesses."""
    design = {name: result.values[name] or values[name] for name in ("side_m", "hours")}
    return design | {"efficiency": values["efficiency"]}


METHOD = Method(
    name="square-plan",
    assumptions="Your guesses are right; all plots share them; death and random movement go on "
    "at steady rates.",
    aim=prose.AIM,
    references=(references.ETHERINGTON,),
    compute=compute,
    long=True,
    settings_type=SquarePlanSettings,
    common_settings=(
        *("mortality", "emigration", "hours", "side_m", "precision"),
        *("sides", "durations", "released", "plots"),
    ),
    next_steps=(
        NextStep("Enter the plots (Square within a square)", "square", settings=_as_experiment),
    ),
    values=tables.DESIGN_FIELDS,
    tables=(tables.DESIGNS, tables.SHORTLIST),
    figures=figures.TITLES,
    report_figures=("width",),
    example=Example("Simulated data", {}, {"mortality": 0.3, "emigration": 0.6, "replicates": 50}),
)
