"""What `larvae` and `larvae-theory` say, and how they grade it."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from crabwise.core.analysis.remedies import Offer
from support.coverage import Sample, run_sample
from support.designs.larvae import SETTINGS, summers

pytestmark = pytest.mark.validation


def record(station, value, first="2018-11-01", last="2020-10-31", name="temperature"):
    dates = pd.date_range(first, last).strftime("%Y-%m-%d")
    return pd.DataFrame({"date": dates, name: value, "station": station})


def run_on(method, settings=None, **sheets):
    columns = {name: sheet.to_dict("list") for name, sheet in sheets.items()}
    return run_sample(method, Sample(columns, {}, settings or {}))


def by_name(result):
    return {note.kind.name: note for note in result.notes}


@pytest.mark.parametrize(
    ("name", "second", "salty"),
    [
        ("no-salinity", record("Bay", 12.0), ["Pier"]),
        ("too-warm-for-sea", record("Bay", 48.0), ["Pier", "Bay"]),
        ("no-temperature", record("Bay", np.nan), ["Pier", "Bay"]),
        ("no-season", record("Bay", 12.0, last="2018-11-20"), ["Pier", "Bay"]),
    ],
)
def test_one_stations_failure_leaves_the_others_standing(name, second, salty):
    salinity = pd.concat([record(each, 30.0, name="salinity") for each in salty])
    temperature = pd.concat([second, record("Pier", 14.0)])
    result = run_on("larvae", temperature=temperature, salinity=salinity)
    note = by_name(result)[name]
    assert (result.verdict, note.level, note.places) == ("caution", "caution", ("Bay",))
    assert result.answer.startswith("Station Pier: Larvae settle after a mean of 75.0 days")
    assert result.values["mean_days"] == 75


def test_a_missed_window_shows_the_record_and_offers_one_that_fits():
    summer = record("Pier", 14.0, "2019-05-01", "2019-10-01")
    result = run_on("larvae", {"constant_salinity": 30}, temperature=summer)
    assert (result.verdict, result.answer.count("Pier")) == ("unsupported", 1)
    assert "record" in result.figures
    offer = by_name(result)["no-season"].remedy
    assert isinstance(offer, Offer)
    mended = run_on("larvae", {"constant_salinity": 30, **offer.settings}, temperature=summer)
    assert mended.values["mean_days"] == 75


def test_a_skipped_seasons_cohorts_are_not_counted_as_unfinished():
    temperature = record("Pier", 14.0, last="2020-04-01")
    result = run_on("larvae", {"constant_salinity": 30}, temperature=temperature)
    assert (result.values["seasons"], result.values["unfinished_cohorts"]) == (1, 0)
    assert "2020" in by_name(result)["seasons-skipped"].text


def test_a_lethal_spike_leads_to_its_cell():
    temperature = record("Pier", 14.0)
    temperature.loc[100, "temperature"] = 5
    notes = by_name(run_on("larvae", {"constant_salinity": 30}, temperature=temperature))
    assert notes["lethal-spike"].remedy.row == notes["queried-cells"].remedy.row


def test_the_example_gives_each_kind_of_note_once(cli):
    notes = {note["name"]: note for note in cli.json("larvae", "--example")["notes"]}
    assert notes["monthly-salinity"]["places"] == ["North Head", "Middle Bay", "South Pier"]
    cautions = {name for name, note in notes.items() if note["level"] == "caution"}
    assert cautions == {"lethal-spike", "few-seasons", "level-rearing-table", "survival-assumed"}


def test_nothing_names_the_dungeness_crab_once_its_constants_are_replaced(cli):
    path = cli.folder / "record.csv"
    record("Pier", 14.0).to_csv(path, index=False)
    own = [f"--set={name}={SETTINGS[name]}" for name in ("settles_at", "mortality")]
    own += ["--set=stage_ends=0.5,1", "--set=constant_salinity=30"]
    before = cli("run", "larvae", path, *own)[1]
    for name, header, value in (("days", "Days", 40), ("survival", "Survival", 0.4)):
        table = cli.file(f"temperature,salinity,{header}\n14,30,{value}", f"{name}.csv")
        own.append(f"--set={name}_to_megalopa=@{table}")
    status, after, _ = cli("run", "larvae", path, *own)
    assert (status, "Dungeness" in before, "Dungeness" in after) == (0, True, False)


def test_runs_of_like_years_widen_the_interval():
    result = run_sample("larvae", summers(30, 1.0, np.random.default_rng(1), memory=0.7))
    days = result.table("years").columns["mean_days"]
    pairs = zip(days[1:] - days.mean(), days[:-1] - days.mean(), strict=True)
    r = sum(a * b for a, b in pairs) / (30 * days.var())
    rho = r + (1 + 3 * r) / 30 + 0.5 / 30**0.5
    count = max(30 * (1 - rho) / (1 + rho), 3)
    expected = scipy.stats.t.interval(0.95, count - 1, days.mean(), days.std(ddof=1) / count**0.5)
    assert count < 15
    assert (result.values["mean_days_low"], result.values["mean_days_high"]) == pytest.approx(
        expected
    )


def test_stations_of_different_years_are_a_caution():
    temperature = pd.concat([record("Pier", 14.0), record("Bay", 12.0, "2008-11-01", "2010-10-31")])
    result = run_on("larvae", {"constant_salinity": 30}, temperature=temperature)
    assert by_name(result)["stations-in-different-years"].level == "caution"


def test_the_theory_is_silent_on_a_sheet_that_it_does_not_use(cli):
    result = cli.json("larvae-theory", "--example", "--set=temperature_shape=sine")
    assert (result["verdict"], result["notes"]) == ("ok", [])


@pytest.mark.parametrize(
    ("last", "name", "level"),
    [
        ("2019-03-01", "most-of-year-missing", "blocking"),
        ("2019-08-01", "months-missing", "caution"),
        ("2019-10-20", "days-of-year-missing", "info"),
    ],
)
def test_the_theory_needs_most_of_a_year(last, name, level):
    temperature = record("Pier", 14.0, last=last)
    result = run_on("larvae-theory", {"temperature_shape": "station"}, temperature=temperature)
    assert by_name(result)[name].level == level
    assert (list(result.figures) == ["record"]) == (level == "blocking")
