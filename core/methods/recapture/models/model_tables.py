"""The tables of a set's models, their coefficients and their effects."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.models.vocabulary import Vocabulary
from crabwise.core.methods.recapture.models.wording import describe_model, direction_of
from crabwise.core.recapture.models.fitting import Fit
from crabwise.core.recapture.models.links import modelled_gaps
from crabwise.core.recapture.models.model_set import CLEAR_ADVANTAGE
from crabwise.core.recapture.models.terms import FLAGS, GROUP, STATE, TIME, RateDesign
from crabwise.core.stats.design import Covariate, Factor, Term

MODEL = Field(
    "model",
    "Model",
    "text",
    help="In brackets: (.) constant, t by occasion, T a trend, g by group; + adds and * crosses.",
)
VARIANT = Field("variant", "With", "text", optional=True)
_COEFFICIENT = Field("estimate", "Estimate", "measure")
COEFFICIENTS = TableSpec(
    "coefficients",
    "Coefficients",
    (
        MODEL,
        VARIANT,
        Field("parameter", "Parameter", "text"),
        Field("term", "Term", "text"),
        *with_interval(_COEFFICIENT),
        standard_error(_COEFFICIENT, "se", "Standard error"),
        Field(
            "per_sd",
            "Per SD",
            "measure",
            help="The slope for one standard deviation.",
            optional=True,
        ),
    ),
    key=("model", "variant", "parameter", "term"),
    caption="Coefficients of each model, on the scale of its link.",
    report_fields=("model", "variant", "parameter", "term", "estimate"),
)
EFFECTS = TableSpec(
    "effects",
    "Support for each effect",
    (
        Field("parameter", "Of", "text"),
        Field("effect", "Effect", "text"),
        Field(
            "advantage",
            "Gain in AICc",
            "score",
            help="By how much the best model with it beats the best without it.",
        ),
        Field("weight", "Weight", "weight", help="Of all the models that have it."),
        Field("supported", "Supported", "flag"),
        Field("direction", "Direction", "text", optional=True),
    ),
    key=("parameter", "effect"),
    caption="Support for each effect among the models.",
)


def models_spec(words: Vocabulary, *more: Field) -> TableSpec:
    """`more` are the method's own fields, which a report shows too."""
    shown = ("model", "variant", "parameters", "aicc", "qaicc", "delta", "weight")
    return TableSpec(
        "models",
        "Models",
        (
            MODEL,
            VARIANT,
            Field("parameters", "Parameters", "exact", help="Those that can be estimated."),
            Field("aicc", "AICc", "score"),
            Field("qaicc", "QAICc", "score", optional=True),
            Field("delta", "ΔAICc", "score", help="Above the best model. With ĉ, it is of QAICc."),
            Field("weight", "Weight", "weight"),
            Field("minus_2_log_likelihood", "−2\u00a0log\u00a0L", "score"),
            *more,
            Field("description", "In words", "text"),
            Field("remark", "Remark", "text", optional=True),
        ),
        key=("model", "variant"),
        caption=f"{words.title} models, from the best supported to the least. Here {words.key}; "
        "each is constant (.), or varies by occasion (t), by group (g) or by what is named.",
        report_fields=(*shown, *([more[0].name] if more else ["minus_2_log_likelihood"])),
    )


def _remark(fit: Fit) -> str | None:
    faults = {
        "did not settle": not fit.converged,
        "has a false maximum": bool(fit.false_maxima),
        "not all can be told apart": fit.is_confounded,
        "a rate is at its bound": fit.on_boundary,
    }
    return "; ".join(words for words, applies in faults.items() if applies).capitalize() or None


