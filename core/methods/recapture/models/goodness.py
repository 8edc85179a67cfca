"""The tests of fit of the open models: their table, and the notes that propose a cure."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.table import Field, Table, TableSpec
from crabwise.core.methods.recapture.captures import notes as shared
from crabwise.core.methods.recapture.models.fitted import Fitted
from crabwise.core.recapture.cjs.goodness import GoodnessOfFit
from crabwise.core.recapture.models.terms import BEHAVIOUR, TRANSIENT
from crabwise.core.stats.significance import ChiSquareTest

# Above this, wider intervals do not make up for the misfit (Lebreton and others 1992).
_MOST_C_HAT = 3
_LEVEL = 0.05
_MEANINGS = {
    "3.SR": "New animals are seen again as often as old ones. Passers-by break this.",
    "3.Sm": "New animals come back as soon as old ones.",
    "2.CT": "Being caught does not change the chance of being caught next time.",
    "2.CL": "Nor does it change when an animal is caught later on.",
    "Returns": "The tags came back in the years that the best model expects.",
    "Total": "All of these.",
}
# By the term that mends it: the test, the kind of its note, and the offer.
_CURES = {
    TRANSIENT: ("3.SR", shared.TRANSIENTS, "Let new animals differ"),
    BEHAVIOUR: ("2.CT", shared.TRAP_RESPONSE, "Allow for a response to traps"),
}
OF_GENERAL_MODEL = "Of the model in which both rates vary by time and group."
VALUES = (Field("c_hat", "Estimated ĉ"), Field("fit_p", "Goodness of fit", "p"))
FIT = TableSpec(
    "fit",
    "Goodness of fit",
    (
        Field("test", "Test", "text"),
        Field("chi_square", "χ²", "score"),
        Field("df", "df", "exact"),
        Field("p", "p", "p"),
        Field("meaning", "What it takes to be true", "text"),
    ),
    key=("test",),
    caption="Tests of goodness of fit.",
)
_MODEL_IN_DOUBT = (
    "The animals are far from behaving alike (ĉ = {c_hat:.2f}), so the model itself is in doubt. "
    "Groups, such as sexes or sizes, may account for it."
)
_TOO_NARROW = " The intervals are too narrow, and differences less clear than they seem."
FIT_UNTESTED = NoteKind(
    "fit-untested", "info", "There are too few recaptures to test the fit, or to estimate ĉ."
)
FAILURE_MENDED = NoteKind(
    "failed-test-modelled",
    "info",
    "Test {test} fails, and models with the term {term} allow for that. The other tests give "
    "ĉ = {c_hat:.2f}.",
)


def _total(tests: Mapping[str, ChiSquareTest]) -> ChiSquareTest:
    return ChiSquareTest(
        sum(t.statistic for t in tests.values()), sum(t.df for t in tests.values())
    )


def fit_values(tests: Mapping[str, ChiSquareTest]) -> dict[str, float]:
    total = _total(tests)
    return {"c_hat": total.statistic / total.df if total.df else float("nan"), "fit_p": total.p}


def fit_table(tests: Mapping[str, ChiSquareTest], note: str) -> Table:
    every = {**tests, "Total": _total(tests)} if len(tests) > 1 else tests
    rows = [
        {"test": name, "chi_square": test.statistic, "df": test.df, "p": test.p}
        | {"meaning": "All four." if name == "Total" and len(tests) == 4 else _MEANINGS[name]}
        for name, test in every.items()
    ]
    return FIT.from_rows(rows, f"{note} ĉ is the total χ² over its df.")


def with_test(table: Table, values: Mapping[str, float]) -> Table:
    """The table of models says how well they fit, since a report shows it and not the tests."""
    if table.name != "models" or not math.isfinite(values.get("c_hat", math.nan)):
        return table
    p = VALUES[1].shown(values["fit_p"])
    sign = "" if p.startswith("<") else "= "
    test = f"The test of fit gave p {sign}{p}, and ĉ = {values['c_hat']:.2f}."
    return replace(table, note=f"{table.note} {test}".strip())


def goodness_notes(
    fitted: Fitted,
    goodness: GoodnessOfFit,
    tests: Mapping[str, ChiSquareTest],
    cures: Mapping[str, tuple[str, Sequence[str]]] = {},
) -> Iterator[Note]:
    """`tests` are those that apply. `cures` has, by term, its setting and that one's ticks."""
    failed, left = {note.kind: note for note in shared.behaviour_notes(goodness)}, dict(tests)
    mended = {}
    for term, (test, kind, label) in _CURES.items():
        if test not in tests or kind not in failed:
            continue
        if any(term in each.model.variables() for each in fitted.models.ranked):
            mended[test] = term
            del left[test]
        elif term in cures and not fitted.candidates.typed:
            setting, ticked = cures[term]
            yield replace(failed[kind], remedy=Offer(label, {setting: (*ticked, f"by:{term}")}))
        else:
            advice = f" The term {term} allows for it." * (term in cures)
            yield replace(failed[kind], message=failed[kind].message + advice)
    for test, term in mended.items() if _total(left).df else ():
        yield FAILURE_MENDED(test=test, term=term, c_hat=fit_values(left)["c_hat"])
    yield from dispersion_notes(left, fitted.settings.c_hat)


def dispersion_notes(tests: Mapping[str, ChiSquareTest], c_hat_in_use: float) -> Iterator[Note]:
    total, c_hat = _total(tests), fit_values(tests)["c_hat"]
    offer = Offer(f"Widen the intervals by ĉ = {c_hat:.2f}", {"c_hat": round(min(c_hat, 100), 2)})
    is_too_narrow = c_hat_in_use < 0.9 * c_hat
    if not total.df:
        yield FIT_UNTESTED()
    elif total.p < _LEVEL and c_hat > _MOST_C_HAT:
        doubt = _MODEL_IN_DOUBT.format(c_hat=c_hat) + _TOO_NARROW * is_too_narrow
        yield shared.POOR_FIT.worded(doubt, remedy=offer if is_too_narrow else None)
    elif total.p < _LEVEL and is_too_narrow:
        yield shared.POOR_FIT((), offer, c_hat=c_hat)
