"""The verdicts, notes and headlines of `biomass`, `eggs` and `cohorts`."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from msgspec.structs import replace

from crabwise.core import InputError
from crabwise.core.analysis.remedies import Offer, ShowCell, SplitBy
from crabwise.core.analysis.table import Field, TableSpec
from crabwise.core.common.steps import finish
from crabwise.core.life_history.size_weight import fit_weight_curves
from crabwise.core.methods.registry import method_named
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.sheets.filters import parse_filter
from crabwise.core.trawl.precision import measure_patchiness
from crabwise.core.trawl.swept_area import StratifiedSample
from support.coverage import Sample, build_analysis, run_sample
from support.designs import trawl as designs

pytestmark = pytest.mark.validation
EVEN = np.linspace(20, 60, 30)
CUBE = {"weight_a": 0.001, "weight_b": 3}


def run(method, sheets, settings, *filters):
    sample = Sample(sheets, {}, settings, {"hauls": "swept"})
    project, analysis = build_analysis(method, sample)
    analysis = replace(analysis, filters=tuple(map(parse_filter, filters)))
    return finish(compute(project, analysis, check_inputs(project, analysis)))


def hauls(catches, **columns):
    return {"swept_km2": [0.01] * len(catches), "catch_kg": catches, **columns}


def biomass(catches, *filters, **columns):
    return run("biomass", {"hauls": hauls(catches, **columns)}, {"area_km2": 10}, *filters)


def notes(result):
    return {note.kind.name: note for note in result.notes}


def levels(result):
    return {note.kind.name: note.level for note in result.notes}


def halves(first, second):
    return [first] * 15 + [second] * 15


NAME_THEM = "Name the surveys"
RENUMBERED = [*range(1, 16)] * 2


@pytest.mark.parametrize(
    ("columns", "remedy"),
    [
        ({"haul": RENUMBERED}, NAME_THEM),
        ({"haul": [*range(1, 28), 1, 2, 3]}, NAME_THEM),
        ({"Date": halves("2020-06-03", "2021-06-05")}, NAME_THEM),
        ({"Fecha": halves("23/04/2020", "14/10/2020")}, NAME_THEM),
        ({"day": halves(20200603, 20210605)}, NAME_THEM),
        ({"Date": [f"{2020 + m // 12}-{m % 12 + 1:02}-15" for m in range(30)]}, NAME_THEM),
        ({"Sampled": halves(2020, 2021)}, "Split by “Sampled”"),
        ({"Yr": halves(20, 21), "survey": ["SHELF"] * 30}, "Split by “Yr”"),
    ],
)
def test_appended_surveys_have_no_answer_until_they_are_told_apart(columns, remedy):
    result = biomass(EVEN, **columns)
    assert (result.verdict, result.estimates) == ("unsupported", ())
    assert notes(result)["pooled-surveys"].remedy.label == remedy
    assert result.values["biomass_t"] == pytest.approx(40)
    assert list(result.figures) == ["catches"]


@pytest.mark.parametrize(
    "columns",
    [
        {"haul": [*range(1, 30), 7]},
        {"haul": [*range(1, 21), *range(19, 29)]},
        {"haul": RENUMBERED, "stratum": halves("a", "b")},
        {"haul": RENUMBERED, "survey": halves(2020, 2021)},
        {"Date": ["2020-06-03"] * 29 + ["2002-06-03"]},
        {"Date": halves("06/01/2020", "06/11/2020")},
        {"Date": halves("2020-12-28", "2021-01-04"), "Yr": halves(2020, 2021)},
        {"Date entered": halves("2020-06-03", "2021-06-05")},
        {"Start time": halves(1950, 2030)},
    ],
)
def test_slips_and_look_alikes_are_not_pooled_surveys(columns):
    assert "pooled-surveys" not in notes(biomass(EVEN, **columns))


def read_pribilof(public_data, *years):
    folder = public_data / "trawl" / "pribilof"
    return {"strata": pd.read_csv(folder / "strata.csv")} | {
        name: pd.concat(pd.read_csv(folder / f"{name}-{year}.csv") for year in years)
        for name in ("hauls", "specimens")
    }


def as_sample(frames, settings):
    return Sample({name: frame.to_dict("list") for name, frame in frames.items()}, {}, settings)


@pytest.mark.parametrize("years", [(2008, 2010), (2010, 2016), (2008, 2016)])
def test_two_years_of_king_crab_hauls_are_not_one_survey(public_data, years):
    result = run_sample("biomass", as_sample(read_pribilof(public_data, *years), CUBE))
    assert levels(result)["pooled-surveys"] == "blocking"
    marks = result.figures["density"].draw(0).panels[0].marks
    assert {mark.series for mark in marks if not mark.scenery} == {"zero", "value"}


def test_a_few_surveys_are_each_given_their_biomass():
    result = biomass([*EVEN, *2 * EVEN], survey=[2020] * 30 + [2021] * 30)
    assert result.answer == (
        "Biomass was 40.0 t (95 % interval 35.5 to 44.5) for 2020 and 80.0 t (70.9–89.1) for 2021. "
        "It was higher for 2021."
    )


def test_a_survey_named_by_its_year_is_only_queried():
    result = biomass(EVEN, survey=["2020/21"] * 30, Yr=halves(2020, 2021))
    assert levels(result) == {"pooled-surveys": "caution"}


@pytest.mark.parametrize("method", ["eggs", "mixture"])
def test_the_other_methods_of_a_survey_see_pooling_too(method):
    sample = designs.clutches(30, 12, designs.gamma(5), 0, np.random.default_rng(1))
    sample.sheets["hauls"]["Yr"] = halves(2020, 2021)
    settings = sample.settings if method == "eggs" else CUBE | {"components": 1}
    result = run(method, sample.sheets, settings)
    assert result.verdict == "unsupported"
    assert notes(result)["pooled-surveys"].remedy == SplitBy("Split by “Yr”", "Yr")


def test_specimens_follow_the_filter_that_tells_hauls_of_one_number_apart():
    tows = hauls([10, 30, 50, 70], haul=[1, 2, 1, 2], Yr=[20, 20, 21, 21])
    specimens = {"haul": [1, 2, 1, 2], "length": [100, 100, 200, 200]}
    settings = CUBE | {"area_km2": 10}
    sheets = {"hauls": tows, "specimens": specimens}
    assert levels(run("biomass", sheets, settings, "Yr=20"))["specimens-pooled"] == "blocking"
    assert isinstance(run("biomass", sheets, settings).notes[0].remedy, ShowCell)
    specimens["Yr"] = tows["Yr"]
    result = run("biomass", sheets, settings, "Yr=20")
    assert (result.values["biomass_t"], result.values["abundance"]) == pytest.approx((20, 20_000))
    assert set(notes(result)) == {"few-catches", "filtered-rows"}


def test_one_haul_is_no_answer_but_does_not_stop_another_survey():
    assert levels(biomass([25])) == {"one-haul": "blocking"}
    result = biomass([*EVEN, 25], survey=[2020] * 30 + [2021])
    assert levels(result) == {"one-haul": "caution"}
    assert result.answer.startswith(
        "In 2020, the latest survey with an estimate, the biomass was 40"
    )
    assert [each.of for each in result.estimates] == ["2020"]


@pytest.mark.parametrize(
    ("catches", "name"), [([0, 0, 0], "none-in-hauls"), ([4, 4, 4], "no-haul-variance")]
)
def test_a_total_with_no_interval_is_a_caution(catches, name):
    result = biomass(catches)
    assert levels(result) == {name: "caution"}
    assert "interval" not in result.answer


def test_patchy_catches_are_offered_the_log_normal_once():
    catches = np.random.default_rng(4).lognormal(0, 1.5, 40)
    note = notes(biomass(catches))["patchy-catches"]
    assert note.remedy == Offer(
        "Lessen this with the log-normal interval", {"interval": "lognormal"}
    )
    after = run("biomass", {"hauls": hauls(catches)}, {"area_km2": 10, **note.remedy.settings})
    assert notes(after)["patchy-catches"].remedy is None
    assert after.estimates[0].estimate.low == after.values["low_t"] > 0
    assert notes(biomass([9, 10, 10, 2]))["few-catches"].remedy is None


def test_the_expected_cv_is_that_of_log_normal_catches_with_zeros():
    random, count = np.random.default_rng(1), 40_000
    density = random.lognormal(0, 0.8, count) * (random.random(count) < 0.5)
    found = measure_patchiness(StratifiedSample(density, np.zeros(count, int), np.ones(1)))
    assert found.expected_cv == pytest.approx(np.sqrt((np.exp(0.64) / 0.5 - 1) / count), rel=0.02)
    assert found.cv == pytest.approx(found.expected_cv, rel=0.04)


@pytest.mark.parametrize(
    ("condition", "is_queried"),
    [("depth_m<100", True), ("Site=north", True), ("Yr=2020", False), ("Gear=fine", False)],
)
def test_part_of_the_ground_is_not_quietly_raised_to_all_of_it(condition, is_queried):
    columns = {
        "depth_m": halves(50, 150),
        "Site": halves("north", "south"),
        "Yr": halves(2020, 2021),
        "Gear": ["fine"] * 28 + ["torn"] * 2,
    }
    own = {name: values for name, values in columns.items() if condition.startswith(name)}
    assert ("area-not-filtered" in notes(biomass(EVEN, condition, **own))) == is_queried


def test_rows_with_a_blank_survey_pass_a_filter_on_it():
    sheets = {
        "hauls": hauls(EVEN, survey=halves(2020, 2021), stratum=["a"] * 30),
        "strata": {"stratum": ["a", "a"], "area_km2": [7, 9], "survey": ["", 2020]},
        "reports": {"survey": ["", 1999], "biomass_t": [5, 6]},
    }
    result = run("biomass", sheets, {}, "survey=2021")
    assert result.values["area_km2"] == 7
    assert list(result.table("surveys").columns["survey"]) == ["2021", "Row 1"]
    assert result.subject == ("survey 2021",)


def test_each_sex_is_weighed_by_its_own_curve_and_a_haul_without_it_is_a_zero():
    sheets = {
        "hauls": {"haul": [1, 2], "swept_km2": [1, 1]},
        "specimens": {"haul": [1, 1, 2], "sex": ["m", "f", "m"], "length": [100, 100, 200]},
    }

    def catches(*filters, **more):
        result = run("biomass", sheets, {"area_km2": 1, **more}, *filters)
        return pytest.approx(list(result.table("hauls").columns["catch_kg"]))

    assert catches(**CUBE) == [2, 8]
    assert catches(**CUBE, female_weight_a=0.002) == [3, 8]
    assert catches("sex=f", **CUBE, female_weight_a=0.05, female_weight_b=2) == [0.5, 0]
    for half in (CUBE | {"female_weight_b": 2}, {"female_weight_a": 1, "female_weight_b": 2}):
        with pytest.raises(InputError, match="too"):
            catches(**half)


def test_a_given_curve_for_females_leaves_the_males_as_weighed():
    sex, size = np.array(["male", "male", "female"], object), np.array([10.0, 20, 10])
    weighed = np.array([1.0, 8, 1])
    curves = fit_weight_curves(sex, size, weighed, female_a=0.03, female_b=2)
    assert curves.grams(sex, size, weighed) == pytest.approx([1, 8, 3])
    assert curves.for_sex("female").b == 2


def test_the_chilean_surveys_share_one_note_on_open_edges(cli, public_data):
    path = next((public_data / "trawl").glob("Survey*"))
    columns = ("--column=catch_kg=Ypleumon", "--column=swept_km2=ABkm")
    arguments = ("biomass", path, *columns, "--read=unit.swept_km2=km2", "--skip-bad-rows")
    (warning,) = (text for text in cli.json(*arguments)["warnings"] if "outermost hauls" in text)
    assert warning.startswith("19 surveys")
    assert "Catch in “Ypleumon”: In 2022, the latest of 19 surveys" in cli("run", *arguments)[1]


def test_king_crabs_borrow_fecundity_and_mature_alike_within_hauls(public_data):
    frames = read_pribilof(public_data, 2010)
    settings = {"berried": "2,3,4,5,6", "mature": "1"}
    result = run_sample("eggs", as_sample(frames, settings))
    assert [note.kind.name for note in result.caveats] == [
        "few-catches",
        "maturity-differs-by-haul",
        "borrowed-constants",
    ]
    settings |= {"eggs_a": 0.02, "eggs_b": 2.9, **result.caveats[1].remedy.settings}
    result = run_sample("eggs", as_sample(frames, settings))
    assert [note.kind.name for note in result.caveats] == ["few-catches", "vague-size-at-maturity"]

    females = frames["specimens"].query("sex == 'F'")
    model = sm.Logit(females.clutch > 0, sm.add_constant(females.length))
    robust = {"groups": females.haul, "use_correction": False}
    fit, groups = model.fit(disp=0, cov_type="cluster", cov_kwds=robust), females.haul.nunique()
    a, b = fit.params
    gradient = np.array([-1 / b, a / b**2])
    (l50,) = (each.estimate for each in result.estimates if each.field.name == "maturity_l50")
    variance = gradient @ fit.cov_params() @ gradient * groups / (groups - 1)
    assert (l50.value, l50.se**2) == pytest.approx((-a / b, variance), rel=1e-4)


def test_spent_females_are_not_quietly_taken_for_immature():
    sample = designs.clutches(60, 20, designs.gamma(5), 0, np.random.default_rng(1), mature=())
    assert levels(run_sample("eggs", sample))["mature-codes-unticked"] == "caution"


OWN_RATES = {"k": 0.3, "mortality": 0.5, "b": 3}


def cohorts(ages, tonnes, se, **settings):
    sheet = {"age": ages, "biomass_t": tonnes, "se_t": se}
    return run("cohorts", {"cohorts": sheet}, OWN_RATES | settings)


def test_year_classes_born_in_the_closure_cannot_have_lost_weight():
    result = cohorts([2, 3], [30, 60], [30, 50])
    assert (result.values["increase_low"], result.values["quota_low"]) == (0, 0)
    assert "12.0 t a year (0–32.9)" in result.answer
    assert levels(result) == {"unclear-rebuilding": "caution"}


def test_fished_year_classes_are_a_caution_until_they_are_left_out():
    sheet = ([2, 3, 6], [300, 600, 100], [30, 60, 10])
    remedy = notes(cohorts(*sheet))["fished-year-classes"].remedy
    result = cohorts(*sheet, **remedy.settings)
    assert result.verdict == "ok"
    assert "They hold 10 % of the biomass, and" in result.warnings[0]


@pytest.mark.parametrize(
    ("survey", "fitted", "b"),
    [
        ({"weight_b": 2.9}, 3.1, 2.9),
        ({"weight_b": 3.0, "female_weight_b": 2.5}, 3.1, 2.75),
        ({}, 3.1, 3.1),
        ({}, None, None),
    ],
)
def test_year_classes_bring_their_surveys_b(survey, fitted, b):
    spec = TableSpec("cohorts", "", (Field("group", "", "text"), Field("weight_b", "")))
    table = spec.from_rows([{"group": "1991", "weight_b": fitted}])
    settings = method_named("cohorts").sheet("cohorts").suggest(table, survey)
    assert settings.get("b") == b
    result = run("cohorts", {"cohorts": {"age": [2], "biomass_t": [5]}}, settings)
    borrowed = notes(result)["borrowed-constants"].text
    assert ("Natural mortality" in borrowed, "weight = a" in borrowed) == (True, b is None)


def test_the_b_that_a_survey_fitted_reaches_its_year_classes():
    random = np.random.default_rng(4)
    length = np.concatenate([random.normal(22, 1.5, 200), random.normal(34, 2, 200)]).round(1)
    specimens = {"haul": [1, 2] * 200, "length": length, "weight_g": 0.001 * length**2.8}
    hauls = {"haul": [1, 2], "swept_km2": [1, 1]}
    table = run("mixture", {"hauls": hauls, "specimens": specimens}, {"area_km2": 9}).table(
        "cohorts"
    )
    assert method_named("cohorts").sheet("cohorts").suggest(table, {})["b"] == pytest.approx(2.8)
