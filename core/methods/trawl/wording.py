"""The words about a survey that its methods share."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from crabwise.core.analysis.headlines import compare_groups, format_quantity
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Field
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import format_large, format_significant, join_words, quote, truncate
from crabwise.core.methods.trawl.sheets import CATCH
from crabwise.core.sheets.headers import HeaderMatch, rate_header
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.swept_area import SurveyInterval

NO_AREA = (
    "Enter the “Area” in the settings, or the areas of strata, or the positions of at least three "
    "hauls that are not in a line."
)
INTERVAL_NOTES: dict[SurveyInterval, str] = {
    "t": "The 95 % intervals use Student's t.",
    "lognormal": "The 95 % intervals are log-normal.",
    "bootstrap": "The 95 % intervals are from a bootstrap.",
}
MOST_LISTED = 5
_UNNAMED = "the unnamed survey"


def no_stratum_matches(survey: str, labels: Array, strata: Array) -> str:
    if survey:
        problem = f"No haul of {survey} is in any of the strata."
    else:
        problem = "No haul is in any of the strata."
    return (
        f"{problem} Give the hauls a column Stratum with the same names. They have "
        f"{list_strata(labels)}, and the strata are {list_strata(strata)}."
    )


def list_strata(labels: Array) -> str:
    return join_words(quote(label) if label else "blank" for label in dict.fromkeys(labels))


def survey_subject(hauls: SheetData) -> Iterator[str]:
    """A lone survey's name, unless a filter gives it; and a catch column of the user's naming."""
    names, header = set(hauls["survey"]), hauls.headers.get("catch_kg")
    if len(names) == 1 and all(names) and "survey" not in dict(hauls.filtered_by):
        yield f"survey {truncate(names.pop(), 40)}"
    if header and rate_header(header, CATCH) < HeaderMatch.WORDS:
        yield f"catch in {quote(header)}"


def format_total(field: Field, total: Estimate[float], *, brief: bool = False) -> str:
    """A total with no interval stands bare, since a note says why it has none."""
    if np.isnan(total.low):
        return f"{format_large(total.value)} {field.unit}"
    return format_quantity(field, total, brief=brief)


def format_gap(km: float) -> str:
    return format_significant(km, 2 if km < 10 else 3).removesuffix(".0")


def name_latest(name: str, names: Sequence[str]) -> str:
    """The survey that leads the answer, which is the last of `names` to have an estimate."""
    which = f"of {len(names)} surveys" if name == names[-1] else "survey with an estimate"
    return f"{name or _UNNAMED}, the latest {which}"


def compare_surveys(field: Field, totals: Mapping[str, Estimate[float]]) -> str:
    if len(totals) < 2:
        return ""
    named = {name or _UNNAMED: total for name, total in totals.items()}
    if len(named) <= MOST_LISTED:
        return compare_groups(field, named)
    lowest, *_, highest = sorted(named, key=lambda name: named[name].value)
    most, least = (format_total(field, named[name], brief=True) for name in (highest, lowest))
    return f"{field.label} was highest in {highest}, at {most}, and lowest in {lowest}, at {least}."
