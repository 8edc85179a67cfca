"""What a report's Methods say of a set of models, whatever its family."""

from collections.abc import Iterator

from crabwise.core.analysis.prose import Definition, Detail, ProseContext, format_value
from crabwise.core.common.text import count_of, join_words
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.methods.recapture.models.variables import MEAN_FOR_BLANKS
from crabwise.core.methods.recapture.models.vocabulary import EFFORT
from crabwise.core.methods.recapture.models.wording import describe_model
from crabwise.core.recapture.models.model_set import CLEAR_ADVANTAGE, MOST_PARAMETERS
from crabwise.core.recapture.models.terms import FLAGS, GROUP, MIXTURE
from crabwise.core.stats.design import Covariate

_MOST_LISTED = 4
MEANS_OVER_INTERVALS = (
    "The overall rates are means over all intervals but the last, in which survival and capture "
    "cannot always be told apart."
)
TESTS_OF_FIT = (
    "We checked goodness of fit with the contingency tests 3.SR, 3.Sm, 2.CT and 2.CL, pooled as in "
    "U-CARE (Choquet et al. 2009), where the recaptures allowed."
)


def _describe_choices(fitted: Fitted) -> str:
    parts = []
    for rate, formulas in fitted.candidates.choices.items():
        noun = fitted.words.nouns[rate]
        names = dict.fromkeys(name for formula in formulas for term in formula for name in term)
        effects = join_words(map(fitted.word, names), 12, "or" if () in formulas else "and")
        if rate in fitted.words.optional:
            continue
        if not names:
            parts.append(f"{noun} was constant")
        else:
            verb = "was constant or varied" if () in formulas else "varied"
            parts.append(f"{noun} {verb} with {effects}")
    return "; ".join(parts)


def describe_models(fitted: Fitted, source: str, context: ProseContext) -> Iterator[str]:
    """`source` is the citation, in brackets."""
    models, title = fitted.models, fitted.words.title
    title = title if "–" in title or title.isupper() or title == "Huggins" else title.lower()
    kind = f"one {title} model" if models.possible == 1 else f"{models.possible:,} {title} models"
    if not fitted.candidates.typed:
        yield f"We considered {kind} {source}, in which {_describe_choices(fitted)}."
    elif models.possible <= _MOST_LISTED:
        listed = "; ".join(describe_model(fitted, each) for each in fitted.candidates.typed)
        yield f"We fitted {kind} {source}: {listed}."
    else:
        listed = join_words(dict.fromkeys(each.name for each in fitted.candidates.typed), 200)
        yield f"We fitted {kind} {source}: {listed}, where {fitted.words.key}."
    if len(models.ranked) + len(models.skipped) < models.possible:
        yield Definition(
            "We compared the forms of each rate in turn, with the others at their best so far, and "
            "then combined the best three of each."
        )
    if models.skipped:
        yield Definition(
            "A model was not fitted if it had more parameters than there were recaptures, or "
            f"more than {MOST_PARAMETERS}."
        )
    if len(models.ranked) < models.possible:
        yield Detail(f"That left {count_of(len(models.ranked), 'model')}.")
    yield from _describe_variables(fitted, context)


def _describe_variables(fitted: Fitted, context: ProseContext) -> Iterator[str]:
    study, data = fitted.study, fitted.family.encounters
    used = {name for _, name in fitted.candidates.uses()}
    if GROUP in data.traits:
        yield Detail(
            f"The groups, as at first capture, were {join_words(study.captures.groups, 20)}."
        )
    if traits := [fitted.word(name) for name in data.traits if name != GROUP]:
        yield f"We took each {context.animal}'s {join_words(traits, 12)} from its first capture."
    if any(isinstance(own, Covariate) for own in data.traits.values()):
        yield "Rates are given at the mean of each measurement."
    if any(note.kind == MEAN_FOR_BLANKS for note in study.variables.notes):
        yield "A missing measurement was replaced by the mean."
    if "effort" in study.variables.used and EFFORT in used:
        yield "Effort was the trap-nights of each occasion."
    for flag in FLAGS:
        if flag in used:
            nouns = join_words(
                fitted.words.nouns[r]
                for r, name in sorted(fitted.candidates.uses())
                if name == flag
            )
            when = fitted.words.flagged[flag]
            yield f"An effect of {fitted.word(flag)} let {nouns} differ {when}."
    if MIXTURE in used:
        yield "Hidden differences in capture were modelled as two classes (Pledger 2000)."


def describe_fitting(fitted: Fitted) -> Iterator[str]:
    c_hat = fitted.settings.c_hat
    has_rates = any(own.kind == "rate" for own in fitted.family.outputs.values())
    scale = (
        "on the logit scale for chances and the log scale for rates"
        if has_rates
        else "on the logit scale"
    )
    yield f"Fitting was by maximum likelihood, with 95 % confidence intervals {scale}."
    if c_hat > 1:
        factor = format_value(c_hat)
        yield f"We allowed for overdispersion by multiplying the variances by ĉ = {factor}."
    if len(fitted.models.ranked) > 1:
        criterion = "QAICc" if c_hat > 1 else "AICc"
        yield Definition(
            f"We ranked the models by {criterion} and averaged their estimates by Akaike weights, "
            "so that the intervals include the uncertainty about which model is best."
        )
        yield Definition(
            "An effect counted as supported if the best model with it was more than "
            f"{CLEAR_ADVANTAGE:g} units better than the best without it."
        )
    if any(own for by in fitted.level_means.values() for own in by):
        yield Definition(
            "Kinds of animal were weighted by their releases in overall means, and each one's own "
            "rate came only from the models that let it differ."
        )
