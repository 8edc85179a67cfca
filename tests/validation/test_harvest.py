"""The harvest options of `cohorts`, and what its year-classes leave out."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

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


def integrate(rates):
    """Biomass after each year and its catch, from dB/dt = (growth − M − F)·B."""

    def change(t, state, rate):
        growth = B * K / np.expm1(K * (AGES + t))
        return [*((growth - M - rate) * state[:2]), rate * state[:2].sum()]

    tonnes = TONNES
    for year, rate in enumerate(rates):
        end = solve_ivp(change, (year, year + 1), [*tonnes, 0], args=(rate,), rtol=1e-9).y[:, -1]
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
    assert "F = 0.3 for 3 years would leave 8,198 t of them, against 20,164 t" in fished.answer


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
