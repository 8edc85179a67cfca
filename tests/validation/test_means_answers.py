"""The headlines, limits, notes and verdicts of `summary` and `compare`."""

import numpy as np
import pytest
from scipy import stats

from crabwise.core.analysis.figure import ErrorBars
from crabwise.core.stats.unequal_variances import robust_se_ratios
from support.coverage import Sample, run_sample

pytestmark = pytest.mark.validation


def analyse(method, groups, more=None, **settings):
    columns = {
        "group": [name for name, values in groups.items() for _ in values],
        "value": [value for values in groups.values() for value in values],
    }
    return run_sample(method, Sample({"data": columns | (more or {})}, {}, settings))


def levels(result):
    return {note.kind.name: note.level for note in result.notes}


def note_named(result, name):
    return next(note for note in result.notes if note.kind.name == name)


@pytest.mark.parametrize(("method", "table"), [("summary", "groups"), ("compare", "means")])
def test_a_mean_catch_has_the_same_possible_limits_everywhere(method, table):
    catches = {"bay": [0, 0, 1, 0, 2, 21], "reef": [30, 34, 28, 36, 31, 33]}
    result = analyse(method, catches, error_bars="interval")
    means = result.table(table).estimate("mean")
    bay, reef = (stats.t.interval(0.95, 5, np.mean(v), stats.sem(v)) for v in catches.values())
    assert bay[0] < 0
    assert means.low == pytest.approx([4 / 40, reef[0]])
    assert means.high == pytest.approx([bay[1] + 21 / 6, reef[1]])
    assert "4.00 (95 % interval 0.100 to 16.3) for “bay” and 32.0 (29.0–35.0)" in result.answer
    assert "higher for “reef”" in result.answer
    bars = [m for m in result.figures["bars"].draw(0).panels[0].marks if isinstance(m, ErrorBars)]
    assert np.hstack([(m.low, m.high) for m in bars]).tolist() == [[*means.low], [*means.high]]
    assert [each.estimate.low for each in result.estimates] == means.low.tolist()
    assert levels(result)["few-carry-mean"] == "caution"
    if method == "compare":
        assert result.table("means").columns["adjusted_mean_low"].min() > 0


def test_limits_follow_what_the_column_can_hold():
    changes = [-3, 0, 1, 0, 2, 21]
    (row,) = analyse("summary", {"": changes}).table("groups").records()
    expected = stats.t.interval(0.95, 5, np.mean(changes), stats.sem(changes))
    assert (row["low"], row["high"]) == pytest.approx(expected)
    (berried,) = analyse("summary", {"": [1, 1, 1, 1, 1, 0]}).estimates
    assert 0 < berried.estimate.low < 5 / 6 < berried.estimate.high < 1


def test_thin_groups_claim_no_certainty():
    assert analyse("summary", {"a": [4]}).verdict == "unsupported"
    assert levels(analyse("summary", {"a": [4], "b": [5]})) == {"one-row-each": "caution"}
    result = analyse("summary", {"a": [0] * 6, "b": [5, 6, 7, 5, 6], "c": [99], "d": [np.nan]})
    assert "0 for “a” and 5.80 (95 % interval" in result.answer
    assert "“c”" not in result.answer
    assert levels(result).keys() == {"no-spread", "lone-values", "empty-groups", "blank-values"}
    constant = analyse("compare", {"a": [1, 1], "b": [2, 2]})
    assert (constant.verdict, list(constant.figures)) == ("unsupported", ["values"])


@pytest.mark.parametrize("method", ["summary", "compare"])
def test_a_slipped_decimal_point_is_named_by_row(method):
    result = analyse(method, {"a": [71, 80, 66, 750, 73], "b": [75, 90, 84, 80, 77]})
    note = note_named(result, "dominant-value")
    assert (note.level, note.places) == ("caution", ("4",))


