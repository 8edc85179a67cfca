"""`larvae`: its coverage rule, ages by stage, and stations and scenarios in one figure."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from crabwise.core.analysis.emphasis import split_lead
from crabwise.core.analysis.figure import Band, Bars, Line, Points, Text
from crabwise.core.analysis.grids import make_grid
from crabwise.core.analysis.table_columns import reading_columns
from crabwise.core.larvae import dungeness
from crabwise.core.project.figures import can_be_grid, draw_figure
from crabwise.core.project.report import FigureRef
from support import sea
from support.coverage import Sample, build_analysis, run_sample

pytestmark = pytest.mark.validation
DAYS = pd.date_range("2018-11-01", "2020-10-31")


def record(temperature, station="", **columns):
    dates = DAYS.strftime("%Y-%m-%d")
    return pd.DataFrame({"date": dates, "temperature": temperature, "station": station, **columns})


def sample(temperature, **settings):
    return Sample(
        {"temperature": temperature.to_dict("list")}, {}, {"constant_salinity": 30} | settings
    )


def larvae(temperature, **settings):
    return run_sample("larvae", sample(temperature, **settings))


def notes(result):
    return {note.kind.name: note for note in result.notes}


def marks(panel, kind):
    return [mark for mark in panel.marks if isinstance(mark, kind)]


def test_a_lower_rule_is_offered_and_says_what_was_filled_in():
    # At 14 °C a season spans 165 days. That of 2019 loses a long gap of 60 and a short one of 6.
    patchy = record(14.0).drop([*range(40, 100), *range(120, 126)])
    offer = notes(larvae(patchy))["seasons-skipped"].remedy
    assert offer.label == "Accept 60 % observed: 1 more season"
    lowered = larvae(patchy, **offer.settings)
    years, note = lowered.table("years").columns, notes(lowered)["thin-seasons"]
    assert years["observed"] == pytest.approx([99 / 165, 1])
    assert years["long_gaps"] == pytest.approx([60 / 165, 0])
    assert note.level == "caution"
    assert "1 of 2 seasons used. There, 40 % of the days were filled in (36 % in" in note.text
    drawn = marks(lowered.figures["years"].draw(0).panels[0], Points)
    assert [mark.x.tolist() for mark in drawn if mark.hollow] == [[2019]]
    assert len(larvae(patchy, coverage_percent=60.1).table("years")) == 1


def test_a_station_without_a_season_is_offered_a_rule_and_shown_its_coverage():
    refused = larvae(record(14.0)[::2])
    assert (refused.verdict, "Its best has 50 %" in refused.answer) == ("unsupported", True)
    observed, *_ = marks(refused.figures["coverage"].draw(0).panels[0], Bars)
    assert observed.y == pytest.approx([50, 50], abs=0.5)
    mended = larvae(record(14.0)[::2], **notes(refused)["no-season"].remedy.settings)
    assert mended.values["mean_days"] == 75


def test_even_with_no_rule_a_season_needs_a_reading():
    result = larvae(record(14.0).drop(range(5, 300)), coverage_percent=0)
    assert result.table("years").columns["year"].tolist() == [2020]
    assert result.table("coverage").columns["years"].tolist() == ["2020"]


def test_ages_by_stage_are_those_of_a_plain_loop():
    water = (12 + 3 * np.sin(np.arange(len(DAYS)) / 70)).round(2)
    result = larvae(record(water), hatch_start="01-10", hatch_end="01-12", warming=1)
    tau, p = map(sea.make_interpolator, (dungeness.FITTED_DAYS, dungeness.ASSUMED_SURVIVAL))
    thresholds, salinity = (*dungeness.STAGE_ENDS, dungeness.SETTLES_AT), [30] * len(DAYS)
    ages = np.array(
        [
            sea.follow_cohort(water + 1, salinity, day, tau, p, thresholds, 0)[0]
            for day in np.flatnonzero((DAYS.month == 1) & DAYS.day.isin([10, 11, 12]))
        ]
    )
    stages = result.table("stages").columns
    assert stages["age"] == pytest.approx(ages.mean(axis=0))
    assert stages["duration"] == pytest.approx(np.diff(ages.mean(axis=0), prepend=0))
    assert stages["max_age"].tolist() == ages.max(axis=0).tolist()
    reared = pd.DataFrame(result.table("rearing_ages").columns).set_index(
        ["temperature", "salinity"]
    )
    constant = sea.follow_cohort([10] * 200, [20] * 200, 0, tau, p, thresholds, 0)[0]
    assert reared.loc[10, 20].tolist() == constant


def coast(count):
    """From south to north, and ever colder. Each position is given once."""
    stations = [record(17.0 - at, f"Station {at}") for at in range(count)]
    for at, station in enumerate(stations):
        station.loc[0, ["latitude", "longitude"]] = 35 + at, -124
    return pd.concat(stations)


@cache
def with_scenarios():
    return larvae(coast(3), warming=1, scenarios=[(0, 0, 0), (0, 0, 20)])


def test_weekly_settlement_adds_up_to_each_stations_survival_in_each_scenario():
    table = pd.DataFrame(with_scenarios().table("scenarios").columns)
    figure = with_scenarios().figures["weekly"].draw(0)
    assert [panel.group for panel in figure.panels[::2]] == [f"Station {at}" for at in (2, 1, 0)]
    for column, field in enumerate(("survival_without_d2", "survival")):
        drawn = {
            (panel.group, line.label): line.y.sum() / 100
            for panel in figure.panels[column::2]
            for line in marks(panel, Line)
        }
        assert drawn == pytest.approx(table.set_index(["station", "scenario"])[field].to_dict())


def test_a_scenario_has_one_colour_in_every_figure():
    colours = {"As recorded": {0}, "Hatch 20 days later": {1}, "1 °C warmer": {2}}
    for name in ("years", "hatch-date", "stages", "weekly", "stations", "survival", "scenarios"):
        drawing, found = with_scenarios().figures[name], {}
        for panel in drawing.draw(len(drawing.subjects) - 1).panels:
            for mark in marks(panel, Line | Points):
                found.setdefault(mark.group, set()).add(mark.colour)
        assert found == colours, name


def test_a_caption_names_the_scenario_only_if_the_figure_shows_no_other():
    def caption(name, **settings):
        given = sample(coast(2), warming=1, **settings)
        project, analysis = build_analysis("larvae", given)
        return draw_figure(
            project, FigureRef(analysis.id, name), run_sample("larvae", given)
        ).caption

    assert caption("weekly").endswith(" 1 °C warmer; n = 4 station-seasons.")
    assert "warmer" not in caption("weekly", scenarios=[(0, 0, 0)]) + caption("record")


def test_a_later_hatch_settles_that_much_later_in_steady_water():
    figure = larvae(record(14.0), hatch_shift=28).figures["later-hatch"].draw(0)
    (as_set,), (moved,) = (marks(panel, Bars) for panel in figure.panels)
    assert (moved.x - as_set.x).tolist() == [28] * len(as_set.x)
    assert moved.y.sum() == pytest.approx(100 * np.exp(-0.066 * 75))
    assert figure.panels[0].x.range == figure.panels[1].x.range
    too_short = larvae(record(14.0)[:200])
    assert ("weekly" in too_short.figures, "later-hatch" in too_short.figures) == (True, False)


@pytest.mark.parametrize(("count", "panels"), [(4, 1), (5, 5)])
def test_a_few_stations_are_overlaid_and_more_have_panels(count, panels):
    result = larvae(coast(count))
    figure = result.figures["hatch-date"].draw(0)
    drawn = [line.y.mean() for panel in figure.panels for line in marks(panel, Line)]
    assert len(figure.panels) == panels
    assert drawn == pytest.approx(result.table("stations").columns["mean_days"][::-1])


def test_the_map_names_each_station_and_owns_up_to_those_without_a_place():
    result = larvae(pd.concat([coast(2), record(14.0, "Lost")]))
    figure = result.figures["map"].draw(0)
    (points,) = marks(figure.panels[0], Points)
    assert (points.x.tolist(), points.y.tolist()) == ([-124, -124], [35, 36])
    assert {text.text for text in marks(figure.panels[0], Text)} > {"Station 0", "Station 1"}
    assert "No position is known for Lost." in figure.caption
    assert "map" not in larvae(record(14.0)).figures


def test_a_figure_that_has_panels_for_all_stations_needs_no_grid():
    result = larvae(coast(2))
    assert [can_be_grid(result, name) for name in ("weekly", "hatch-date")] == [False, True]


def test_weekly_settlement_in_a_splits_grid_keeps_its_scales_and_its_bands_fill_them():
    weekly = {f"{each} °C": larvae(record(each)).figures["weekly"].draw(0) for each in (11.0, 14.0)}
    panels = make_grid(weekly, "").panels
    tops = [panel.y.range[1] for panel in panels]
    assert tops[0] == tops[1] > 50 * tops[2] == 50 * tops[3]
    assert [band.high[0] for panel in panels for band in marks(panel, Band)] == tops


def test_the_record_is_drawn_beside_any_kept_scenario():
    result = larvae(coast(2), hatch_shift=20, scenarios=[(2, 0, 0)])
    for name in ("years", "hatch-date", "weekly", "stations"):
        labels = {mark.label for mark in result.figures[name].draw(0).legend()}
        assert labels >= {"As recorded", "2 °C warmer", "Hatch 20 days later"}, name


@pytest.mark.parametrize("kept", [[], [(0, 0, 20)], [(2, 0, 0)]])
def test_no_colour_is_a_station_in_one_figure_and_a_scenario_in_another(kept):
    result, stations, scenarios = larvae(coast(3), scenarios=kept), set(), set()
    for name in ("years", "hatch-date", "stages", "seasonal", "scenarios"):
        for mark in result.figures[name].draw(0).legend():
            (stations if mark.label.startswith("Station") else scenarios).add(mark.colour)
    assert scenarios
    assert stations.isdisjoint(scenarios)


def test_water_in_which_the_table_is_level_is_a_caution_in_any_scenario():
    # At 30 ppt, the table has 50 days at both 14 and 18 °C.
    assert "level-rearing-table" not in notes(larvae(record(13.0)))
    note = notes(larvae(record(13.0), warming=2))["level-rearing-table"]
    assert (note.level, "narrow interval is an artefact" in note.text) == ("caution", True)
    assert "from 14 to 18 °C, where the water is on 100 % of days." in note.text
    kept = notes(larvae(record(13.0), scenarios=[(2, 0, 0), (10, 0, 0)]))
    assert "on 100 % of days (2 °C warmer)." in kept["level-rearing-table"].text
    assert "22 °C on 100 % of days (10 °C warmer)." in kept["often-beyond-rearing-table"].text
    assert "level-rearing-table" not in notes(larvae(record(15.0), constant_salinity=25))


@pytest.mark.parametrize(
    ("temperature", "salinity", "cause"),
    [
        (5.5, 30, "too cold"),
        (21, 30, "too warm"),
        (12, 14, "too fresh"),
        (5.5, 14, "too cold and too fresh"),
        (18.5, 19, "too warm and too fresh"),
    ],
)
def test_a_lethal_day_says_what_was_wrong_with_the_water(temperature, salinity, cause):
    result = larvae(record(temperature), constant_salinity=salinity)
    assert f"by a day that was {cause}:" in notes(result)["many-killed-outright"].text
    assert set(result.table("lethal_days").columns["cause"]) == {cause}


def test_the_answer_gives_the_kept_scenarios_and_says_if_they_have_fewer_seasons():
    # A month's delay takes the last settlement of 2020 beyond the record.
    result = larvae(record(14.0)[:570], scenarios=[(-4, 0, 0), (0, 0, 30)], hatch_end="01-01")
    assert "For “4 °C cooler”, the time was 135.0 days" in result.answer
    assert "only" not in result.answer
    result = larvae(record(14.0)[:570], scenarios=[(0, 0, 30)])
    assert "For “hatch 30 days later”, the time was 75.0 days." in result.answer
    for text in (result.answer, result.table("scenarios").note):
        assert "only 1 of the 2 seasons, so the means differ" in text


def test_the_tests_that_the_methods_promise_are_in_the_results():
    colder = np.where(DAYS < "2019-10-01", 0, 0.5)
    waters = {"A": 10.5, "B": 10.6, "C": 13.9}
    frame = pd.concat(record(mean - colder, name) for name, mean in waters.items())
    result = larvae(frame, scenarios=[(1, 0, 0)])
    f, p = scipy.stats.f_oneway(*result.table("years").columns["mean_days"].reshape(3, 2))
    assert (
        f"F = {f:.2f} on 2 and 3 df, p = {p:.3f}), and SNK tests told 2 of the 3" in result.answer
    )
    assert result.further_report_tables == ["stations"]


def test_survival_reads_as_a_percentage_in_tables_and_stays_a_share_for_scripts():
    result = larvae(record(14.0))
    table = result.table("stations")
    (column,) = (each for each in reading_columns(table) if each.field.name == "survival")
    assert table.columns["survival"] == pytest.approx([np.exp(-0.066 * 75)])
    assert column.texts(table, 0) == ("0.708 %", "(0.708–0.708)")
    assert "is 0.71 %" in result.answer


def test_the_first_sentence_has_survival_and_one_station_has_no_letters():
    result = larvae(record(14.0))
    assert "; survival (assumed) is " in split_lead(result.answer)[0]
    assert "letter" not in result.table("stations").note
    observed = next(f for f in result.table("coverage").fields if f.name == "observed")
    assert observed.shown(0.643) == "64.3 %"
    two = larvae(pd.concat([record(14.0, "Pier"), record(13.0, "Bay")]))
    lead, rest = split_lead(two.answer)
    assert "; survival (assumed) was highest at" in lead
    assert rest.startswith("As for the time, it was higher for Bay")


def test_skipped_seasons_add_up_to_those_on_record():
    days = pd.date_range("2016-01-15", "2020-10-31")
    days = days[~days.year.isin([2017, 2018]) | (days.month > 6)]
    result = larvae(pd.DataFrame({"date": days.strftime("%Y-%m-%d"), "temperature": 14.0}))
    (row,) = result.table("coverage").records()
    assert row["recorded"] - row["seasons"] == 2
    text = notes(result)["seasons-skipped"].text
    assert "2 had too few temperatures, and the record's start or end cut 1 short" in text
