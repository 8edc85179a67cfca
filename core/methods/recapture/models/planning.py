"""Is this study enough? The long run, and its table, figure and sentences."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Guide,
    Panel,
    Sample,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.notes import NoteKind
from crabwise.core.analysis.prose import NEW_PARAGRAPH, Procedure, ProseContext
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.common.steps import Progress, Steps, StepTimer, paced
from crabwise.core.common.text import (
    count_of,
    format_count,
    format_percent,
    format_significant,
    lower_first,
)
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.models.wording import describe_model
from crabwise.core.recapture.models.planning import Performance, Trial, list_designs, plan_trial
from crabwise.core.stats.estimate import Estimate

TITLE = {"plan": "Is this study enough?"}
_REDRAW_SECONDS = 0.4
_LEAST_COVERAGE, _LEAST_ANSWERED = 0.9, 0.9
PLAN = TableSpec(
    "plan",
    "Is this study enough?",
    (
        Field("quantity", "Of", "text"),
        Field("design", "Design", "text"),
        Field("occasions", "Occasions", "exact", hidden=True),
        Field("effort", "Effort", "exact", hidden=True),
        Field("truth", "Truth"),
        Field("bias", "Bias", help="The median estimate, less the truth."),
        Field("width", "Width", help="The median width of the 95 % interval."),
        *with_interval(
            Field(
                "coverage",
                "Coverage",
                "share",
                help="The share of the intervals that held the truth.",
            )
        ),
        Field(
            "answered", "With an interval", "share", help="The share of the studies that gave one."
        ),
        Field("studies", "Studies", "exact"),
    ),
    key=("quantity", "design"),
    caption="Bias, interval width and coverage in studies simulated from the best model.",
    report_fields=("quantity", "design", "truth", "bias", "width", "coverage", "answered"),
)
UNRELIABLE = NoteKind(
    "simulated-intervals-fail",
    "caution",
    "In studies simulated like this one, {share} % gave an interval that held the truth, where "
    "95 % should. Do not lean on the interval's ends.",
)
Found = Mapping[Field, Sequence[Performance]]


def _name_design(fitted: Fitted, trial: Trial) -> str:
    study = fitted.study
    if trial.design.added_occasions:
        if study.years is not None:
            return count_of(trial.occasions - 1, "year")
        return count_of(trial.occasions, "occasion" if study.session is None else "trip")
    if trial.design.effort == 1:
        return "As it is"
    return f"{trial.design.effort:g} × the {'effort' if study.years is None else 'tags'}"


def add_plan(result: Result, fitted: Fitted, targets: Mapping[str, Field]) -> Steps[Result]:
    """`targets` are what to judge, by the names that `plan_trial` knows, the main one first."""
    settings = fitted.settings
    trials = [
        plan_trial(fitted.best.fit, own, list(targets))
        for own in list_designs(fitted.family.encounters)
    ]
    names = [_name_design(fitted, trial) for trial in trials]
    # A stream for each design, so that more replicates only add to those before.
    streams, timer, redraw = (
        np.random.default_rng(settings.seed).spawn(len(trials)),
        StepTimer(),
        StepTimer(_REDRAW_SECONDS),
    )

    def measure() -> Found:
        return {field: [own.performance(name) for own in trials] for name, field in targets.items()}

    for done in range(settings.replicates):
        fraction = 0.05 + 0.95 * done / settings.replicates
        for trial, random in zip(trials, streams, strict=True):
            yield from paced(trial.add_study(random), fraction, timer)
        if redraw.is_due() or not done:
            so_far = f"Simulated so far: {done + 1} of {settings.replicates:,} of each design."
            answer, figures = f"{result.answer} {so_far}", _figures(measure(), names)
            yield Progress(fraction, Result(answer, figures=figures, notes=result.notes))
    found = measure()
    table = _table(found, trials, names)
    main, own = next(iter(found.items()))
    holds = own[0].answered * own[0].coverage.value
    is_poor = own[0].coverage.high < _LEAST_COVERAGE or own[0].answered < _LEAST_ANSWERED
    return replace(
        result,
        answer=" ".join([result.answer, *_sentences(main, own, names)]),
        tables=[table if each.name == table.name else each for each in result.tables],
        figures={**result.figures, **_figures(found, names)},
        notes=[*result.notes, *[UNRELIABLE(share=format_percent(np.nan_to_num(holds)))] * is_poor],
        main_figure="plan",
        main_table="plan",
        further_report_tables=[
            result.report_table or result.main_table,
            *result.further_report_tables,
        ],
        report_table="plan",
        procedure=partial(_describe, result.procedure, fitted),
    )


def _format_width(field: Field, width: float) -> str:
    if field.form == "share":
        return f"{format_significant(100 * width, 2)} percentage points"
    return (
        f"{format_count(width)} animals"
        if field.form == "animals"
        else format_significant(width, 2)
    )


def _sentences(field: Field, found: Sequence[Performance], names: Sequence[str]) -> Iterator[str]:
    now, harder, longer = found[0], found[2], found[-1]
    if math.isnan(now.width):
        yield "No simulated study of this design gave an interval."
        return
    name = "the number" if field.form == "animals" else lower_first(field.label)
    yield (
        f"In {now.studies:,} simulated studies like this one, the interval of "
        f"{name} was typically {_format_width(field, now.width)} wide, and "
        f"held the truth {format_percent(now.coverage.value)} % of the time."
    )
    if not math.isnan(harder.width + longer.width):
        yield (
            f"It would be {_format_width(field, harder.width)} wide with {names[2]}, and "
            f"{_format_width(field, longer.width)} with {names[-1]}."
        )
        if field.form == "animals" and longer.truth > 1.1 * now.truth:
            yield f"By then there would be {format_count(longer.truth)} animals to count."


def _table(found: Found, trials: Sequence[Trial], names: Sequence[str]) -> Table:
    rows = [
        {"quantity": field.label, "design": name, "occasions": trial.occasions}
        | {"effort": trial.design.effort, **vars(own)}
        for field, every in found.items()
        for trial, name, own in zip(trials, names, every, strict=True)
    ]
    return PLAN.from_rows(
        rows,
        "The best model is taken for the truth and refitted to each study, so doubt about the "
        "model, and any overdispersion, come on top of this.",
    )


def _figures(found: Found, names: Sequence[str]) -> dict[str, LazyFigure]:
    return {
        "plan": LazyFigure.each(_figure, [own.label for own in found], list(found.items()), names)
    }


def _figure(subject: tuple[Field, Sequence[Performance]], names: Sequence[str]) -> Figure:
    field, found = subject
    axis, x = category_axis("Design", names), np.arange(float(len(names)))
    scale, unit = {"share": (100, " (points)"), "animals": (1, " (animals)")}.get(
        field.form, (1, "")
    )
    width, bias = scale * np.array([(own.width, own.bias) for own in found]).T
    coverage = Estimate.stack(own.coverage for own in found).scaled(100.0)
    errors = Estimate(bias, np.nan, bias - width / 2, bias + width / 2)
    panels = (
        Panel(
            "error",
            axis,
            Axis(f"Off the truth{unit}"),
            (
                Guide("y", 0, series="none", label="The truth", colour=INK),
                *estimate_marks(x, errors, series="bias", label="Bias", interval_label="Width"),
            ),
        ),
        Panel(
            "coverage",
            axis,
            Axis(
                "Coverage (%)",
                range=(min(70, float(np.nan_to_num(coverage.low, nan=70).min())), 100),
            ),
            (
                Guide("y", 95, series="nominal", label="95 %", colour=INK),
                *estimate_marks(x, coverage, series="coverage", label="Coverage"),
            ),
        ),
    )
    caption = (
        f"{field.label} in studies simulated from the best model: (a) its median error, on a bar "
        "as long as its median 95 % interval, and (b) how often that interval held the truth."
    )
    return Figure(
        stack_panels(panels),
        title=field.label,
        caption=caption,
        sample=Sample(found[0].studies, "simulation"),
    )


def _describe(before: Procedure, fitted: Fitted, context: ProseContext) -> Iterator[str]:
    yield from before(context)
    yield NEW_PARAGRAPH
    yield (
        f"To judge the design, we simulated {fitted.settings.replicates:,} studies from the best "
        f"model ({describe_model(fitted, fitted.best.model)}) and refitted it to each, with the "
        f"random seed {fitted.settings.seed}."
    )
    if fitted.study.years is None:
        yield (
            "We did likewise with 1.5 and 2 times the effort, which raised each chance of being "
            "missed to that power."
        )
    else:
        yield "We did likewise with 1.5 and 2 times as many tags."
    yield "We also made the study 1.5 and 2 times as long, by repeating its inner part."
