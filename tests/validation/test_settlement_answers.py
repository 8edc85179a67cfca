"""The Settlement tab's words agree with its tables, and are withheld where counts cannot say."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import statsmodels.api as sm
from msgspec.structs import replace

from crabwise.core.analysis.figure import Points
from crabwise.core.common.steps import finish
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.sheets.split_keys import SplitKey
from crabwise.core.stats.poisson_diagnostics import (
    find_infinite_coefficients,
    quadratic_variance_support,
)
from support.coverage import Sample, build_analysis, run_sample

pytestmark = [pytest.mark.validation, pytest.mark.filterwarnings("ignore:The Identity link")]
CAGES = np.repeat([0, 5, 30, 60], 10)
RISING = np.random.default_rng(1).poisson(4 + 0.3 * CAGES)


def counts(columns, **settings):
    return run_sample("settlement-counts", Sample({"counts": columns}, {}, settings))


def choice(columns, **settings):
    sheets = {"counts": columns} if columns else {}
    return run_sample("habitat-choice", Sample(sheets, {}, {"replicates": 20} | settings))


def notes(result):
    return {note.kind.name: note for note in result.notes}


def rows(result, table, key):
    return {row[key]: row for row in result.table(table).records()}


def series(result, figure):
    return {
        mark.series_id for panel in result.figures[figure].draw(0).panels for mark in panel.marks
    }


@pytest.fixture
def barnacles(public_data):
    long = pd.read_csv(public_data / "statistics" / "SVSWS_barnacle_recruit.csv")
    keys = ["species", "date", "block", "number"]
    long["repeat"] = long.groupby([*keys, "size"]).cumcount()
    wide = long.pivot(index=[*keys, "repeat"], columns="size", values="count").dropna()
    return {
        species: {"adults": own.adult, "settlers": own.recruit, "pulse": own.date}
        for species, own in wide.reset_index().groupby("species")
    }


def test_balanus_rises_and_differs_by_pulse_with_no_claim_for_december(barnacles):
    result = counts(barnacles["balanus"])
    adults = rows(result, "coefficients", "term")["Adults"]
    assert result.answer.startswith("Settlement rises with adults")
    assert f"0.474 settlers per adult (95 % interval {adults['low']:.3f} to" in result.answer
    assert "differs by pulse: it is highest in pulse 2020-06-04, at 1.86" in result.answer
    assert "2020-12-11" not in result.answer
    assert notes(result)["pulse-untested"].places == ("2020-12-11",)
    assert rows(result, "fits", "pulse")["2020-12-11"]["shape"] == "untested"
    by_pulse = result.table("pulse_coefficients").records()
    assert {row["p"] for row in by_pulse if row["pulse"] == "2020-12-11"} == {None}
    assert {"observed/2020-12-11", "fit/2020-06-04"} <= series(result, "counts")
    assert "fit/2020-12-11" not in series(result, "counts")
    assert counts(barnacles["balanus"], centre=False).answer == result.answer


def test_chthamalus_has_no_average_since_june_had_hardly_any_adults(barnacles):
    result = counts(barnacles["chthamalus"])
    assert result.verdict == "caution"
    assert notes(result)["no-average-over-pulses"].places == ("2020-06-04",)
    fits = rows(result, "fits", "pulse")
    rising = [name for name, row in fits.items() if (row["change_low"] or 0) > 0]
    assert "2020-07-09" in rising
    assert result.answer.startswith(
        f"Settlement rises with adults in pulses {' and '.join(rising)}."
    )
    assert [each.of for each in result.estimates] == ["2020-06-04", "2020-07-09", "2020-09-20"]


def test_a_pulse_with_infinite_coefficients_does_not_spoil_the_others(barnacles):
    result = counts(barnacles["balanus"], link="log")
    assert notes(result)["pulse-with-infinite-coefficients"].places == ("2020-12-11",)
    assert abs(result.table("coefficients").columns["estimate"]).max() < 5


def test_infinite_coefficients_are_blank():
    columns = {"adults": CAGES, "settlers": RISING * (CAGES == 60)}
    result = counts(columns, link="log", degree=1)
    assert (result.verdict, result.notes[0].kind.name) == (
        "unsupported",
        "infinite-log-coefficients",
    )
    assert result.table("coefficients").values(result.table("coefficients").fields[1]) == [None] * 2
    assert np.isnan(result.values["slope"])
    assert series(result, "counts") == {"observed"}
    assert counts(columns, degree=1, **result.notes[0].remedy.settings).verdict == "caution"


@pytest.mark.parametrize(
    ("settled", "degree", "infinite"),
    [
        ([0, 1, 0, 0], 1, [False, False]),
        # The count at x = 0 fixes the intercept.
        ([1, 0, 0, 0], 1, [False, True]),
        ([0, 1, 1, 0], 2, [True, True, True]),
        ([0, 1, 0, 1], 2, [False, False, False]),
    ],
)
def test_which_coefficients_are_infinite(settled, degree, infinite):
    design = np.arange(4.0)[:, None] ** np.arange(degree + 1)
    assert find_infinite_coefficients(design, 3.0 * np.array(settled)).tolist() == infinite


@pytest.mark.parametrize("link", ["identity", "log"])
def test_patchy_counts_get_the_limits_of_weighted_least_squares_with_hc3(link):
    random, adults = np.random.default_rng(5), np.repeat([0, 5, 30, 60], 30)
    settlers = random.poisson(random.gamma(1, 3 + 0.5 * adults))
    result = counts({"adults": adults, "settlers": settlers}, link=link, degree=1)
    design = sm.add_constant(adults - adults.mean())
    family = sm.families.Poisson(getattr(sm.families.links, link.capitalize())())
    glm = sm.GLM(settlers, design, family).fit(tol=1e-13)
    working = design @ glm.params + glm.resid_working
    root = np.sqrt(family.weights(glm.mu))
    robust = sm.OLS(working * root, design * root[:, None]).fit(cov_type="HC3", use_t=True)
    table = result.table("coefficients").columns
    assert np.column_stack([table["low"], table["high"]]) == pytest.approx(robust.conf_int(), 1e-4)
    assert table["p_robust"] == pytest.approx(robust.pvalues, rel=1e-3)
    assert (result.verdict, "robust-limits" in notes(result)) == ("ok", True)


def test_the_support_for_a_quadratic_variance():
    random, means = np.random.default_rng(2), 3 + 0.5 * CAGES
    y, grid = random.poisson(random.gamma(1, means)), np.geomspace(0.01, 10, 2000)[:, None]
    quadratic, linear = (
        scipy.stats.nbinom.logpmf(y, size, size / (size + means)).sum(axis=1).max()
        for size in (grid, grid * means)
    )
    assert quadratic_variance_support(y, means) == pytest.approx(quadratic - linear, abs=0.3)


def test_horseshoe_crabs_name_their_columns(cli, public_data):
    path = public_data / "statistics" / "Agresti_Crabs.dat"
    options = ("--column=settlers=sat", "--column=adults=width", "--set=degree=1")
    text = cli("run", "settlement-counts", path, *options)[1]
    assert text.startswith("Settlers in “sat”, adults in “width”: Settlement rises with adults.")


@pytest.mark.parametrize(
    ("adults", "settlers", "name", "line_helps"),
    [
        ([5], [3], "too-few-densities", False),
        (CAGES, 0 * CAGES, "no-settlers", False),
        (CAGES > 5, RISING, "too-few-densities", True),
        ([0, 5, 10, 20, 40], [1, 4, 3, 9, 12], "too-few-plots-for-curve", True),
        (CAGES, [0] * 38 + [2, 5], "too-few-plots-with-settlers", False),
        (CAGES, CAGES + 2, "counts-without-scatter", False),
    ],
)
def test_thin_counts_are_unsupported(adults, settlers, name, line_helps):
    columns = {"adults": np.array(adults, int), "settlers": settlers}
    result = counts(columns)
    assert (result.verdict, result.notes[0].kind.name) == ("unsupported", name)
    assert series(result, "counts") == {"observed"}
    assert bool(result.notes[0].remedy) == line_helps
    assert not line_helps or counts(columns, degree=1).verdict != "unsupported"


@pytest.mark.parametrize(
    ("adults", "settlers", "settings", "name"),
    [
        (50 * CAGES, RISING, {}, "field-densities-not-simulated"),
        (CAGES / 60, RISING, {}, "field-densities-not-simulated"),
        (CAGES, 8 * RISING, {}, "field-settlers-not-simulated"),
        (CAGES, RISING, {"settlers": 5}, "field-settlers-not-simulated"),
        (CAGES, [0] * 35 + [1] * 5, {}, "too-few-settlers-to-compare"),
        (0 * CAGES, RISING, {}, "one-field-density"),
    ],
)
def test_counts_unlike_the_simulation_get_no_winner(adults, settlers, settings, name):
    columns, settings = {"adults": adults, "settlers": settlers}, settings | {"scenarios": "one"}
    result = choice(columns, **settings)
    assert (result.verdict, result.notes[0].kind.name) == ("unsupported", name)
    assert "cannot be compared" in result.answer
    assert (len(result.table("field")), list(result.figures)) == (0, ["counts"])
    remedy = result.notes[0].remedy
    assert ("my own patches" in remedy.label) == (name != "one-field-density")
    assert choice(columns, **settings | remedy.settings).verdict != "unsupported"


def test_a_pulse_of_five_settlers_is_not_rescaled_beside_a_full_one():
    alone = choice({"adults": CAGES, "settlers": RISING})
    both = choice(
        {
            "adults": [*CAGES, *CAGES],
            "settlers": [*RISING, 5, *[0] * 39],
            "pulse": ["May"] * 40 + ["June"] * 40,
        }
    )
    assert notes(both)["pulse-not-compared"].places == ("June",)
    assert both.table("field").records() == alone.table("field").records()
    assert both.answer.startswith(
        "The counts of settlers are nearest to the scenario with adults as"
    )


def test_counts_that_no_scenario_fits():
    dipping = np.random.default_rng(1).poisson(2 + (CAGES - 30) ** 2 / 50)
    assert "no-scenario-fits" in notes(choice({"adults": CAGES, "settlers": dipping}))


def test_a_simulation_alone():
    result = choice(None, scenarios="one", allee="no", rho=0)
    assert result.answer.startswith(
        "With adults as neither shelter nor a sign of good habitat, simulated settlement falls"
    )
    assert "βR" not in notes(result)["borrowed-constants"].text
    assert choice(None, settlers=5).notes[0].kind.name == "too-few-simulated-settlers"


def test_without_predators_the_best_patch_is_empty():
    result = run_sample("fitness", Sample({}, {}, {"predators": 0, "adults": 100}))
    assert result.values["best_density"] == 0
    assert "settler-never-grows" in notes(result)
    assert "Eggs per gram" not in notes(result)["borrowed-constants"].text


def split_by_species(species):
    rows = pd.concat(pd.DataFrame(own).assign(kind=name) for name, own in species.items())
    sample = Sample({"counts": rows.to_dict("list")}, {})
    project, analysis = build_analysis("settlement-counts", sample)
    analysis = replace(analysis, split=(SplitKey("kind"),))
    return finish(compute(project, analysis, check_inputs(project, analysis)))


def test_each_species_has_a_finding_and_they_are_compared_pulse_by_pulse(barnacles):
    result = split_by_species(barnacles)
    assert result.answer.startswith(
        "For balanus, settlement rises with adults on average over the pulses; for chthamalus, "
        "settlement rises with adults in 2 of the 3 pulses that could be tested. "
        "Change in settlement (2020-06-04) was 1.86 settlers per adult"
    )
    assert "for balanus and 6.02 (−3.07 to 15.1) for chthamalus." in result.answer
    assert (
        list(result.table("split").columns["of"]) == ["2020-06-04", "2020-07-09", "2020-09-20"] * 2
    )
    assert notes(result)["pulse-untested"].text.startswith(
        "balanus (pulse 2020-12-11) and chthamalus (pulse 2020-12-11): These counts cannot"
    )
    (cited,) = map(result.table, result.further_report_tables)
    assert (
        f"“p by deviance” in the table “{cited.title}”" in notes(result)["curve-touches-zero"].text
    )
    assert {each.noun for each in result.figures["counts"].draw(0).group_samples} == {"count"}


def test_a_groups_only_estimate_stands_on_its_tick(barnacles):
    lone = {"adults": CAGES, "settlers": RISING, "pulse": "2019-06-01"}
    result = split_by_species({"a": lone, "b": barnacles["chthamalus"]})
    points = [m for m in result.figures["split"].draw(0).panels[0].marks if isinstance(m, Points)]
    assert points[0].x[np.isfinite(points[0].y)].tolist() == [0]
