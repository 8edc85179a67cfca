"""The headlines, notes and verdicts of `square` and `square-plan`."""

import numpy as np
import pytest

from crabwise.core.recapture.square.drift import excess_drift_p
from crabwise.core.recapture.square.pooling import find_disagreement
from crabwise.core.stats.significance import ChiSquareTest
from support.coverage import Sample, run_sample

pytestmark = pytest.mark.validation
HEADERS = ("released", "stayed", "adjacent_1", "diagonal", "adjacent_2", "others", "bed")
MUD, SHELL = (16, 5, 1, 0, 1, 18, "mud"), (16, 9, 1, 0, 1, 34, "shell")


def square(*rows, **settings):
    columns = dict(zip(HEADERS, zip(*rows, strict=True), strict=True))
    return run_sample("square", Sample({"plots": columns}, {}, settings, {"plots": "home"}))


def levels(result):
    return {note.kind.name: note.level for note in result.notes}


def test_no_recapture_is_unsupported_and_shows_only_the_counts():
    result = square((4, 0, 0, 0, 0, 0, "mud"))
    assert (result.verdict, result.estimates) == ("unsupported", ())
    assert result.notes[0].kind.name == "no-home-recaptures"
    assert list(result.figures) == ["recaptures", "design"]
    assert result.table("plots").columns["survival_high"][0] == pytest.approx(0.7559, abs=5e-5)


def test_the_headline_says_which_group_has_which_rate():
    result = square(*[MUD, SHELL] * 8, pool_by=["bed"])
    mud, shell = (
        [round(100 * row[f"mortality{end}"]) for end in ("", "_low", "_high")]
        for row in result.table("pooled").records()
    )
    assert result.answer.startswith(
        "Mortality in 6 h was {} % (95 % interval {} to {}) for “mud” and {} % ({}–{}) for "
        "“shell”. It was higher for “mud”.".format(*mud, *shell)
    )
    assert result.verdict == "ok"
    assert levels(square(*[MUD, SHELL] * 8))["plots-disagree"] == "caution"


def test_a_group_that_cannot_tell_gets_no_number_and_the_others_stand():
    result = square(*[MUD] * 6, (16, 0, 0, 0, 0, 10, "sand"), pool_by=["bed"])
    assert levels(result)["inseparable-groups"] == "caution"
    assert "sand" not in result.answer
    assert {each.of for each in result.estimates} == {"mud"}


def test_few_recaptures_and_few_plots_are_cautions():
    assert levels(square(MUD))["few-home-recaptures"] == "caution"
    two = (200, 90, 5, 0, 5, 300, "mud"), (200, 85, 5, 0, 5, 280, "mud")
    assert levels(square(*two)) == {"plots-may-vary": "caution"}
    assert square(*two * 6).verdict == "ok"


def test_one_failed_check_among_many_is_put_down_to_chance():
    drifted = (16, 3, 7, 0, 0, 22, "mud")
    assert levels(square(drifted))["drift"] == "caution"
    assert levels(square(drifted, *[MUD] * 15))["possible-drift"] == "data"
    assert excess_drift_p(np.array([0.01, 0.5, 0.5]), 0.05) == pytest.approx(1 - 0.95**3)
    usual = [ChiSquareTest(10, 10)] * 7
    assert not find_disagreement([ChiSquareTest(19, 10), *usual], 0.05).any()
    assert np.flatnonzero(find_disagreement([ChiSquareTest(27, 10), *usual], 0.05)).tolist() == [0]


def test_a_plan_that_falls_short_offers_enough_plots():
    small = {"sides": [0.5], "durations": [6], "released": [4], "plots": [2], "replicates": 20}
    note = run_sample("square-plan", Sample({}, {}, small)).notes[0]
    assert note.kind.name == "no-design-precise"
    larger = run_sample("square-plan", Sample({}, {}, small | note.remedy.settings))
    assert larger.answer.startswith("The smallest design")
    loose = run_sample("square-plan", Sample({}, {}, small | {"mortality": 0.02, "precision": 0.9}))
    assert levels(loose)["biased-design"] == "caution"
