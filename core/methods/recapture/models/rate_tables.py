"""The tables of a set's rates: for each model, averaged over them, and over the whole study."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.methods.recapture.captures.tables import OCCASION_FIELDS
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.models.model_tables import MODEL, VARIANT
from crabwise.core.recapture.models.terms import FLAGS, GROUP, MIXTURE, STATE
from crabwise.core.stats.design import Covariate
from crabwise.core.stats.estimate import Estimate

OVER_INTERVALS = "Averaged over the models, and over all intervals but the last."
_RATE = Field("estimate", "Estimate", "share")
_WHOSE = (
    Field("parameter", "Parameter", "text"),
    Field("group", "Group", "text", optional=True),
    Field("site", "Site", "text", optional=True),
    Field("to", "To", "text", optional=True),
    Field("when", "When", "text", optional=True),
)
_ESTIMATE = (*with_interval(_RATE), standard_error(_RATE, "se", "Standard error"))
_KEY = tuple(field.name for field in _WHOSE)
MEANS = TableSpec(
    "means",
    "Over the whole study",
    (*(field for field in _WHOSE if field.name != "to"), *_ESTIMATE),
    key=("parameter", "group", "site", "when"),
    caption="Rates over the whole study, averaged over the models.",
    report_fields=("parameter", "group", "site", "when", "estimate"),
)
AVERAGED = TableSpec(
    "averaged",
    "Model-averaged estimates",
    (*_WHOSE, *OCCASION_FIELDS, *_ESTIMATE),
    key=(*_KEY, "occasion"),
    caption="Rates on each occasion, averaged over the models.",
    report_fields=(*_KEY, "occasion", "date", "estimate"),
)
ESTIMATES = TableSpec(
    "estimates",
    "Each model's estimates",
    (MODEL, VARIANT, *_WHOSE, *OCCASION_FIELDS, *_ESTIMATE),
    key=("model", "variant", *_KEY, "occasion"),
    caption="Rates under each model.",
    report_fields=("model", "variant", *_KEY, "occasion", "estimate"),
)


def name_profiles(fitted: Fitted, variables: Collection[str]) -> Array:
    """Each profile's levels of these, as one text. None if there are none."""
    profiles = fitted.predictions.profiles
    levels = [np.array(fitted.levels(v), object)[profiles.values[v]] for v in variables]
    names = [", ".join(filter(None, own)) or None for own in zip(*levels, strict=True)]
    return np.array(names or [None] * len(profiles), object)


def _block(
    fitted: Fitted, output: str, rates: Estimate[Floats], variables: Collection[str], by_time: bool
) -> dict[str, Any]:
    """A row for each of its values that can differ, given the variables of its rates."""
    profiles, own = fitted.predictions.profiles, fitted.family.outputs[output]
    labels, flags = (
        [v for v in some if v in variables] for some in (profiles.labels, profiles.flags)
    )
    codes = np.column_stack(
        [np.zeros(len(profiles)), *(profiles.values[v] for v in (*flags, *labels))]
    )
    shape = rates.value.shape
    by_site = len(shape) > 2 and (STATE in variables or "psi" in own.rates)
    profile, *sites, time = (
        axis.ravel()
        for axis in np.meshgrid(
            np.unique(codes, axis=0, return_index=True)[1],
            *(np.arange(size if by_site else 1) for size in shape[1:-1]),
            np.arange(shape[0] if by_time else 1) + (not by_time) * _typical_time(rates),
            indexing="ij",
        )
    )
    names = [np.array(fitted.study.sites, object)[site] for site in sites if by_site]
    columns = fitted.study.occasion_columns.items()
    return {
        "parameter": output.replace("_", " "),
        "group": name_profiles(fitted, labels)[profile],
        "when": name_profiles(fitted, flags)[profile],
        **dict(zip(("site", "to"), [*names, None, None], strict=False)),
        **{name: values[own.occasions[time]] if by_time else None for name, values in columns},
        "estimate": rates[(time, *sites, profile)],
    }


def _typical_time(rates: Estimate[Floats]) -> int:
    return int(np.isfinite(rates.value).reshape(len(rates.value), -1).sum(axis=1).argmax())


def _varies_in_time(fitted: Fitted, output: str, variables: Collection[str]) -> bool:
    own = fitted.family.outputs[output]
    of_cells = {name for rate in own.rates for name in fitted.family.rates[rate].variables}
    return own.is_by_time or bool(of_cells.intersection(variables) - {STATE, MIXTURE})


def _rate_note(fitted: Fitted) -> str:
    kinds = {fitted.family.outputs[name].kind for name in fitted.predictions.names}
    unit = fitted.study.captures.unit
    sentences = {
        f"Survival is per {unit}, from the occasion shown to the next.": "survival" in kinds,
        "Measurements are held at their means.": _has_measurements(fitted),
        "Logit 95 % intervals.": "rate" not in kinds,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def _has_measurements(fitted: Fitted) -> bool:
    return any(isinstance(own, Covariate) for own in fitted.family.encounters.traits.values())


def rate_tables(fitted: Fitted) -> tuple[Table, Table]:
    predictions, outputs = fitted.predictions, fitted.family.outputs
    by_model, averaged = [], []
    for at, each in enumerate(fitted.models.ranked):
        for name in predictions.outputs[at]:
            variables = each.model.variables(*outputs[name].rates)
            by_time = _varies_in_time(fitted, name, variables)
            block = _block(fitted, name, predictions.of_model(at, name), variables, by_time)
            by_model.append(
                {"model": each.model.name, "variant": each.model.variant or None, **block}
            )
    for name in fitted.means:
        used = [v for m in fitted.models.ranked for v in m.model.variables(*outputs[name].rates)]
        averaged.append(_block(fitted, name, predictions.averaged(name), [GROUP, *used], True))
    note = _rate_note(fitted)
    return AVERAGED.from_blocks(averaged, note), ESTIMATES.from_blocks(by_model, note)


def _mean_rows(fitted: Fitted) -> Iterator[dict[str, Any]]:
    for name, mean in fitted.means.items():
        yield {"parameter": name.replace("_", " "), "estimate": mean}
    for name, by_variable in fitted.level_means.items():
        for variable, own in by_variable.items():
            column = "when" if variable in FLAGS else "site" if variable == STATE else "group"
            is_shared = variable != GROUP and len(fitted.predictions.profiles.labels) > 1
            for at, level in enumerate(fitted.levels(variable)):
                label = (
                    f"{fitted.word(variable)}: {level}"
                    if column == "group" and is_shared
                    else level
                )
                if level:
                    yield {
                        "parameter": name.replace("_", " "),
                        column: label,
                        "estimate": own.means.at(at),
                    }


def means_table(fitted: Fitted, over: str) -> Table:
    """`over` says what the means are taken over, as a sentence."""
    rows = [row for row in _mean_rows(fitted) if np.isfinite(row["estimate"].value)]
    sentences = [over]
    if any(own.kind == "survival" for own in fitted.family.outputs.values()):
        sentences.append(f"Survival is per {fitted.study.captures.unit}.")
    if any(fitted.level_means.values()):
        sentences.append(
            "A row that names nothing else is for all the animals; the others are from the models "
            "that let them differ."
        )
    if _has_measurements(fitted):
        sentences.append("Measurements are held at their means.")
    return MEANS.from_rows(rows, " ".join(sentences))
