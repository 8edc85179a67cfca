"""The declaration of `settlement-counts`, and its result."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import Choice, Integer, Switch
from crabwise.core.analysis.settings import untyped
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of, format_significant, join_words, quote
from crabwise.core.methods.settlement.counts import figures, tables
from crabwise.core.methods.settlement.counts.regression import Regression, Terms, is_estimable
from crabwise.core.methods.settlement.counts.verdict import shape_of
from crabwise.core.methods.settlement.inputs import COUNTS, PAPER
from crabwise.core.methods.settlement.study import SETTLEMENT_STUDY
from crabwise.core.methods.shared import references
from crabwise.core.stats.groups import ranks
from crabwise.core.stats.lines import fit_line, welch_of

_MOST_PULSES = 30


def _densities(data: SheetData, settings: Mapping[str, Any]) -> dict[str, Floats]:
    if np.isnan(data["colonisers"]).all():
        return {"Adults": data["adults"]}
    if settings["colonisers"] == "added":
        return {"Adults": data["adults"] + data["colonisers"]}
    return {"Adults": data["adults"], "Colonisers": data["colonisers"]}


def compute(inputs: Inputs[Any]) -> Result:
    data, settings = inputs.sheets["counts"], inputs.settings
    densities, counts, pulse = _densities(data, settings), data["settlers"], data["pulse"]
    is_open, known = data["control"] == "yes", ~np.isnan(sum(densities.values()))
    usable, warnings = known & ~is_open, []
    if lacking := int((~known & ~is_open).sum()):
        warnings.append(f"{count_of(lacking, 'row')} with no count of colonisers left out.")
    if len(names := list(dict.fromkeys(pulse[usable]))) > _MOST_PULSES:
        raise InputError(
            f"There are {len(names)} pulses, and {_MOST_PULSES} is the most that can be fitted."
        )

    def fitted(rows: Mask, centres: Mapping[str, float], pulses: list[str]) -> Regression:
        own = {name: values[rows] for name, values in densities.items()}
        return Regression(
            Terms(centres, settings["degree"], pulses), own, pulse[rows], counts[rows], settings
        )

    for name in list(names):
        rows = usable & (pulse == name)
        own = {key: values[rows] for key, values in densities.items()}
        terms = Terms({key: values.mean() for key, values in own.items()}, settings["degree"])
        why = (
            "has only zeros"
            if not counts[rows].any()
            else ""
            if is_estimable(terms.design(own))
            else "has too few different densities for this curve"
        )
        if why:
            warnings.append(
                f"The pulse {quote(name)} {why}, and was left out." if name else f"The sheet {why}."
            )
            names.remove(name)
            usable &= ~rows
    if not names:
        return Result(" ".join(warnings) or "There are only open controls.", warnings=warnings)

    centres = {
        name: values[usable].mean() * settings["centre"] for name, values in densities.items()
    }
    together = fitted(usable, centres, names)
    apart = (
        {name: fitted(usable & (pulse == name), centres, []) for name in names} if names[1:] else {}
    )
    shapes = {
        name: shape_of(fit, "Adults")
        for name, fit in ({"All together" * bool(apart): together} | apart).items()
    }
    fits = [
        {
            "pulse": name or None,
            "shape": shape[0],
            "n": len(fit.counts),
            "on_boundary": fit.on_boundary.any(),
        }
        | {field.name: getattr(fit, field.name) for field in tables.FIT}
        for (name, shape), fit in zip(shapes.items(), [together, *apart.values()], strict=True)
    ]
    note = f"{settings['link'].capitalize()} link." + (
        f" Centred on {join_words(f'{centre:.4g} {name.lower()}' for name, centre in centres.items())}."
        * settings["centre"]
    )
    rows_of = together.rows
    results = [
        tables.COEFFICIENTS.from_rows(rows_of, note + " Pulses are sum-coded." * bool(apart)),
        tables.BY_PULSE.from_rows(
            [{"pulse": n, **row} for n, fit in apart.items() for row in fit.rows], note
        ),
        tables.FITS.from_rows(fits),
        tables.CORRELATION.from_rows(list(_correlation(data, ~is_open))),
        tables.CONTROLS.from_rows(list(_controls(data, is_open)), "Welch's t-test."),
    ]
    drawings = {
        "counts": LazyFigure.of(figures.curves, apart or {names[0]: together}),
        "residuals": LazyFigure.of(figures.residuals, together),
    }
    warnings += _cautions(together, fits, bool(is_open.any()))
    values = fits[0] | dict(
        zip(
            ("slope", "curvature"),
            (r["estimate"] for r in rows_of if r["term"] in ("Adults", "Adults²")),
            strict=False,
        )
    )
    return Result(_answer(together, rows_of, shapes, settings), values, results, drawings, warnings)


def _correlation(data: SheetData, caged: Mask) -> Iterator[dict[str, Any]]:
    own = caged & ~np.isnan(data["colonisers"])
    if line := fit_line(ranks(data["adults"][own]), ranks(data["colonisers"][own])):
        yield {"n": line.n, "spearman": line.r, "p": line.p}


def _controls(data: SheetData, is_open: Mask) -> Iterator[dict[str, Any]]:
    for name in dict.fromkeys(data["pulse"][is_open]):
        sides = [
            data["settlers"][(data["pulse"] == name) & own]
            for own in (is_open, ~is_open & (data["adults"] == 0))
        ]
        if len(sides[1]):
            means = {"control_mean": sides[0].mean(), "zero_mean": sides[1].mean()}
            yield {"pulse": name or None, **means, **welch_of(sides)}


def _cautions(fit: Regression, fits: list[dict[str, Any]], has_controls: bool) -> Iterator[str]:
    if any(row["on_boundary"] for row in fits):
        yield (
            "The best fit touches zero settlers, so its Wald errors, intervals and bands cannot be "
            "trusted. Use “p by deviance”"
            + (", or try the log link." if fit.link == "identity" else ".")
        )
    if np.isnan(fit.dispersion):
        yield "The curve passes through every count, so there are no errors or tests."
    if has_controls:
        yield "Open controls are compared with the empty cages, and are not in the regression."


def _answer(
    fit: Regression,
    rows: list[dict[str, Any]],
    shapes: Mapping[str, tuple[str, str]],
    settings: Mapping[str, Any],
) -> str:
    (_, phrase), *_ = shapes.values()
    words, slope = f"Settlement {phrase}.", next(row for row in rows if row["term"] == "Adults")
    if not np.isnan(slope["se"]) and not fit.on_boundary.any():
        is_log = fit.link == "log"
        value, low, high = (
            format_significant(100 * np.expm1(min(slope[n], 50)) if is_log else slope[n])
            for n in ("estimate", "low", "high")
        )
        where = (
            ("At the mean density, e" if settings["centre"] else "With no adults, e")
            if settings["degree"] > 1
            else "E"
        )
        words += (
            f" {where}ach further adult brings {value}{' % more' * is_log} settlers (95 % "
            f"interval {low} to {high})."
        )
    if len({word for word, _ in list(shapes.values())[1:]}) > 1:
        words += (
            " By pulse: "
            f"{'; '.join(f'{name}, {word}' for name, (word, _) in list(shapes.items())[1:6])}."
        )
    return words


def _procedure(settings: Mapping[str, Any]) -> str:
    bound = ", with fitted means constrained to be at least zero" * (settings["link"] == "identity")
    return (
        "Settler counts were regressed on a polynomial in adult density by overdispersed Poisson "
        f"regression, following Donahue (2006){bound}."
    )


METHOD = Method(
    name="settlement-counts",
    question="Do settlers follow the adults?",
    title="Settlers against adults",
    assumptions="Rows are independent, and the variance of a count is in proportion to its mean. "
    "Unless you set the densities yourself, adults and settlers may just like the same places.",
    procedure=_procedure,
    references=(references.DONAHUE,),
    compute=compute,
    study=SETTLEMENT_STUDY,
    sheets=(COUNTS,),
    settings_type=untyped(
        (
            Choice(
                name="link",
                label="Scale",
                default="identity",
                options={
                    "identity": "Settlers (identity link)",
                    "log": "Log of settlers (log link)",
                },
                help="On the identity scale, any curvature is in the counts and not in the link.",
                source=PAPER,
            ),
            Integer(
                name="degree",
                label="Degree of the curve",
                default=2,
                low=1,
                high=3,
                help="1 is a straight line; 2 can level off or peak.",
                source=PAPER,
            ),
            Switch(
                name="centre",
                label="Centre the densities",
                default=True,
                help="The slope is then that at the mean density. The curve is the same either way.",
                source=PAPER,
            ),
            Choice(
                name="dispersion",
                label="Overdispersion from",
                default="deviance",
                options={"deviance": "The deviance", "pearson": "Pearson's χ²"},
                help="Pearson's is the better choice where many counts are small.",
                source=PAPER,
            ),
            Choice(
                name="colonisers",
                label="Colonisers, if any, are",
                default="separate",
                options={"separate": "A second density", "added": "Added to the adults"},
                help="The paper's Table 2 keeps them apart, and its Table 1 adds them.",
                source=PAPER,
            ),
        )
    ),
    values=(*tables.FIT, *tables.SHAPE),
    tables=(tables.COEFFICIENTS, tables.BY_PULSE, tables.FITS, tables.CORRELATION, tables.CONTROLS),
    figures={"counts": "Settlers against adults", "residuals": "Residuals"},
    example=Example("Simulated data", {"counts": "simulated-counts.csv"}, {"colonisers": "added"}),
)
