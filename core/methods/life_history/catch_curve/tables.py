"""The values and tables of `catch-curve`."""

from typing import Any

import numpy as np

from crabwise.core.analysis.species import ConstantFit, ResultCell
from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.life_history.natural_mortality import split_mortality
from crabwise.core.methods.life_history.catch_curve.fits import Deaths
from crabwise.core.methods.life_history.catch_curve.settings import GUESSES

TOTAL = Field("z", "Total mortality Z", unit="per year")
NATURAL = Field("mortality", "Natural mortality M", unit="per year")
FISHING = Field("fishing_mortality", "Fishing mortality F", unit="per year")
_EXPLOITATION = Field("exploitation", "F/Z", "share", help="The share of deaths due to fishing.")
VALUES = (
    *with_interval(TOTAL),
    standard_error(TOTAL),
    Field("beverton_holt_z", "Z from the mean size", unit="per year"),
    Field("from_size", "Fitted from", "exact", "mm"),
    Field("to_size", "Fitted to", "exact", "mm"),
    Field("l50", "Half are caught at", "measure", "mm"),
    Field("l95", "95 % are caught at", "measure", "mm"),
    *with_interval(NATURAL),
    standard_error(NATURAL),
    Field("is_guessed", "M is a guess", "flag"),
    *with_interval(FISHING),
    _EXPLOITATION,
)
MORTALITY = TableSpec(
    "mortality",
    "Natural and fishing mortality",
    (
        Field("source", "Name", "text", hidden=True),
        Field("label", "M from", "text"),
        *with_interval(NATURAL),
        *with_interval(FISHING),
        _EXPLOITATION,
        Field("used", "Used", "flag"),
    ),
    key=("source",),
    caption="Natural mortality by each source, and the fishing mortality F = Z − M that it leaves.",
    report_fields=("label", NATURAL.name, FISHING.name, "exploitation", "used"),
)
CLASSES = TableSpec(
    "classes",
    "Size classes",
    (
        Field("length", "Midpoint", "exact", "mm"),
        Field("count", "Animals", "exact"),
        Field("age", "Relative age", unit="years"),
        Field("log_rate", "ln(count/Δa)", "score"),
        Field("used", "Fitted", "flag"),
        Field("selection", "Share caught", "share", optional=True),
    ),
    key=("length",),
    caption="The catch by size class, and as the catch curve has it.",
)
_RESTS_ON = ("l_infinity", "k", "l_infinity_se", "k_se", "mortality")
CONSTANT_FITS = (
    ConstantFit(
        "The guess in use",
        {name: ResultCell(name) for name in ("mortality", "mortality_se")},
        lambda values: values["is_guessed"] and values["mortality"] <= values["z"],
        _RESTS_ON,
    ),
    ConstantFit(
        "Z less M",
        {
            "fishing_mortality": ResultCell(FISHING.name, optional=True),
            "total_mortality_se": ResultCell("z_se", optional=True),
            "selection_l50": ResultCell("l50", optional=True),
            "selection_l95": ResultCell("l95", optional=True),
        },
        rests_on=_RESTS_ON,
    ),
)


def values(deaths: Deaths) -> dict[str, Any]:
    found = {NATURAL.name: deaths.natural, "is_guessed": bool(deaths.guess)}
    if not (curve := deaths.curve):
        return found
    used, total = deaths.aged.classes.midpoints[curve.used], deaths.total
    return found | {
        "z": total,
        "beverton_holt_z": curve.beverton_holt,
        "from_size": used[0],
        "to_size": used[-1],
        FISHING.name: deaths.fishing,
        "exploitation": deaths.fishing.value / total.value if total.value > 0 else None,
        **dict(zip(("l50", "l95"), curve.selection, strict=False)),
    }


def tables(deaths: Deaths) -> list[Table]:
    aged, curve, total = deaths.aged, deaths.curve, deaths.total
    sources = {(name, GUESSES[name]): own for name, own in deaths.guesses.items()}
    given = {} if deaths.guess else {("given", "Given"): deaths.natural}
    rows = [
        {"source": name, "label": label, NATURAL.name: natural, FISHING.name: fishing}
        | {"exploitation": fishing.value / total.value if total.value > 0 else None}
        | {"used": name == (deaths.guess or "given")}
        for (name, label), natural in (given | sources).items()
        for fishing in [split_mortality(total, natural)]
    ]
    columns = {
        "length": aged.classes.midpoints,
        "count": aged.counts,
        "age": aged.ages,
        "log_rate": aged.log_rates,
        "used": aged.within(*deaths.span),
        "selection": np.minimum(curve.selected, 1) if curve else np.nan * aged.counts,
    }
    note = "The guesses come from fish, and their limits from the scatter among those."
    return [MORTALITY.from_rows(rows, note), CLASSES.from_columns(columns)]
