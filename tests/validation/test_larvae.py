"""`larvae` against the paper's La Jolla results and a plain daily loop."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

from crabwise.core import InputError, run
from crabwise.core.larvae import dungeness, follow_cohorts
from support import sea

pytestmark = pytest.mark.validation
THRESHOLDS = (*dungeness.STAGE_ENDS, dungeness.SETTLES_AT)
TAU, P = (
    sea.make_interpolator(dungeness.FITTED_DAYS),
    sea.make_interpolator(dungeness.ASSUMED_SURVIVAL),
)


def steady(temperature, first="2018-11-01", last="2020-10-31", **columns):
    return pd.DataFrame({"date": pd.date_range(first, last), "temperature": temperature, **columns})


def larvae(temperature, salinity=None, **settings):
    if salinity is None:
        return run("larvae", {"temperature": temperature}, {"constant_salinity": 30} | settings)
    return run("larvae", {"temperature": temperature, "salinity": salinity}, settings)


def test_la_jolla(cli, public_data):
    files = [next((public_data / "ocean").glob(f"LaJolla_{kind}*")) for kind in ("TEMP", "SALT")]
    tables = cli.json(
        "larvae", files[0], "--sheet", f"salinity={files[1]}", "--set", "last_year=1989"
    )["tables"]
    years = pd.DataFrame(tables["years"]).set_index("year")
    assert list(years.index) == list(range(1917, 1990))
    (ranges,), (within,) = tables["among_years"], tables["within_years"]
    ends = [round(ranges[f"{n}_{e}"], 1) for n in ("mean", "min", "max") for e in ("from", "to")]
    assert ends == [74.9, 88.0, 74, 83, 75, 96]
    assert ranges["variability_percent"] == pytest.approx(100 * 13.1 / 81.45, abs=0.15)
    assert (within["max_spread"], within["max_spread_years"]) == (18, "1917")
    assert years.cv_percent[1917] == pytest.approx(7.25, abs=0.005)
    flat = [27, 30, 40, 41, 58, 59, 61, 78, 81, 83, 84, 86, 87]
    assert list(years.index[years.min_days == years.max_days] - 1900) == flat
    assert list(years.index[years.cv_percent == 0] - 1900) == flat


def test_amphitrite_point(cli, public_data):
    path = public_data / "ocean" / "AmphitriteDailySalTemp.txt"
    result = cli.json("larvae", path)
    years = pd.DataFrame(result["tables"]["years"])
    assert set(range(1935, 2024)) ^ set(years.year) == {1939}
    assert [round(years.mean_days.min(), 1), round(years.mean_days.max(), 1)] == [126.1, 179.9]
    assert result["values"]["mean_days"] == pytest.approx(155.1, abs=0.05)
    assert [row["year"] for row in result["tables"]["skipped"]] == [1939, 2024]
    later = cli.json("larvae", path, "--set=hatch_shift=30")["values"]
    assert round(later["survival"] / result["values"]["survival"], 1) == 3.0


@pytest.mark.parametrize("seed", range(6))
def test_the_fast_path_equals_a_daily_loop_on_records_with_gaps_and_lethal_days(seed):
    random, start = np.random.default_rng(seed), date(2015, 10, 1)
    days = [start + timedelta(count) for count in range(1660)]
    frames, filled = {}, {}
    for name, mean, lethal in (("temperature", 12, [4, 21]), ("salinity", 28, [12])):
        values = mean + 3 * np.sin(np.arange(len(days)) / 58) + random.normal(0, 1, len(days))
        values[random.choice(len(days), 5)] = random.choice(lethal, 5)
        seen = random.random(len(days)) > 0.1
        # Every calendar day stays covered in some year, as the plain filling needs.
        for gap, length in ((500, 6), (830, 7), (1210, 25)):
            seen[gap - 1 : gap + length + 1] = [True, *[False] * length, True]
        seen[:366] = seen[-1] = True
        readings = {
            day: [value, value + 0.4][: 1 + at % 2]
            for at, (day, value) in enumerate(zip(days, values.round(2), strict=True))
            if seen[at]
        }
        rows = [{"date": day, name: v} for day, own in readings.items() for v in own]
        frames[name] = pd.DataFrame(rows).sample(frac=1, random_state=seed)
        filled[name] = np.array(list(sea.fill_gaps(readings).values()))
    warming, freshening, shift = [(0, 0, 0), (1.3, 2, 9)][seed % 2]
    result = larvae(*frames.values(), warming=warming, freshening=freshening, hatch_shift=shift)
    water = (filled["temperature"] + warming, filled["salinity"] - freshening)

    cohorts, expected = result.tables["cohorts"], []
    assert set(cohorts.fate) == {"settled", "killed", "unfinished"}
    for row in cohorts.itertuples():
        hatch = (row.hatched.date() - start).days
        ages, survival, without, killed = sea.follow_cohort(
            *water, hatch, TAU, P, THRESHOLDS, 0.066
        )
        ends = [row.zoea_1, row.zoea_2, row.zoea_3, row.zoea_4, row.zoea_5, row.settled]
        assert [(end - row.hatched).days + 1 for end in ends if end is not pd.NaT] == ages
        assert (None if row.killed_on is pd.NaT else (row.killed_on.date() - start).days) == killed
        if survival is None:
            assert (row.fate, np.isnan(row.survival)) == ("unfinished", True)
        else:
            assert (row.survival, row.survival_without_d2) == pytest.approx((survival, without))
            expected.append((row.year, ages[-1], ages[-1] - ages[-2], survival, killed is not None))
    plain = pd.DataFrame(expected, columns=["year", "days", "megalopa", "survival", "killed"])
    plain, years = plain[plain.year < 2020].groupby("year"), result.tables["years"]
    for ours, theirs in (
        (years.mean_days, plain.days.mean()),
        (years.cv_percent, 100 * plain.days.std() / plain.days.mean()),
        (years.megalopa_max_days, plain.megalopa.max()),
        (years.survival, plain.survival.mean()),
        (years.killed_cohorts, plain.killed.sum()),
    ):
        assert list(ours) == pytest.approx(list(theirs))
    assert list(years.cohorts) == [92, 91, 91, 91]
    assert result.tables["lethal_days"].killed_cohorts.sum() == years.killed_cohorts.sum()


@settings(max_examples=40)
@given(st.lists(st.tuples(st.floats(0, 26), st.floats(10, 36)), min_size=3, max_size=12))
def test_any_water_with_reeds_own_table(spells):
    temperature, salinity = np.repeat(spells, 30, axis=0).T.round(1)
    hatch = [0, 17, 55]
    found = follow_cohorts(temperature, salinity, hatch, days_to_megalopa=dungeness.REED_DAYS)
    tau = sea.make_interpolator(dungeness.REED_DAYS)
    for at, day in enumerate(hatch):
        ages, survival, *_ = sea.follow_cohort(
            temperature, salinity, day, tau, P, THRESHOLDS, 0.066
        )
        assert list(found.ages[at][: len(ages)]) == ages
        assert found.survival[at] == pytest.approx(
            np.nan if survival is None else survival, nan_ok=True
        )


def test_fifty_steps_of_a_fiftieth_reach_one_even_after_a_century():
    found = follow_cohorts(np.full(40_000, 14), 30, np.arange(39_000))
    assert (found.ages == [12, 19, 27, 37, 50, 75]).all()
    assert found.survival == pytest.approx(np.exp(-0.066 * 75))


def test_a_lethal_day_kills_only_the_zoeae_that_meet_it():
    record = steady(14.0)
    record.loc[record.date == "2019-02-10", "temperature"] = 5
    result = larvae(record)
    cohorts = result.tables["cohorts"].set_index("hatched")
    killed = cohorts.index[cohorts.fate == "killed"]
    assert (str(killed[0].date()), str(killed[-1].date())) == ("2018-12-23", "2019-02-10")
    assert set(cohorts.survival_without_d2.drop(killed)) == {1}
    assert result.tables["lethal_days"][["killed_cohorts", "spike"]].values.tolist() == [[50, True]]
    assert "50 of 183 cohorts were killed outright by a spike" in " ".join(result.warnings)
    assert "Check 10 February 2019." in " ".join(result.warnings)


def test_monthly_salinity_is_spread_over_its_month():
    months = pd.date_range("2018-11-01", "2020-10-01", freq="MS")
    monthly = pd.DataFrame(
        {"date": months, "salinity": np.resize([22.0, 30.0, 30.0, 30.0, 26.0], 24)}
    )
    daily = monthly.set_index("date").reindex(steady(14).date, method="ffill").reset_index()
    spread, plain = (larvae(steady(14.0), salinity) for salinity in (monthly, daily))
    pd.testing.assert_frame_equal(spread.tables["years"], plain.tables["years"])
    assert spread.tables["years"].cv_percent.min() > 1


@pytest.mark.parametrize(("missing", "years"), [(49, [2019, 2020]), (50, [2020])])
def test_a_season_needs_70_percent_of_its_days(missing, years):
    # 91 hatch days and 75 days of life span 165 days, of which 115.5 are 70 %.
    record = steady(14.0).drop(range(60, 60 + missing))
    assert list(larvae(record).tables["years"].year) == years


def test_hatching_shapes_weight_the_cohorts():
    record = steady(np.interp(range(731), [0, 200, 730], [9, 14, 14]).round(2), last="2020-10-31")
    days = larvae(record, last_year=2019).tables["cohorts"].days.to_numpy()
    part = (np.arange(91) + 0.5) / 91
    for shape, weights in {"normal": scipy.stats.norm.pdf(part, 0.5, 0.25), "late": part}.items():
        mean = larvae(record, last_year=2019, hatch_shape=shape).values["mean_days"]
        assert mean == pytest.approx(np.average(days, weights=weights))


def test_stations_are_compared_by_their_seasons(cli):
    tables = cli.json("larvae", "--example")["tables"]
    years = pd.DataFrame(tables["years"]).groupby("station", sort=False)
    for test, name in zip(tables["anova"], ("mean_days", "megalopa_days", "survival"), strict=True):
        expected = scipy.stats.f_oneway(*(values for _, values in years[name]))
        assert (test["f"], test["p"]) == pytest.approx(tuple(expected))
    for row, (_, days) in zip(tables["stations"], years.mean_days, strict=True):
        interval = scipy.stats.ttest_1samp(days, 0).confidence_interval()
        assert (row["mean_days_low"], row["mean_days_high"]) == pytest.approx(tuple(interval))
    assert [row["mean_days_snk"] for row in tables["stations"]] == ["c", "b", "a"]


def test_each_cell_of_a_sweep_is_the_scenario_run_alone(cli):
    steps = ("--set", "sweep_warming_step=2.5", "--set", "sweep_shift_step=45")
    cells = cli.rows("sweep", "larvae", "--example", "--set", "mode=sweep", *steps)
    assert len(cells) == 3 * 3 * 3
    swept = [cell for cell in cells if (cell["warming"], cell["hatch_shift"]) == (1.5, 15)]
    alone = cli.rows(
        "stations", "larvae", "--example", "--set", "warming=1.5", "--set", "hatch_shift=15"
    )
    for cell, row in zip(swept[1:], alone[1:], strict=True):
        for name in ("seasons", "mean_days", "survival"):
            assert cell[name] == pytest.approx(row[name])
    assert len({(cell["station"], cell["seasons"]) for cell in cells}) == 3


def test_plain_messages():
    with pytest.raises(
        InputError, match="no salinity record for “Your station”, and none is assumed"
    ):
        run("larvae", {"temperature": steady(14.0)})
    short = larvae(steady(14.0, "2018-11-20", "2019-01-05"))
    assert short.values["mean_days"] is None
    assert "too short for a season" in short.warnings[0]
    beyond = " ".join(larvae(steady(24.0), constant_salinity=18).warnings)
    assert "above 22 °C on 100 % of days and below 20 ppt on 100 % of days" in beyond
    with pytest.raises(InputError, match="°F"):
        larvae(steady(48.0))


def test_part_of_a_season_serves_only_where_there_is_no_whole_one():
    part = larvae(steady(14.0, "2018-11-01", "2019-04-01"))
    assert part.tables["years"][["cohorts", "unfinished_cohorts"]].values.tolist() == [[48, 43]]
    assert "43 of 91 cohorts" in " ".join(part.warnings)
    assert list(larvae(steady(14.0, "2018-11-01", "2020-04-01")).tables["years"].year) == [2019]


def test_stations_take_their_own_salinity_in_any_case():
    temperature = pd.concat([steady(14.0, station=name) for name in ("Pier", "Bay")])
    salinity = pd.concat([steady(0, station=n, salinity=s) for n, s in (("BAY", 25), ("pier", 30))])
    days = larvae(temperature, salinity.drop(columns="temperature")).tables["stations"].mean_days
    assert list(days) == [75, 97]


@pytest.mark.parametrize(
    "table",
    [
        "Temp,Sal,Days\n10,25,40\n10,35,40\n20,25,30\n20,35,10",
        "°C;25 ppt;35 ppt\n10;40;40\n20;30;10",
    ],
)
def test_own_rearing_data_replace_the_dungeness_tables(cli, table):
    steady(15.0).to_csv(record := cli.folder / "record.csv", index=False)
    own = [
        f"days_to_megalopa=@{cli.file(table, 'days.csv')}",
        "survival_to_megalopa=@" + str(cli.file("temperature,salinity,survival\n15,30,0.4")),
        "stage_ends=0.5,1",
        "settles_at=1.2",
        "constant_salinity=30",
    ]
    options = [part for setting in own for part in ("--set", setting)]
    values = cli.json("larvae", record, *options)["values"]
    assert (values["mean_days"], values["survival_without_d2"]) == pytest.approx((36, 0.4))
    assert "assumed" not in cli("run", "larvae", record, *options)[1]


def test_reeds_preset(cli):
    steady(13.9).to_csv(record := cli.folder / "record.csv", index=False)
    values = cli.json("larvae", record, "--preset", "reed", "--set", "constant_salinity=30")[
        "values"
    ]
    assert values["mean_days"] == np.ceil(47 * 1.49)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"days_to_megalopa": [(10, 30, 50), (10, 30, 60)]}, "10 °C and 30 ppt twice"),
        ({"days_to_megalopa": [(10, 30, 0)]}, "at least 1"),
        ({"survival_to_megalopa": [(10, 30, 45)]}, "45 % as 0.45"),
        ({"stage_ends": [0.5, 0.4, 1]}, "must rise"),
        ({"hatch_start": "31 Feb"}, "day of the year"),
    ],
)
def test_impossible_settings(setting, cause):
    with pytest.raises(InputError, match=cause):
        larvae(steady(14.0), **setting)
