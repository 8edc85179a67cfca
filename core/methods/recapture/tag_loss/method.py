"""The declaration of `tag-loss`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.methods.recapture.tag_loss import figures, notes, prose, tables, wording
from crabwise.core.methods.recapture.tag_loss.fits import LossStudy
from crabwise.core.methods.recapture.tag_loss.inputs import read_recaptures
from crabwise.core.methods.recapture.tag_loss.settings import TagLossSettings
from crabwise.core.methods.recapture.tag_loss.sheets import CAPTURES, TAGS
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.capture_log.animals import second_tags
from crabwise.core.methods.shared.capture_log.study import CAPTURE_STUDY
from crabwise.core.sheets.values import has_value

# Beyond this share of a log's animals, the rate for one tag would do more harm than no correction.
_MOST_DOUBLE_TAGGED = 0.5


def compute(inputs: Inputs[TagLossSettings]) -> Result:
    found = read_recaptures(inputs)
    unused = {TAGS.name if found.source else CAPTURES.name}
    if not found.tags.n:
        return Result("", {"animals": 0}, notes=[notes.too_few(found)], unused_sheets=unused)
    study = LossStudy(found, inputs.settings)
    has_both = (
        not found.source and has_value(second_tags(inputs.sheets[CAPTURES.name].columns)).any()
    )
    return Result(
        wording.answer(study),
        tables.values(study),
        list(tables.tables(study)),
        figures.figures(study),
        [*notes.notes(study), *([notes.LOG_UNUSED()] if has_both else [])],
        list(wording.key_estimates(study)),
        unused_settings=["recapture"] * (not found.source) + ["model"] * (not study.fits),
        unused_sheets=unused,
        procedure=partial(prose.describe_procedure, study),
    )


def _can_correct(result: Result) -> bool:
    values, kinds = result.values, [note.kind for note in result.notes]
    return (
        result.verdict != "unsupported"
        and notes.AMBIGUOUS not in kinds
        and (values.get("shedding_rate_se") or 0) > 0
        and (values["double_tagged_share"] or 0) <= _MOST_DOUBLE_TAGGED
    )


def _as_correction(result: Result, _settings: Mapping[str, Any]) -> dict[str, float]:
    """Loss at tagging is left out, since it only touches the first interval after release."""
    names = ("shedding_rate", "shedding_rate_se")
    return {name: float(f"{result.values[name]:.4g}") for name in names}


def _as_return_correction(result: Result, settings: Mapping[str, Any]) -> dict[str, float]:
    return _as_correction(result, settings) | {
        "retention": round(result.values["initial_retention"], 3)
    }


def _correction(
    label: str,
    method: str,
    settings: Callable[[Result, Mapping[str, Any]], dict[str, float]] = _as_correction,
) -> NextStep:
    return NextStep(label, method, settings=settings, applies=_can_correct, corrects=True)


METHOD = Method(
    name="tag-loss",
    assumptions="An animal's two tags are lost independently and at the same rate, and one tag is "
    "as likely to be noticed and reported as two. Tags that are lost together make the loss too "
    "low.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.BEVERTON, references.CLOPPER, references.SEBER),
    compute=compute,
    study=CAPTURE_STUDY,
    sheets=(TAGS, CAPTURES),
    needed_columns={CAPTURES.name: "second_tag"},
    settings_type=TagLossSettings,
    next_steps=(
        _correction("Correct survival for it (Cormack–Jolly–Seber)", "cjs"),
        _correction("Correct survival for it (Jolly–Seber)", "jolly-seber"),
        _correction("Correct survival for it (POPAN)", "popan"),
        _correction("Correct survival for it (multistate)", "multistate"),
        _correction("Correct survival for it (robust design)", "robust"),
        _correction("Correct the tag returns for it", "tag-returns", _as_return_correction),
    ),
    values=tables.VALUES,
    tables=tables.TABLES,
    figures=figures.TITLES,
    report_figures=("both", "counts"),
    data_series=dict.fromkeys(("both", "counts"), ("observed",)),
    example=Example("Simulated data", {"captures": "simulated-double-tags.csv"}),
)
