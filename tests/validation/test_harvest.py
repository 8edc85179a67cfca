"""The harvest options of `cohorts`, and what its year-classes leave out."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

from crabwise.core import InputError
from support.coverage import Sample, run_sample

pytestmark = pytest.mark.validation
AGES, TONNES = np.array([3.0, 2.0]), np.array([23020.0, 7948.0])
K, M, B = 0.245, 0.63, 3.177


def run(scale=1.0, cv=np.nan, **settings):
    cohorts = {"age": AGES, "biomass_t": scale * TONNES, "se_t": cv * TONNES}
    return run_sample("cohorts", Sample({"cohorts": cohorts}, {}, settings))


def option(result, label):
    table = pd.DataFrame(result.table("harvest").columns)
    return table[table.option.str.startswith(label)]


def integrate(rates, from_age=0):
    """Biomass after each year and its catch, from dB/dt = (growth − M − F)·B."""

    def change(t, state, rate):
        growth = B * K / np.expm1(K * (AGES + t))
        fishing = rate * (from_age <= AGES + t)
        return [*((growth - M - fishing) * state[:2]), fishing @ state[:2]]

    tonnes = TONNES
    for year, rate in enumerate(rates):
        end = solve_ivp(change, (year, year + 1), [*tonnes, 0], args=(rate,), rtol=1e-11).y[:, -1]
        tonnes = end[:2]
        yield tonnes.sum(), end[2]


def test_every_option_agrees_with_the_differential_equation():
    result = run(catch_t=(2000, 15000), fishing_mortality=(0.3, 2))
    for label in ("No fishing", "The quota", "2,000 t", "15,000 t", "F = 0.3", "F = 2"):
        rows = option(result, label)
        expected = np.array(list(integrate(rows.fishing_mortality)))
        assert rows[["biomass_t", "catch_t"]].values == pytest.approx(expected, rel=1e-5)
    assert list(option(result, "2,000").catch_t) == pytest.approx([2000] * 3)
    assert list(option(result, "The quota").catch_t) == pytest.approx([0.4 * 30968 / 3] * 3)
    assert list(option(result, "F = 0.3").unfished_share) == pytest.approx(
        np.exp([-0.3, -0.6, -0.9])
    )


def test_the_forecast_follows_the_first_option_and_the_past_stays():
    plain, fished = run(), run(fishing_mortality=(0.3, 0.5))
    before, after = (pd.DataFrame(each.table("trajectory").columns) for each in (plain, fished))
    for name in ("biomass_t", "cohort_1"):
        assert after[name].values == pytest.approx(before[name] * np.exp(-0.3 * np.r_[0, 0, 0, :4]))
    assert fished.values["quota_t"] == plain.values["quota_t"]
    assert "F = 0.3 for 3 years would leave 8,198 t, against 20,164 t" in fished.answer


def test_a_catch_that_cannot_be_taken_is_said_to_fall_short():
    result = run(cv=0.05, catch_t=15000)
    assert "“15,000 t a year” falls short in year 3" in result.caveat
    assert option(result, "15,000").catch_t.iloc[-1] < 15000
    assert (option(result, "15,000").low_t >= 0).all()


def test_limits_are_the_forecasts_of_the_surveys_limits():
    rows = option(run(cv=0.1, catch_t=5000), "5,000")
    for name, scale in (("low_t", 1 - 0.195996), ("high_t", 1 + 0.195996)):
        expected = option(run(scale, catch_t=5000), "5,000").biomass_t
        assert rows[name].values == pytest.approx(expected.values, rel=1e-4)


def test_what_the_year_classes_leave_out():
    assert run().values["left_out_t"] == 0
    assert "leave out 8,029 t, or 21 % of the stock" in run(stock_t=38997).answer
    assert run(closure_years=2, older="leave").values["left_out_share"] == 23020 / 30968
    assert "less than the sheet's 30,968 t" in " ".join(run(stock_t=38.997).warnings)


def test_options_without_a_forecast_are_not_passed_over_in_silence():
    result = run(years_ahead=0, catch_t=100)
    assert "harvest options are not used" in " ".join(result.warnings)
    assert not len(result.table("harvest"))


def test_a_stock_that_was_never_closed_is_only_forecast():
    closed = run(cv=0.05, catch_t=2000)
    result = run(cv=0.05, catch_t=2000, closure_years=0, older="leave")
    assert option(result, "2,000").biomass_t.values == pytest.approx(
        option(closed, "2,000").biomass_t.values
    )
    assert result.answer.startswith("Fishing at 2,000 t a year for 3 years would leave")
    assert "every size and both sexes of these year-classes, 30,968 t" in result.answer
    assert "quota" not in result.answer + " ".join(result.table("harvest").columns["option"])
    assert (np.isnan(result.values["quota_t"]), result.verdict) == (True, "caution")
    assert [note.kind.name for note in result.notes] == ["borrowed-constants"]
    assert list(result.table("trajectory").columns["year"]) == [0, 1, 2, 3]
    for figure in result.figures.values():
        assert "worked back" not in figure.draw(0).caption
    assert "30,968 t would be 20,164 t after 3 years" in run(closure_years=0).answer
    assert "is 30 % of the biomass" in run(cv=0.3, closure_years=0).caveat
    with pytest.raises(InputError, match="Project forward"):
        run(closure_years=0, years_ahead=0)


@pytest.mark.parametrize("age", [1, 2.4, 3.5, 9])
def test_fishing_from_an_age_agrees_with_the_differential_equation(age):
    result = run(catch_t=1500, fishing_mortality=0.4, fished_from_age=age, closure_years=0)
    for label in ("1,500 t", "F = 0.4"):
        rows = option(result, label)
        expected = np.array(list(integrate(rows.fishing_mortality, age)))
        assert rows[["biomass_t", "catch_t"]].values == pytest.approx(expected, rel=1e-5)
    assert list(option(result, "1,500").catch_t) == pytest.approx([1500 * (age < 9)] * 3)
    assert f"from age {age}: {TONNES[age <= AGES].sum():,.0f} t of" in result.answer


def test_limits_without_fishing_hold_where_a_year_class_may_be_absent():
    result = run(cv=np.array([0.1, 3]), closure_years=0, fished_from_age=3, fishing_mortality=0.2)
    years = np.arange(1, 4)[:, None]
    growth = (np.expm1(-K * (AGES + years)) / np.expm1(-K * AGES)) ** B * np.exp(-M * years)
    low = growth @ (TONNES * (1 - 1.959964 * np.array([0.1, 3])))
    assert option(result, "No fishing").low_t.values == pytest.approx(low.clip(0))
    assert (option(result, "F = 0.2").high_t.values < option(result, "No").high_t.values).all()


def test_a_stock_that_is_fished_out_leaves_no_tiny_numbers():
    result = run(cv=0.05, catch_t=1e6)
    assert "falls short in year 1, and after 3 years would leave almost nothing" in result.answer
    for name in ("harvest", "trajectory"):
        table = result.table(name)
        tonnes = np.concatenate([table.columns[f.name] for f in table.fields if f.unit == "t"])
        assert tonnes[tonnes > 0].min() > 0.5


def test_the_harvest_figure_has_one_interval_and_its_markers_on_their_years():
    figure = run(cv=0.1, catch_t=(1000, 2000), survey_year=1991).figures["harvest"].draw(0)
    marks = [mark for panel in figure.panels for mark in panel.marks]
    kinds = [type(mark).__name__ for mark in marks]
    assert (kinds.count("Band"), kinds.count("ErrorBars")) == (1, 0)
    assert [list(mark.x) for mark in marks if mark.keyed] == [[1992, 1993, 1994]] * 4
