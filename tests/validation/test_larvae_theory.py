"""The analytical checks of `larvae-theory`."""

import numpy as np
import pytest
import scipy.interpolate

from crabwise.core import run
from crabwise.core.larvae import follow_cohorts

pytestmark = pytest.mark.validation
PEAK = {"hatching_shape": "normal", "peak_day": 250, "spread_days": 40}


def series(**settings):
    return run("larvae-theory", {}, settings).tables["series"]


@pytest.mark.parametrize(
    "settings", [PEAK, {"temperature_shape": "sine"}, PEAK | {"peak_day": 640}]
)
def test_without_mortality_all_that_hatch_settle(settings):
    found = series(**settings)
    assert found.settlement_none.max() != pytest.approx(1, abs=0.1)
    assert np.trapezoid(found.settlement_none) == pytest.approx(
        np.trapezoid(found.hatching), rel=2e-4
    )


def test_at_constant_temperature_settlement_is_hatching_delayed_and_scaled():
    found, age = series(**PEAK, low_temperature=15), 1.49 * 38.7
    delayed = np.exp(-0.5 * ((found.day - age - 250) / 40) ** 2)
    assert list(found.age) == pytest.approx([age] * len(found))
    assert list(found.settlement_constant) == pytest.approx(list(delayed * np.exp(-0.066 * age)))


def test_mortality_in_step_with_development_ignores_temperature():
    found = series(mortality_follows="development", reference_temperature=10)
    assert found.age.max() > 1.5 * found.age.min()
    assert list(found.survival_following) == pytest.approx(
        [np.exp(-0.066 * 1.49 * 69.4)] * len(found)
    )


def test_q10_scales_mortality():
    found = series(low_temperature=20, high_temperature=20, reference_temperature=10, q10=3)
    assert found.survival_following[0] == pytest.approx(np.exp(-3 * 0.066 * 1.49 * 35))


def test_the_daily_model_converges_to_it():
    found, errors = series(), []
    tau = scipy.interpolate.PchipInterpolator([10, 15, 20], [69.4, 38.7, 35])
    for steps in (1, 4, 16):
        # The daily model on shorter days: the same water, with every duration in those steps.
        temperature = np.interp(
            (np.arange(1000 * steps) + 0.5) / steps, found.day, found.temperature
        )
        table = [(t, 30, steps * float(tau(t))) for t in np.linspace(10, 15, 501)]
        hatch = np.arange(0, 850 * steps, steps)
        daily = follow_cohorts(
            temperature,
            30,
            hatch,
            days_to_megalopa=table,
            survival_to_megalopa=[(10, 30, 1)],
            mortality=0.066 / steps,
        )
        exact = np.interp(hatch / steps, found.day - found.age, found.survival_constant)
        errors.append(abs(daily.survival / exact - 1).max())
    assert errors[0] < 0.07
    assert errors[1] < errors[0] / 3
    assert errors[2] < errors[1] / 3


def test_a_stations_seasonal_mean_is_its_cycle(cli):
    rows = cli.rows("series", "larvae-theory", "--example")
    temperature = np.array([row["temperature"] for row in rows])
    assert 210 < temperature.argmax() < 250
    assert np.ptp(temperature) == pytest.approx(4.8, abs=0.6)
