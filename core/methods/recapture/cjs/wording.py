"""The sentences of `cjs`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import count_of, format_percent, join_words
from crabwise.core.methods.recapture.cjs.settings import CjsSettings
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit
from crabwise.core.recapture.cjs.model_set import ModelSet, RankedModel
from crabwise.core.stats.estimate import Estimate

NO_RECAPTURES = "No animal has been recaptured, so survival cannot be estimated."
# For a rate with no value, with one, and with several.
_SURVIVAL = (
    "Survival cannot be estimated.",
    "Survival per {unit} is {least}.",
    "Survival per {unit} runs from {least} to {most}.",
)
_CAPTURE = (
    "The chance of capture cannot be estimated.",
    "The chance of capture is {least}.",
    "The chance of capture runs from {least} to {most}.",
)


def answer(best: RankedModel, unit: str) -> str:
    name, weight = best.model.name, format_percent(best.weight)
    sentences = [f"The best model is {name}, with {weight} % of the weight."]
    for rate, forms in enumerate((_SURVIVAL, _CAPTURE)):
        first = np.unique(best.model.index[rate], return_index=True)[1]
        own = best.rates[rate][np.unravel_index(first, best.model.index[rate].shape)]
        sentences.append(_range(own[~np.isnan(own.value)], forms, unit))
    return " ".join([*sentences, "The brackets hold 95 % intervals."])


def _range(rates: Estimate[Floats], forms: tuple[str, str, str], unit: str) -> str:
    if not len(order := np.argsort(rates.value, kind="stable")):
        return forms[0]
    least, most = (
        format_estimate(rates.at(at), format_percent, "%", brief=True) for at in order[[0, -1]]
    )
    return forms[min(len(order), 2)].format(unit=unit, least=least, most=most)


def warnings(models: ModelSet, goodness: GoodnessOfFit, c_hat: float) -> Iterator[str]:
    fits = {each.model.name: each.fit for each in models.ranked}
    if not goodness.total.df:
        yield "There are too few recaptures to test the fit, or to estimate ĉ."
    elif goodness.total.p < 0.05 and c_hat < 0.9 * goodness.c_hat:
        yield (
            "The animals do not all behave alike (see the goodness of fit), so the intervals are "
            f"too narrow. Setting ĉ to {goodness.c_hat:.2f} allows for that; above 3, the model "
            "itself is in doubt."
        )
    if skipped := join_words(model.name for model in models.skipped):
        yield f"Not fitted, having more parameters than the recaptures can bear: {skipped}."
    if stuck := join_words(name for name, fit in fits.items() if not fit.converged):
        yield f"The search did not settle for {stuck}, so those figures are not dependable."
    if confounded := [name for name, fit in fits.items() if np.isnan(fit.coefficients).any()]:
        some, example = count_of(len(confounded), "model"), confounded[0]
        yield (
            f"In {some}, such as {example}, some rates are confounded and left blank: the last "
            "survival and capture, for one, are known only as their product."
        )
    if bounded := [name for name, fit in fits.items() if fit.on_boundary]:
        some, example = count_of(len(bounded), "model"), bounded[0]
        yield f"In {some}, such as {example}, a rate comes out at 0 or 1 and has no interval."
    if any(np.isnan(fit.aicc()) for fit in fits.values()):
        yield "Too few animals were released for AICc to rank some of the models."


def procedure(settings: CjsSettings) -> str:
    criterion = "QAICc" if settings.c_hat > 1 else "AICc"
    return (
        "Apparent survival and capture probability were estimated by maximum likelihood under "
        "Cormack–Jolly–Seber models (Lebreton and others 1992), which were ranked by "
        f"{criterion}. The 95 % intervals are on the logit scale."
    )