def test_size_classes_are_not_taken_for_animals(cli, public_data):
    classes = cli.json(
        "summary", public_data / "lengths" / "catch_goatfish.csv", "--set", "value=mid"
    )
    assert [note["name"] for note in classes["notes"]] == ["evenly-spaced"]
    path = public_data / "lengths" / "maturity_fish.csv"
    assert cli.json("summary", path, "--set", "value=total_length")["verdict"] == "ok"


def test_the_offered_transform_works_and_gives_geometric_means():
    random = np.random.default_rng(1)
    weights = {"a": random.lognormal(2, 0.4, 30), "b": random.lognormal(4, 0.4, 30)}
    remedy = note_named(analyse("compare", weights), "unequal-spread").remedy
    result = analyse("compare", weights, **remedy.settings)
    assert result.verdict == "ok"
    assert result.answer.startswith("The geometric mean of “value” was")
    expected = pytest.approx([stats.gmean(values) for values in weights.values()])
    assert [each.estimate.value for each in result.estimates] == expected
    assert result.table("means").columns["back_transformed"] == expected


def test_with_a_covariate_the_headline_gives_the_means_that_were_tested():
    width = np.append(np.linspace(10, 20, 12), np.linspace(18, 28, 12))
    growth = 30 + width - np.repeat([0, 3], 12) + np.tile([0.4, -0.4, 0], 8)
    groups = {"small": growth[:12], "large": growth[12:]}
    result = analyse("compare", groups, {"width": width}, covariates=["width"])
    assert groups["large"].mean() > groups["small"].mean()
    assert "higher for “small”" in result.answer
    adjusted = result.table("means").columns["adjusted_mean"]
    assert [each.estimate.value for each in result.estimates] == adjusted.tolist()


def test_a_crossing_interaction_is_not_called_no_difference():
    noise = np.array([-1, 0, 1, 0.5, -0.5])
    groups = {"a": [*10 + noise, *20 + noise], "b": [*20 + noise, *10 + noise]}
    tide = {"tide": np.tile(np.repeat(["ebb", "flood"], 5), 2)}
    answer = analyse("compare", groups, tide, factors=["group", "tide"]).answer
    assert "The effect of group depends on tide" in answer
    assert "No clear difference" not in answer


def test_only_the_rates_are_said_to_come_from_peaks():
    columns = {
        "released": [4] * 4 + [16] * 4,
        "stayed": [1, 2, 0, 1, 5, 7, 4, 6],
        "adjacent_1": [0, 1, 0, 1, 1, 2, 0, 1],
        **dict.fromkeys(("diagonal", "adjacent_2"), (0,) * 8),
        "others": [3, 6, 4, 5, 18, 25, 20, 22],
        "mortality": [0.5] * 8,
        "diffusion": [0.1, 0.3, 0.2, 0.4, 0.2, 0.1, 0.3, 0.3],
        "density": ["low"] * 4 + ["high"] * 4,
        "bed": ["mud", "shell"] * 4,
    }

    def compare(factor):
        chosen = {"response": ["mortality", "diffusion"], "factors": [factor], "estimates": "peaks"}
        return run_sample("compare", Sample({"data": columns}, {}, chosen, {"data": "square"}))

    result = compare("density")
    assert "diffusion" not in note_named(result, "tested-from-peaks").text
    assert "“diffusion”" in note_named(result, "tested-from-own-estimates").text
    assert note_named(result, "plots-without-peak").text.startswith("Plot Row 3:")
    assert levels(result)["unequal-releases"] == "caution"
    assert "unequal-releases" not in levels(compare("bed"))


def test_sandwich_errors_equal_those_of_statsmodels():
    from statsmodels.api import OLS

    random = np.random.default_rng(2)
    X = np.column_stack([np.ones(30), random.lognormal(size=30)])
    fit = OLS(random.normal(0, X[:, 1]), X).fit()
    assert robust_se_ratios(X, fit.resid, np.eye(2)) == pytest.approx(fit.HC2_se / fit.bse)
