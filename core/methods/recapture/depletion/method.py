"""The declaration of `depletion`, and its result."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import Axis, Band, Figure, Line, Mark, Panel, Points
from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.analysis.table import Field, TableSpec, with_interval
from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, format_animals, format_significant
from crabwise.core.methods.recapture.population import (
    POPULATION_FIELDS,
    PopulationEstimate,
    in_words,
)
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.animals import follow
from crabwise.core.methods.shared.capture_log.hauls import hauls_in
from crabwise.core.methods.shared.capture_log.occasions import OCCASION_SETTINGS, OccasionSettings
from crabwise.core.methods.shared.capture_log.sheet import LOG, TRAP_LOG
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.depletion import Decline, before, delury, leslie
from crabwise.core.stats.groups import group_sums

_COUNTS = Layout(
    "counts",
    "Counts",
    (
        ColumnSpec(
            "catch",
            "Catch",
            "number",
            "The animals, or their weight, removed on this pass.",
            aliases=("caught", "removed"),
            low=0,
            usual=(0, math.inf),
        ),
        ColumnSpec(
            "effort",
            "Effort",
            "number",
            "Such as trap-nights. Leave it all blank if every pass had the same.",
            need="offered",
            positive=True,
        ),
    ),
    (
        Rule(
            ("effort",),
            "The effort is blank.",
            lambda rows: np.isnan(rows["effort"]) & ~np.isnan(rows["effort"]).all(),
            "unfinished",
        ),
    ),
    sequential=True,
)
ESTIMATOR = Choice(
    name="estimator",
    label="Estimator",
    default="leslie",
    options={"leslie": "Leslie", "delury": "DeLury"},
    help="Leslie's regresses catch per effort on the catch before. DeLury's regresses "
    "its log on the "
    "effort before, and suits passes that each take a small share.",
    source="Leslie and Davis 1939",
)
PASSES = TableSpec(
    "passes",
    "Passes",
    (
        Field("pass", "Pass", "exact"),
        Field("catch", "Catch", "exact"),
        Field("effort", "Effort", "exact"),
        Field("catch_per_effort", "Catch per effort"),
        Field("removed_before", "Removed before", "animals"),
        Field("effort_before", "Effort before", "animals"),
    ),
    key=("pass",),
)


def _passes(
    data: SheetData, settings: Mapping[str, Any], warnings: list[str]
) -> tuple[Floats, Floats, Floats]:
    """Each pass's catch and effort, and how much it took out of the population."""
    if data.layout == LOG.name:
        return _passes_in_log(data, settings, warnings)
    if np.isnan(data["effort"]).all():
        warnings.append("No effort was given, so every pass was taken to have the same.")
    return data["catch"], np.nan_to_num(data["effort"], nan=1), data["catch"]


def _passes_in_log(
    data: SheetData, settings: Mapping[str, Any], warnings: list[str]
) -> tuple[Floats, Floats, Floats]:
    log = follow(data.columns, OccasionSettings(settings).rule)
    hauls = hauls_in(data, log.number)
    is_known = ~hauls.lacks_count & ~np.isnan(hauls.nights)
    # A day on which the filters leave no animal is no pass, unless it lies within an occasion.
    occasion = np.searchsorted(log.occasions.starts, hauls.day, side="right") - 1
    last_days = np.zeros(len(log.occasions))
    np.maximum.at(last_days, log.occasions.of_row, np.floor(data["date"]))
    is_known &= (occasion >= 0) & (hauls.day <= last_days[occasion])
    effort = group_sums(occasion[is_known], hauls.nights[is_known], len(log.occasions))
    fresh, is_taken = ~log.recaptured, log.tagged | log.removed
    if not log.tagged.any() and (data["fate"] == "").all():
        is_taken = fresh
        warnings.append("The log has no tags and no fates, so the whole catch is taken as removed.")
    else:
        warnings.append(
            "From the log, the catch is the animals without an earlier tag, and tagging one "
            "removes it."
        )
    if not hauls.is_empty.any():
        warnings.append(
            "Effort is the trap-nights in the log, so traps that came up empty are not counted."
        )
    if lacking := int(np.isnan(hauls.nights).sum()):
        warnings.append(f"The soak of {count_of(lacking, 'haul')} is blank, so they give no rate.")
    if not effort.any():
        raise InputError("No haul has both a count and a soak.")
    catch, removed = log.total(fresh & is_known[hauls.of_row]), log.total(fresh & is_taken)
    # What a pass without a rate removed still counts, with the pass before it.
    passes = np.flatnonzero(effort)
    return catch[passes], effort[passes], np.add.reduceat(removed, np.append(0, passes[1:]))


