"""The declaration of `habitat-choice`, and its result."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import SEED, Choice, Integer
from crabwise.core.analysis.settings import untyped
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, StepTimer
from crabwise.core.common.text import count_of, format_significant, join_words
from crabwise.core.methods.settlement.choice import figures, tables
from crabwise.core.methods.settlement.choice.field import Field
from crabwise.core.methods.settlement.choice.scenarios import (
    PUBLISHED,
    RHOS,
    Outcome,
    Scenario,
    scenarios_in,
    simulate,
)
from crabwise.core.methods.settlement.choice.settling import RULES
from crabwise.core.methods.settlement.inputs import (
    ALLEE,
    COUNTS,
    HABITAT,
    LIFE,
    PAPER,
    PATCHES,
    RHO,
    four_assumptions,
)
from crabwise.core.methods.settlement.study import SETTLEMENT_STUDY
from crabwise.core.methods.shared import references
from crabwise.core.stats.intervals import TAIL

_TIE = 2
_ALL: Any = (*LIFE, *HABITAT)  # TRANSITION
_PAPERS_DESIGN = ("settlers", *(setting.name for setting in _ALL))


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    own, outcomes, pace = inputs.sheets["patches"], dict[Scenario, Outcome](), StepTimer(0.02)
    if len(own) and len(set(own["adults"])) < 3:
        raise InputError("Your patches need at least three different numbers of adults.")
    field, shown, partial = Field.of(inputs.sheets["counts"]), 0, None
    first_grid = min(len(scenarios_in(inputs.settings)), 2 * len(RHOS))
    for done in simulate(own, inputs.settings, outcomes):
        if pace.is_due():
            runs = sum(len(outcome.runs) for outcome in outcomes.values())
            # Not before the first grid is whole, or its panels and colours would jump about.
            if runs != shown and len(outcomes) >= first_grid:
                shown, partial = runs, _result(dict(outcomes), field, inputs)
            yield Progress(done, partial)
    return _result(outcomes, field, inputs)


def _summary(scenario: Scenario, outcome: Outcome) -> dict[str, Any]:
    row = scenario.named | {"allee": scenario.allee, "rho": scenario.rho}
    row["replicates"] = len(outcome.runs)
    for term, fields in ((1, tables.SLOPE), (2, tables.CURVATURE)):
        median, low, high = np.quantile(outcome.runs[:, term], [0.5, TAIL, 1 - TAIL])
        ends = (low, high) if high > low else (np.nan, np.nan)
        row |= dict(zip((field.name for field in fields), (median, *ends), strict=True))
    return row | {"occupied": np.median(outcome.runs[:, 3])}


def _result(outcomes: dict[Scenario, Outcome], field: Field | None, inputs: Inputs[Any]) -> Result:
    settings, chosen = inputs.settings, next(iter(outcomes))
    order = sorted(
        outcomes,
        key=lambda s: (
            s.family != chosen.family,
            s.predators_vary,
            list(RULES).index(s.rule),
            not s.allee,
            s.rho,
        ),
    )
    rows = {scenario: _summary(scenario, outcomes[scenario]) for scenario in order}
    families: dict[str, dict[Scenario, Outcome]] = {}
    for scenario in order:
        families.setdefault(scenario.family, {})[scenario] = outcomes[scenario]
    beside = [
        rows[scenario] | {"paper_slope": slope, "paper_curvature": curvature}
        for rho, (slope, curvature) in PUBLISHED.items()
        if (scenario := Scenario(True, rho, "best", False)) in rows
    ]
    ranked = list(field.ranked(outcomes)) if field else []
    # What is the same in every row is already in the settings.
    alike: dict[str, Any] = dict.fromkeys(("rule", "varies")) if len(families) == 1 else {}
    spread = "Medians, with the middle 95 % of replicates."
    results = [
        tables.PAPER.from_rows(
            beside, f"The paper ran each once. Ours: {spread[0].lower()}{spread[1:]}"
        ),
        tables.SCENARIOS.from_rows([row | alike for row in rows.values()], spread),
        tables.FIELD.from_rows(
            [row | alike for row in ranked],
            "Each scenario's mean curve is scaled to each pulse's total.",
        ),
    ]
    each = [chosen, *(scenario for scenario in order if scenario != chosen)]
    names = [s.name + f". {s.family}" * (len(families) > 1) for s in each]
    drawings = {
        "grid": LazyFigure.each(figures.grid, list(families), list(families.values()), field),
        "scenario": LazyFigure.each(figures.one_scenario, names, each, outcomes, field),
        "coefficients": LazyFigure.each(
            figures.coefficients, list(families), list(families.values())
        ),
    }
    warnings = [four_assumptions(settings)]
    if beside:
        is_changed = len(inputs.sheets["patches"]) or any(
            settings[n] != METHOD.setting(n).default for n in _PAPERS_DESIGN
        )
        warnings.append(
            "The paper's values are for its own settings, which you have changed."
            if is_changed
            else "With these assumptions the numbers differ from the paper's, though the pattern "
            "is the same. Nothing was tuned to close the gap."
        )
    if field and field.adults.max() > 1.2 * max(
        outcome.by_density[0].max() for outcome in outcomes.values()
    ):
        warnings.append(
            "Some field densities are beyond the simulated ones, where each curve is held level."
        )
    return Result(_answer(rows[chosen], ranked), rows[chosen], results, drawings, warnings)


def _answer(row: Mapping[str, Any], ranked: list[dict[str, Any]]) -> str:
    words = (
        f"{row['scenario']}: over {count_of(row['replicates'], 'replicate')} the median slope is "
        f"{format_significant(row['slope'], 2)}"
    )
    if not np.isnan(row["slope_low"]):
        words += (
            f" (95 % of them from {format_significant(row['slope_low'], 2)} to "
            f"{format_significant(row['slope_high'], 2)})"
        )
    words += f" and the curvature {format_significant(row['curvature'], 2)}."
    if ranked:
        best, *tied = dict.fromkeys(each["scenario"] for each in ranked if each["behind"] < _TIE)
        words += f" The field counts are nearest to “{best}”"
        words += (
            f", but {join_words((f'“{name}”' for name in tied), 2)} would do as well."
            if tied
            else "."
        )
    return words


METHOD = Method(
    name="habitat-choice",
    question="Where should larvae settle?",
    title="Habitat choice, simulated",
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
    settings_type=untyped(
        (
            Choice(
                name="scenarios",
                label="Run",
                default="grid",
                options={
                    "one": "Only this scenario",
                    "grid": "Also the grid: Allee effect × ρ",
                    "all": "Also every rule and variant",
                },
                help="The grid has 6 scenarios, and with every rule and the predator variant 36.",
                source=PAPER,
            ),
            Integer(
                name="replicates",
                label="Replicates",
                default=200,
                low=1,
                high=100_000,
                help="Each has new patches.",
                source="The paper ran one",
            ),
            # Copies, so that these two are not kept in step with those of `fitness`.
            replace(ALLEE, section="This scenario"),
            replace(RHO),
            Choice(
                name="rule",
                label="Each settler takes",
                default="best",
                options=RULES,
                help="It may not tell good from best, or have time to see every patch.",
                source=PAPER,
            ),
            Choice(
                name="varies",
                label="Patches differ in",
                default="quality",
                options={"quality": "Growth, κ", "predators": "Predators"},
                help="In the variant κ is the same everywhere, and predators are fewer where adults "
                "are many.",
                source=PAPER,
            ),
            Integer(
                name="settlers",
                label="Settlers",
                default=1000,
                low=1,
                high=100_000,
                help="In one pulse.",
                source=PAPER,
            ),
            *HABITAT,
            SEED,
            *LIFE,
        )
    ),
    values=(*tables.SLOPE, *tables.CURVATURE, tables.OCCUPIED, tables.REPLICATES),
    tables=(tables.PAPER, tables.SCENARIOS, tables.FIELD),
    figures={
        "grid": "All scenarios",
        "scenario": "One scenario",
        "coefficients": "Slope and curvature, beside the paper",
    },
    example=Example("Simulated data", {"counts": "simulated-counts.csv"}),
    long=True,
)
