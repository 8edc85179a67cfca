"""The declaration of `jolly-seber`, and its result."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    ErrorBars,
    Figure,
    Line,
    Panel,
    Points,
    stack_panels,
)
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Field, NumberFormat, TableSpec, with_interval
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.text import name_items
from crabwise.core.methods.recapture.captures import presentation, sheet
from crabwise.core.methods.recapture.captures.inputs import TimeSettings, captures_from
from crabwise.core.methods.recapture.population import PopulationEstimate, in_words
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.sheet import LOG
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.jolly_seber import jolly_seber, skewed_interval
from crabwise.core.stats.intervals import Z

_ENDS = ("", "_low", "_high")


def _estimate(name: str, label: str, form: NumberFormat, help: str) -> tuple[Field, ...]:
    field = Field(name, label, form, help=help, section=label)
    return *with_interval(field), replace(field, name=f"{name}_se", label="Standard error", help="")


OCCASIONS = TableSpec(
    "occasions",
    "Occasions",
    (
        *presentation.OCCASION_FIELDS,
        *_estimate(
            "population", "Population", "animals", "Animals present just before the occasion."
        ),
        Field("note", "Note", "text", section="Population", optional=True),
        *_estimate(
            "survival",
            "Survival",
            "share",
            "The chance of living, and staying, until the next occasion.",
        ),
        *with_interval(
            Field("survival_per_unit", "Survival per time unit", "share", section="Survival")
        ),
        *_estimate(
            "recruits",
            "Recruits",
            "animals",
            "Born or arrived by the next occasion, and alive at it.",
        ),
        Field("marked", "Marked animals (M)", "animals", section="Workings"),
        Field("marked_se", "Standard error", "animals", section="Workings"),
        Field("seen_again", "Seen again (r)", "exact", section="Workings"),
        Field("missed", "Missed (z)", "exact", section="Workings"),
    ),
    key=("occasion",),
)


def compute(inputs: Inputs[Any]) -> Result:
    captures = captures_from(inputs.sheets["captures"], TimeSettings(inputs.settings))
    parts = ("caught", "recaptured", "released", "returned", "missed", "removed")
    n, m, R, r, z, removed = (getattr(captures, part).sum(axis=0) for part in parts)
    found: dict[str, Array] = dict(jolly_seber(n, m, R, r, z, removed))
    for name, floor in (("population", n), ("survival", 0.0)):
        found[f"{name}_low"], found[f"{name}_high"] = skewed_interval(
            found[name], found[f"{name}_se"], floor
        )
    margin = Z * found["recruits_se"]
    found |= {
        "recruits_low": found["recruits"] - margin,
        "recruits_high": found["recruits"] + margin,
    }
    power = np.append(1 / captures.intervals, np.nan)
    with np.errstate(over="ignore"):
        found |= {
            f"survival_per_unit{end}": found[f"survival{end}"] ** power + 0 * power for end in _ENDS
        }
    lost = (r == 0) & (np.arange(len(r)) < len(r) - 1)
    found |= {
        "seen_again": r,
        "missed": z,
        "note": np.array(["None released was seen again" if each else None for each in lost]),
    }
    table = OCCASIONS.from_columns(
        presentation.occasion_columns(captures) | found,
        note=f"The time unit is one {captures.unit}. Intervals are log-normal, and normal "
        "for recruits.",
    )
    return Result(
        _answer(found),
        tables=[table, *presentation.data_tables(captures)],
        figures={
            "estimates": LazyFigure.of(
                _figure, captures, found, ("population", "survival_per_unit")
            ),
            "recruits": LazyFigure.of(_figure, captures, found, ("recruits",)),
        },
        warnings=[*presentation.scarcity(captures), *_warnings(found, lost, m, n)],
        exports=presentation.exports(captures),
    )


def _answer(found: Mapping[str, Floats]) -> str:
    known = np.flatnonzero(~np.isnan(found["population"]))
    if not len(known):
        return "There are too few recaptures to estimate the population on any occasion."
    ends = dict.fromkeys(known[pick(found["population"][known])] for pick in (np.argmin, np.argmax))
    told = [
        f"{in_words(PopulationEstimate.of(*(found[f'population{end}'][at] for end in _ENDS)))} "
        f"on occasion {at + 1}"
        for at in ends
    ]
    return f"Jolly–Seber gives {'from ' * (len(told) > 1)}{' to '.join(told)}."


def _warnings(found: Mapping[str, Floats], lost: Array, m: Floats, n: Floats) -> Iterator[str]:
    def which(rows: Array) -> str:
        return name_items("Occasion", np.flatnonzero(rows) + 1)

    yield (
        "The first occasion has no population estimate, the last has none at all, and the last "
        "but one no survival."
    )
    if lost.any():
        yield (
            f"{which(lost)}: no animal released then was seen again, so it has no estimates, "
            "and the occasion before may have no interval."
        )
    if (unmarked := (m == 0) & ~lost)[1:-1].any():
        unmarked[[0, -1]] = False
        yield (
            f"{which(unmarked)}: no marked animal was caught, so the population has no "
            "dependable estimate."
        )
    if (short := found["population"] < n).any():
        yield (
            f"{which(short)}: the population comes out below the catch itself, so nearly all "
            "were caught."
        )
    if (over := found["survival"] > 1).any():
        yield (
            f"{which(over)}: survival comes out above 1. That is sampling error, and means "
            "that it was high."
        )
    if (under := found["recruits"] < 0).any():
        yield (
            f"{which(under)}: recruits come out negative. That is sampling error, and means "
            "that few arrived."
        )
    unsure = [
        ~np.isnan(found[name]) & np.isnan(found[f"{name}_low"])
        for name in ("population", "survival")
    ]
    if (bare := unsure[0] | unsure[1]).any():
        yield (
            f"{which(bare)}: an estimate has no interval, because its variance is negative or "
            "cannot be worked out."
        )


def _figure(captures: Captures, found: Mapping[str, Floats], names: tuple[str, ...]) -> Figure:
    axis, x = presentation.time_axis(captures)
    labels = {
        "population": "Population (animals)",
        "survival_per_unit": f"Survival per {captures.unit}",
        "recruits": "Recruits (animals)",
    }
    panels = []
    for name in names:
        estimate, low, high = (found[name + end] for end in _ENDS)
        limit = np.full(2, np.nan if name == "population" else float(name != "recruits"))
        marks = (
            Line(x[[0, -1]], limit, "dotted", colour=INK),
            ErrorBars(x, low, high, label="95 % interval"),
            Line(x, estimate, label="Estimate"),
            Points(x, estimate, label="Estimate"),
        )
        panels.append(
            Panel(
                name,
                axis,
                Axis(labels[name], range=(None if name == "recruits" else 0, None)),
                marks,
            )
        )
    caption = (
        "Jolly–Seber estimates with 95 % intervals. Survival and recruits run from each "
        "occasion to the next."
    )
    return Figure(stack_panels(panels), caption=caption)


METHOD = Method(
    name="jolly-seber",
    question="How many, as they come and go?",
    title="Jolly–Seber",
    assumptions="All animals, marked or not, are equally easy to catch and survive alike; tags are "
    "kept; occasions are brief; those that leave do not return.",
    procedure="Abundance, survival and recruitment were estimated by the Jolly–Seber model with "
    "the bias corrections of program JOLLY (Pollock and others 1990). The 95 % intervals are "
    "log-normal for abundance and survival, and normal for recruits.",
    references=(references.POLLOCK,),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(
        SheetSpec(
            "captures",
            "Captures",
            LOG.guide,
            (LOG, sheet.HISTORIES, sheet.COLUMNS, sheet.METHOD_B),
            study_part="captures",
        ),
    ),
    settings_type=untyped((*TimeSettings.declared,)),
    tables=(OCCASIONS, presentation.METHOD_B, presentation.HISTORIES),
    figures={"estimates": "Population and survival", "recruits": "Recruits"},
    exports=presentation.EXPORTS,
    example=Example("Simulated data", {"captures": "simulated-log.csv"}, {"occasions": "trip"}),
)