def compute(inputs: Inputs[Any]) -> Result:
    data, estimator, warnings = inputs.sheets["passes"], inputs.settings["estimator"], list[str]()
    catch, effort, removed = _passes(data, inputs.settings, warnings)
    columns = {
        "pass": np.arange(1, len(catch) + 1),
        "catch": catch,
        "effort": effort,
        "catch_per_effort": catch / effort,
    }
    own: dict[str, Any] = (
        {} if data.layout == LOG.name else {"row_ids": data.row_ids, "extras": data.extras}
    )
    table = PASSES.from_columns(
        columns | {"removed_before": before(removed), "effort_before": before(effort)}, **own
    )
    if estimator == "delury" and (not catch.all() or (removed != catch).any()):
        warnings.append(
            "DeLury's method needs a catch on every pass, and all of it removed. Leslie's does not."
        )
        return Result("No estimate.", tables=[table], warnings=warnings)
    line = leslie(catch, effort, removed) if estimator == "leslie" else delury(catch, effort)
    figures = {"decline": LazyFigure.of(_figure, line, estimator)}
    if math.isnan(line.population):
        why = (
            "It needs two passes or more, the first with a catch."
            if math.isnan(line.slope)
            else "There is no depletion: catch per effort does not fall. More effort would help."
        )
        return Result(
            "No estimate."
            if math.isnan(line.slope)
            else "The catches show no depletion, so there is no estimate.",
            {},
            [table],
            figures,
            [*warnings, why],
        )
    total, numbers = (
        float(removed.sum()),
        {
            "the estimate": line.population,
            "the lower limit": line.low,
            "the upper limit": line.high,
        },
    )
    if raised := [name for name, number in numbers.items() if number < total]:
        warnings.append(
            f"Raised to the {format_animals(total)} that were caught, being below it: {', '.join(raised)}."
        )
    estimate = PopulationEstimate.of(*(max(number, total) for number in numbers.values()))
    if estimate.low is None:
        warnings.append(
            "There is no interval: it needs three passes or more, with some scatter about the line."
        )
    elif estimate.high is None:
        warnings.append(
            "The fall in catch is too uncertain to set an upper limit. More passes would help."
        )
    margin = math.sqrt(line.slack / line.spread)
    q = {
        "catchability": -line.slope,
        "catchability_low": max(-line.slope - margin, 0),
        "catchability_high": margin - line.slope,
    }
    how = (
        "Leslie estimate, Fieller interval"
        if estimator == "leslie"
        else "DeLury estimate, profile interval"
    )
    answer = (
        f"At the start there were {in_words(estimate)}. {how}; catchability "
        f"{format_significant(-line.slope)} per unit of effort."
    )
    return Result(answer, asdict(estimate) | q, [table], figures, warnings)


def _figure(line: Decline, estimator: str) -> Figure:
    is_leslie, marks = estimator == "leslie", list[Mark]()
    shown = (lambda y: y) if is_leslie else np.exp
    if not math.isnan(line.slope):
        end = min(line.population, 3 * line.x.max()) if is_leslie and line.slope < 0 else 0
        x = np.linspace(0, max(end, line.x.max()), 60)
        y, margin = line.at(x)
        if not math.isnan(line.slack):
            marks.append(
                Band(
                    x,
                    shown(y - margin),
                    shown(y + margin),
                    colour=1,
                    label="95 % interval",
                    keyed=True,
                )
            )
        marks.append(Line(x, shown(y), colour=2, label="Fitted line", keyed=True))
    marks.append(
        Points(
            line.x,
            shown(line.y),
            [f"Pass {n + 1}" for n in range(len(line.x))],
            label="Passes",
            keyed=True,
        )
    )
    y_axis = (
        Axis("Catch per effort", range=(0, None)) if is_leslie else Axis("Catch per effort", "log")
    )
    panel = Panel(
        "main",
        Axis("Removed before the pass" if is_leslie else "Effort before the pass"),
        y_axis,
        tuple(marks),
    )
    caption = (
        "The line reaches zero at the number there were."
        if is_leslie
        else "The slope is the catchability."
    )
    return Figure((panel,), caption=f"Catch per effort as the population is fished down. {caption}")


METHOD = Method(
    name="depletion",
    question="How many, from falling catches?",
    title="Leslie and DeLury",
    assumptions="Only fishing changes the population; every animal is equally easy to catch, "
    "on every pass.",
    procedure="Initial abundance was estimated by regression from the fall in catch per unit of "
    "effort over successive removals (Seber 1982), with a 95 % interval.",
    references=(references.SEBER,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(
        SheetSpec(
            "passes",
            "Passes",
            "Enter a row for each pass or day of fishing, in order: its catch, and its effort.",
            (_COUNTS, TRAP_LOG),
            study_part="captures",
        ),
    ),
    settings_type=untyped((ESTIMATOR, *OCCASION_SETTINGS)),
    values=(*POPULATION_FIELDS, *with_interval(Field("catchability", "Catchability"))),
    tables=(PASSES,),
    figures={"decline": "Falling catch per effort"},
    example=Example("Simulated data", {"passes": "simulated-depletion.csv"}),
)
