"""The declaration of `square-plan`, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from itertools import product
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points, stack_panels
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import SEED, Integer, Number, NumberList
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.table import Field, TableSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import count_of, format_exact, format_percent
from crabwise.core.methods.recapture.square.settings import EFFICIENCY, HOURS, PAPER, SIDE
from crabwise.core.methods.recapture.square_plan.simulation import Design, Guess, trials
from crabwise.core.methods.shared import references

_MOST_DESIGNS = 2000
_MEASURES = (
    "mortality_width",
    "emigration_width",
    "mortality_bias",
    "emigration_bias",
    "inseparable",
)
Rows = Sequence[Mapping[str, Any]]

SETTINGS = (
    *(
        Number(
            name=name,
            label=f"Expected {name}",
            unit="0–1",
            default=0.45,
            low=0,
            high=0.98,
            help=f"Your guess at {name}, in the time and square below.",
            source=f"Mid-range in {PAPER}",
        )
        for name in ("mortality", "emigration")
    ),
    replace(
        HOURS,
        label="…in a time of",
        help="The time for which the guesses and the results are stated.",
    ),
    replace(
        SIDE,
        label="…from a square of",
        help="The side for which the guesses and the results are stated.",
    ),
    Number(
        name="precision",
        label="Widest interval wanted",
        default=0.3,
        low=0.001,
        high=1,
        help="The mean width of the pooled 95 % intervals, for both rates. 0.3 is about ± 0.15.",
        source="Your own",
    ),
    NumberList(
        name="sides",
        label="Sides to try",
        unit="m",
        default=(0.5, 1),
        low=0.01,
        high=10_000,
        help="The side of one square.",
        source="The paper's, and double",
    ),
    NumberList(
        name="durations",
        label="Durations to try",
        unit="h",
        default=(3, 6),
        low=0.01,
        high=10_000,
        help="From release to recapture.",
        source="The paper's, and half",
    ),
    NumberList(
        name="released",
        label="Animals a square to try",
        default=(4, 16, 32),
        low=1,
        high=100_000,
        whole=True,
        help="Released in each of a plot's four squares.",
        source="The paper's two, and more",
    ),
    NumberList(
        name="plots",
        label="Plots to try",
        default=(3, 6, 12, 24),
        low=1,
        high=10_000,
        whole=True,
        help="For one treatment.",
        source="The paper had 4 to 8",
    ),
    replace(
        EFFICIENCY,
        help="The chance of catching an animal that is there.",
        source=PAPER,
    ),
    Integer(
        name="replicates",
        label="Simulations of each",
        default=100,
        low=10,
        high=100_000,
        help="More give steadier figures, and take longer.",
        source="Widths to about 2 %",
    ),
    SEED,
)
_DESIGN = (
    Field("plots", "Plots", "exact"),
    Field("released", "Animals a square", "exact"),
    Field("side_m", "Side", "exact", "m"),
    Field("hours", "Duration", "exact", "h"),
    Field("animals", "Animals in all", "exact"),
)
DESIGNS = TableSpec(
    "designs",
    "Designs",
    (
        *_DESIGN,
        Field("precise", "Precise enough", "flag"),
        *(Field(name, name.replace("_", " ").capitalize(), "share") for name in _MEASURES[:4]),
        Field("inseparable", "Plots that cannot tell death from leaving", "share"),
    ),
    key=("plots", "released", "side_m", "hours"),
)


def compute(inputs: Inputs[Any]) -> Steps[Result]:
    settings, count = inputs.settings, inputs.settings["replicates"]
    guess = Guess(*(settings[field.name] for field in fields(Guess)))
    choices = [sorted(set(settings[name])) for name in ("sides", "durations", "released", "plots")]
    if np.prod([len(each) for each in choices], dtype=float) > _MOST_DESIGNS:
        raise InputError(f"That is more than {_MOST_DESIGNS} designs. Try fewer values.")
    designs = [
        Design(side, hours, int(each), int(plots)) for side, hours, each, plots in product(*choices)
    ]
    designs.sort(key=lambda design: (design.animals, design.plots, design.side_m, design.hours))
    rows: list[dict[str, Any]] = []
    so_far = None
    for design in designs:
        total = np.zeros(len(_MEASURES))
        for done, trial in enumerate(trials(guess, design, count, settings["seed"]), 1):
            total += trial
            if done % 20 == 0:
                yield Progress((len(rows) + done / count) / len(designs), so_far)
        measures = dict(zip(_MEASURES, (total / count).tolist(), strict=True))
        precise = max(total[:2]) / count <= settings["precision"]
        rows.append({**asdict(design), "animals": design.animals, "precise": precise, **measures})
        so_far = _result(list(rows), designs, settings)
        yield Progress(len(rows) / len(designs), so_far)
    assert so_far
    return so_far


def _result(rows: Rows, designs: Sequence[Design], settings: Mapping[str, Any]) -> Result:
    best = next((row for row in rows if row["precise"]), None)
    warnings = [
        "Real plots also differ among themselves, which widens intervals. Take this as the "
        "least that could do."
    ]
    if best:
        answer = (
            f"The smallest design that will do is {count_of(best['plots'], 'plot')} with "
            f"{best['released']} animals in each "
            f"square of {format_exact(best['side_m'])} m, for {format_exact(best['hours'])} h: "
            f"{best['animals']} animals a treatment. Its 95 % intervals "
            f"average {best['mortality_width']:.2f} wide for mortality and "
            f"{best['emigration_width']:.2f} for emigration, "
            f"and {format_percent(round(best['inseparable'], 2))} % of its plots could not tell them "
            "apart alone."
        )
    elif len(rows) < len(designs):
        answer = f"None of the first {len(rows)} of {len(designs)} designs is precise enough."
    else:
        narrowest = min(max(row["mortality_width"], row["emigration_width"]) for row in rows)
        answer = (
            f"No design tried reaches intervals {format_exact(settings['precision'])} wide. The best "
            f"gives {narrowest:.2f}."
        )
        warnings.append("No design is precise enough. Try more plots, or more animals in each.")
    span = (0.8 * designs[0].animals, 1.25 * designs[-1].animals)
    figures = {
        "width": LazyFigure.of(_figure, rows, span, "width", settings["precision"]),
        "bias": LazyFigure.of(_figure, rows, span, "bias", 0.0),
        "inseparable": LazyFigure.of(_inseparable, rows),
    }
    note = (
        f"Means over {settings['replicates']} simulations, for rates in "
        f"{format_exact(settings['hours'])} h from a square of {format_exact(settings['side_m'])} m."
    )
    return Result(answer, best or {}, [DESIGNS.from_rows(rows, note)], figures, warnings)


def _curves(rows: Rows, across: str, up: str) -> list[Mark]:
    """A curve for each side and duration, through the mean of the designs that share an x."""
    marks: list[Mark] = []
    for series, (side, hours) in enumerate(sorted({(row["side_m"], row["hours"]) for row in rows})):
        own = np.array(
            [(r[across], r[up]) for r in rows if (r["side_m"], r["hours"]) == (side, hours)],
            dtype=float,
        )
        x, which = np.unique(own[:, 0], return_inverse=True)
        y, label = (
            np.bincount(which, own[:, 1]) / np.bincount(which),
            f"{format_exact(side)} m, {format_exact(hours)} h",
        )
        marks += [
            Line(x, y, colour=series, label=label),
            Points(x, y, colour=series, label=label, keyed=True),
        ]
    return marks


def _figure(rows: Rows, span: tuple[float, float], measure: str, target: float) -> Figure:
    aim = Line(
        np.array(span),
        np.full(2, target),
        "dashed",
        colour=INK,
        label="Wanted" * bool(target),
        keyed=bool(target),
    )
    panels = [
        Panel(
            rate,
            Axis("Animals released for one treatment", "log", span),
            Axis(
                f"{rate.capitalize()}, {'interval width' if target else 'bias'}",
                range=(0 if target else None, None),
            ),
            (aim, *_curves(rows, "animals", f"{rate}_{measure}")),
        )
        for rate in ("mortality", "emigration")
    ]
    what = "width of the pooled 95 % interval" if target else "error of the pooled estimate"
    return Figure(
        stack_panels(panels),
        caption=f"The mean {what} in simulated experiments, by the squares' side and the duration.",
    )


def _inseparable(rows: Rows) -> Figure:
    panel = Panel(
        "main",
        Axis("Animals released in each square", whole=True),
        Axis("Share of plots", range=(0, None)),
        tuple(_curves(rows, "released", "inseparable")),
    )
    return Figure(
        (panel,),
        caption="Simulated plots with no recapture of the home colour, which alone cannot tell "
        "death from leaving.",
    )


METHOD = Method(
    name="square-plan",
    question="How big an experiment?",
    title="Planning squares",
    assumptions="Your guesses are right; all plots share them; death and random movement go on "
    "at steady rates.",
    procedure="Square-within-a-square experiments (Etherington and others 2003) were simulated "
    "for each design, and the plots of each were pooled to find the mean width of the 95 % "
    "intervals for mortality and emigration.",
    references=(references.ETHERINGTON,),
    compute=compute,
    long=True,
    settings_type=untyped(SETTINGS),
    values=_DESIGN,
    tables=(DESIGNS,),
    figures={
        "width": "Width of the intervals",
        "bias": "Bias",
        "inseparable": "Plots that cannot tell",
    },
    example=Example("Simulated data", {}, {"mortality": 0.3, "emigration": 0.6, "replicates": 50}),
)
