"""What a report's Methods say of `compare`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    Detail,
    ProseContext,
    count_and_name,
    format_value,
)
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.recapture.compare.inputs import CompareResults
from crabwise.core.methods.recapture.compare.settings import CompareSettings
from crabwise.core.methods.recapture.compare.sheets import SQUARE
from crabwise.core.methods.recapture.compare.wording import term_name
from crabwise.core.methods.shared.group_means import MEAN_PROCEDURE
from crabwise.core.stats.anova import Anova

AIM = "We set out to compare treatments with a linear model (Quinn and Keough 2002)."
_TRANSFORMS = {
    "log": "natural logarithms",
    "log10": "logarithms to base 10",
    "log1p": "the natural logarithm of one plus the value",
    "sqrt": "square roots",
    "arcsine": "the arcsine of the square root",
}
_SUMS = {"1": "type I (sequential)", "2": "type II", "3": "type III"}
_LETTERS = {"tukey": "Tukey–Kramer", "snk": "Student–Newman–Keuls"}


def describe_data(inputs: Inputs[CompareSettings], context: ProseContext) -> Iterator[str]:
    data = inputs.sheets["data"]
    responses = list(data.chosen["response"]) or [data.headers.get("value", "")]
    rows = count_of(len(data), "plot" if data.layout == SQUARE.name else "record")
    yield f"The data were {rows}, in which we analysed {join_words(map(quote, responses), 12)}."
    factors = data.chosen["factors"]
    if not factors and "group" in data.headers and (data["group"] != "").any():
        factors = {data.headers["group"]: data["group"]}
    for header, labels in factors.items():
        yield f"The factor {quote(header)} had {count_and_name(labels, 'level')}."


def _describe_model(anova: Anova, subject: str, settings: CompareSettings) -> Iterator[str]:
    factors = list(map(quote, anova.model.factors))
    covariates = join_words(map(quote, [*anova.covariates, *anova.dropped_covariates]), 12)
    if any(len(term) > 1 for term in anova.factor_terms):
        factors.append("their interaction" if len(factors) == 2 else "their interactions")
    if not factors:
        model = f"a linear regression on {covariates}"
    elif covariates:
        model = (
            f"an analysis of covariance (ANCOVA) on {join_words(factors)}, adjusted for "
            f"{covariates}"
        )
    else:
        model = f"an analysis of variance (ANOVA) on {join_words(factors)}"
    yield (
        f"For {subject} we fitted {model}, and tested each term by F with {_SUMS[settings.sums]} "
        "sums of squares (Quinn and Keough 2002)."
    )
    if anova.empty_cells:
        terms = join_words(map(term_name, anova.empty_cells))
        yield f"We left out {terms}, and any higher interaction, because of empty cells."
    if anova.error_terms:
        terms = join_words(map(term_name, anova.error_terms))
        yield f"There were no replicates, so {terms} served as the error term."


def _describe_models(
    results: CompareResults, rows: int, settings: CompareSettings
) -> Iterator[str]:
    """Responses whose models are alike are described together."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for name, anova in results.anovas.items():
        alike.setdefault(tuple(_describe_model(anova, "", settings)), []).append(name)
    for names in alike.values():
        subject = join_words(map(quote, names), 12)
        if len(names) == len(results.responses) > 1:
            subject = "each response"
        yield from _describe_model(results.anovas[names[0]], subject, settings)
    lacking = {n: lost for n, a in results.anovas.items() if (lost := rows - len(a.rows))}
    if lacking:
        yield Definition("A record was left out of a model if it lacked any value in that model.")
        counts = (f"{count_of(lost, 'record')} for {quote(n)}" for n, lost in lacking.items())
        yield Detail(f"That removed {join_words(counts, 12)}.")
    if settings.drop_covariates == "yes" and any(a.slope_tests for a in results.anovas.values()):
        yield Definition(
            f"Covariates with p > {format_value(settings.alpha)} were then dropped one at a time, "
            "the weakest first."
        )


def _describe_scales(results: CompareResults) -> Iterator[str]:
    fitted = [each for each in results.responses if each.name in results.anovas]
    if changed := [each for each in fitted if each.transform != "none"]:
        names = join_words((quote(each.name) for each in changed), 12)
        yield (
            f"We transformed {names} to {_TRANSFORMS[changed[0].transform]} before the analysis, "
            "and back-transformed the adjusted means."
        )
    if pooled := [quote(each.name) for each in fitted if each.scores]:
        yield (
            "A single plot's estimate is biased by the number of animals released, so for "
            f"{join_words(pooled, 12)} each plot's value was one scoring step from the estimate "
            "pooled over all plots, weighted by the inverse of its sampling variance plus the "
            "variance among plots; group means were pooled from the plots' likelihoods."
        )
    for is_peak, summary in ((True, "the peak"), (False, "the mean")):
        rates = [quote(e.name) for e in fitted if e.can_be_pooled and e.is_peak == is_peak]
        if rates:
            yield f"For {join_words(rates, 12)}, a plot's value was {summary} of its own posterior."


def describe_procedure(
    results: CompareResults,
    rows: int,
    has_dominance: bool,
    settings: CompareSettings,
    context: ProseContext,
) -> Iterator[str]:
    yield from _describe_models(results, rows, settings)
    yield from _describe_scales(results)
    anovas = results.anovas.values()
    if any(means.cells.comparison for means in results.means):
        yield Definition(
            "Adjusted means (weighted evenly over the other factors, and at the mean of any "
            f"covariate) were compared in pairs by the {_LETTERS[settings.letters]} test at "
            f"p ≤ {format_value(settings.alpha)}."
        )
    if any(means.statistics for means in results.means):
        yield Definition(MEAN_PROCEDURE)
    if any(anova.levene for anova in anovas):
        yield Definition("We checked for equal variances with Levene's test.")
    if has_slopes := any(anova.slope_tests for anova in anovas):
        yield Definition(
            "We checked for equal slopes by adding each covariate-by-factor term in turn."
        )
    if has_dominance:
        yield Definition(
            "We used exact binomial tests to ask whether mortality exceeded emigration in more, "
            "or fewer, than half of the plots."
        )
    yield (
        "The analysis assumes that the records were independent replicates, and that the "
        "residuals were roughly normal with equal variance."
    )
    if has_slopes:
        yield Definition("It also assumes that a covariate had the same slope in every group.")