def models_table(fitted: Fitted, spec: TableSpec, more: Sequence[Mapping[str, Any]] = ()) -> Table:
    """`more` has each ranked model's values for the method's own fields."""
    c_hat = fitted.settings.c_hat
    return spec.from_rows(
        [
            {
                "model": each.model.name,
                "variant": each.model.variant or None,
                "parameters": each.fit.parameters,
                "aicc": each.fit.aicc(),
                "qaicc": each.fit.aicc(c_hat) if c_hat > 1 else None,
                "delta": each.delta,
                "weight": each.weight,
                "minus_2_log_likelihood": -2 * each.fit.log_likelihood,
                "description": describe_model(fitted, each.model),
                "remark": _remark(each.fit),
                **(more[at] if more else {}),
            }
            for at, each in enumerate(fitted.models.ranked)
        ]
    )


def _name_term(fitted: Fitted, design: RateDesign, term: Term, which: Sequence[int]) -> str:
    names = []
    for name, column in zip(term, which, strict=True):
        variable = design.design.variables[name]
        if not isinstance(variable, Factor) or name in FLAGS:
            names.append(name)
        elif name == TIME and fitted.study.session is None:
            cell = np.unravel_index((variable.codes == column + 1).argmax(), design.rate.shape)
            names.append(f"t {design.rate.occasions[cell[0]] + 1}")
        else:
            levels = fitted.study.sites if name == STATE else ()
            name = fitted.word(GROUP) if name == GROUP else name
            names.append(f"{name} {(levels or variable.levels)[column + 1]}")
    return " × ".join(names) or "intercept"


def _name_parts(fitted: Fitted, rate: str) -> list[str]:
    """What each of a rate's separate sets of coefficients is for."""
    sites, groups = fitted.study.sites, fitted.study.captures.groups
    if rate == "psi":
        return [f"{start} to {end}" for start in sites for end in sites if start != end]
    return groups if rate == "f0" and fitted.family.rates[rate].shape[1] > 1 else [""]


def _coefficient_rows(fitted: Fitted, fit: Fit) -> Iterator[dict[str, Any]]:
    model, estimates = fit.likelihood.model, fit.estimates
    for rate, design in fit.likelihood.designs.items():
        parts = _name_parts(fitted, rate)
        for at, (term, which, part) in enumerate(design.columns, fit.likelihood.slices[rate].start):
            name, estimate = _name_term(fitted, design, term, which), estimates.at(at)
            variable = design.design.variables[term[0]] if len(term) == 1 else None
            yield {
                "model": model.name,
                "variant": model.variant or None,
                "parameter": rate,
                "term": f"{parts[part]}: {name}" if parts[part] else name,
                "estimate": estimate if fit.converged else type(estimate)(estimate.value),
                "per_sd": estimate.value * variable.scale
                if isinstance(variable, Covariate)
                else None,
            }


def coefficients_table(fitted: Fitted) -> Table:
    rows = [row for each in fitted.models.ranked for row in _coefficient_rows(fitted, each.fit)]
    note = (
        "On the logit scale, or the log scale for rates and for the number never seen. Slopes are "
        "per unit of your column, and each label is set against the first of its kind. One that is "
        "infinite, or cannot be told from another, is blank."
    )
    gap = np.array([fitted.family.mean_gap])
    if modelled_gaps(gap) != gap:
        note += " Survival is modelled over the mean gap between occasions."
    return COEFFICIENTS.from_rows(rows, note)


def effects_table(fitted: Fitted) -> Table:
    rows = [
        {
            "parameter": fitted.words.nouns[each.rate],
            "effect": fitted.word(each.variable),
            "advantage": each.advantage,
            "weight": each.weight,
            "supported": each.is_supported,
            "direction": (None, "raises it", "lowers it")[direction_of(fitted, each)],
        }
        for each in sorted(fitted.effects, key=lambda each: -np.nan_to_num(each.advantage))
        if np.isfinite(each.advantage) and (each.rate, each.variable) != ("gamma", STATE)
    ]
    table = EFFECTS.from_rows(
        rows,
        f"An effect has support if it gains more than {CLEAR_ADVANTAGE:g}. One without support may "
        "still be real, and too small for these data to show.",
    )
    if fitted.settings.c_hat > 1:
        fields = (replace(f, label=f.label.replace("AICc", "QAICc")) for f in table.fields)
        return replace(table, fields=tuple(fields))
    return table
