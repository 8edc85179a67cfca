"""What a report's Methods say of `schnabel`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    ProseContext,
    format_count_of,
)
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures.prose import describe_captures
from crabwise.core.methods.recapture.closure.prose import state_assumptions
from crabwise.core.methods.recapture.schnabel.settings import SchnabelSettings
from crabwise.core.methods.recapture.schnabel.sheets import COUNTS, gives_releases, visit_counts
from crabwise.core.recapture.schnabel import SchnabelEstimator

AIM = "We set out to estimate the size of a closed population by the Schnabel method (Seber 1982)."
_ESTIMATORS: dict[SchnabelEstimator, str] = {
    "schnabel": "the Schnabel estimator, ΣnM/Σm",
    "chapman": "Chapman's form of the Schnabel estimator, ΣnM/(Σm + 1)",
    "schumacher": "the Schumacher–Eschmeyer estimator, ΣnM²/ΣmM",
}


def describe_data(inputs: Inputs[SchnabelSettings], context: ProseContext) -> Iterator[str]:
    data = inputs.sheets["occasions"]
    if data.layout != COUNTS.name:
        yield from describe_captures(data, inputs.settings.occasions, context)
        return
    visits = visit_counts(data.columns)
    yield (
        f"The data were counts from {count_of(len(data), 'visit')}, with "
        f"{format_count_of(visits.caught.sum(), 'capture')} in all, including "
        f"{format_count_of(visits.recaptured.sum(), 'recapture')}."
    )
    if not gives_releases(data.columns):
        yield f"We took every {context.animal} caught to have been marked and released."


def describe_procedure(
    estimator: SchnabelEstimator, is_raised: bool, context: ProseContext
) -> Iterator[str]:
    yield (
        f"We estimated population size with {_ESTIMATORS[estimator]} (Seber 1982), where n "
        f"{context.animals} were caught on a visit, m of them already marked, and M marked "
        f"{context.animals} were at large just before it."
    )
    if estimator == "schumacher":
        yield (
            "The 95 % confidence limits came from the scatter of the visits about the regression "
            "of m/n on M through the origin, with Student's t on two degrees of freedom fewer "
            "than the visits with a catch."
        )
    else:
        yield "The 95 % confidence limits were exact, taking Σm as a Poisson count."
    if is_raised:
        yield Definition(
            f"An estimate or limit below the number of {context.animals} known to have been "
            "present was raised to that number."
        )
    yield state_assumptions(context)
