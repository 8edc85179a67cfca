"""What `diet`, `consumption` and `impact` say, and when they decline to."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from crabwise.core import run
from crabwise.core.analysis.remedies import Offer
from crabwise.core.importers.grid import ReadOptions, build_grid
from crabwise.core.importers.pipeline import import_grid
from crabwise.core.methods.predation.sheets import PREY_SIZES
from crabwise.core.methods.registry import method_named
from crabwise.core.project.chaining import new_analysis_on_result
from crabwise.core.project.edits import apply
from crabwise.core.project.runner import check_inputs
from crabwise.core.project.studies import settings_of
from crabwise.core.sheets.checks import check_sheet
from crabwise.core.sheets.sheet import ParseOptions
from support.coverage import Sample, build_analysis, run_sample
from support.designs.predation import stomachs

pytestmark = pytest.mark.validation
TANNER = "--set=prey=Chionoecetes bairdi (Tanner crab)"


def names(result, *levels):
    notes = result["notes"] if isinstance(result, dict) else [n.to_json() for n in result.notes]
    return [note["name"] for note in notes if note["level"] in (levels or ("blocking", "caution"))]


def simulated(*arguments, **options):
    return stomachs(np.random.default_rng(1), *arguments, **options)


def changed(sample, **columns):
    return replace(sample, sheets={"stomachs": sample.sheets["stomachs"] | columns})


def test_the_gulf_of_alaskas_years_are_compared(cli, public_data):
    path, sizes = (next((public_data / "stomachs").glob(p)) for p in ("GOA_cod*", "GOA_Raw*"))
    squares = cli.json("diet", path, f"--sheet=prey_sizes={sizes}", TANNER)
    assert names(squares) == ["few-stomachs-in-squares"]
    assert "vessel" not in " ".join(squares["warnings"]).lower()
    pooled = cli.json("diet", path, TANNER, "--set=averaging=pooled")
    raw = pd.read_csv(path).query("PRED_LEN >= 30")
    crab = raw.TWT.where(raw.PREY_NAME.str.startswith("Chionoecetes bairdi"), 0)
    by_year = 100 * crab.groupby(raw.YEAR).sum() / raw.TWT.groupby(raw.YEAR).sum()
    assert [row["percent_weight"] for row in pooled["tables"]["overall"][:8]] == pytest.approx(
        [100 * crab.sum() / raw.TWT.sum(), *by_year]
    )
    assert f"highest for {by_year.idxmax()}, at {by_year.max():.1f} % (95 %" in pooled["answer"]
    assert f"lowest for {by_year.idxmin()}" in pooled["answer"]
    assert "among 7 years" in pooled["answer"]


def test_a_vessels_number_is_no_outlier_but_a_depth_is():
    rows = [["20", number, number] for number in ("143", "148", "147", "134", "19", "143")]
    grid = build_grid("sizes.csv", [["Width", "Vessel", "Depth"], *rows])
    checked = check_sheet(import_grid(grid, PREY_SIZES, ReadOptions()).bound)
    queried = [checked.sheet.column(f.columns[0]).heading.header for f in checked.findings]
    assert queried == ["Depth"]


def test_a_year_without_the_prey_gets_no_number():
    sample = simulated(60, 8, 0.35, 1, years=3)
    sheet = sample.sheets["stomachs"]
    result = run_sample(
        "diet", changed(sample, prey=np.where(sheet["year"] == 2021, "Other", sheet["prey"]))
    )
    assert [(n.kind.name, n.places) for n in result.caveats] == [
        ("prey-too-rare-to-compare", ("2021",))
    ]
    assert "2021" not in result.answer
    assert [each.of for each in result.estimates] == ["", "", "2020", "2022"]


def test_two_hauls_show_only_their_data():
    result = run_sample("diet", simulated(2, 30, 0.5, 1))
    assert names(result) == ["too-few-hauls-with-prey"]
    assert list(result.figures) == ["hauls"]


def test_cods_weight_only_matters_for_predators_that_were_not_weighed():
    sample = simulated(100, 8, 0.2, 1)
    assert run_sample("diet", sample).verdict == "ok"
    blank = [""] * len(sample.sheets["stomachs"]["prey"])
    assert names(run_sample("diet", changed(sample, predator_weight=blank))) == [
        "borrowed-constants"
    ]


@pytest.mark.parametrize(
    ("predators", "where", "is_borrowed"),
    [
        (["Gadus macrocephalus (Pacific cod)"], (), False),
        (["pacific cod", "GADUS_MACROCEPHALUS"], (), False),
        (["Gadus morhua (Atlantic cod)"], (), True),
        (["Pacific cod", "Pacific halibut"], (), True),
        (["Pacific cod", "Pacific halibut"], ["predator=Pacific cod"], False),
    ],
)
def test_predators_that_the_sheet_calls_cod_borrow_nothing(predators, where, is_borrowed):
    rows = [
        {"haul": at, "stomach": at, "predator_length": 50, "prey": "Crab", "prey_weight": 1}
        | {"predator": predators[at % len(predators)]}
        for at in range(6)
    ]
    result = run("diet", {"stomachs": rows}, {"prey": "Crab", "replicates": 100}, where=where)
    assert ("rests on constants" in " ".join(result.warnings)) == is_borrowed


def test_filters_keep_whole_stomachs_or_say_that_they_do_not(cli):
    rows = "".join(
        f"{n},{n},{40 + n % 2 * 30},Crab,{1 + n % 3}\n{n},{n},,Worm,6\n{n},{n},,Stone,2\n"
        for n in range(36)
    )
    path = cli.file(f"haul,stomach,predator_length,prey,prey_weight\n{rows}")

    def filtered(condition):
        return cli.json("diet", path, "--set=prey=Crab", f"--where={condition}")

    large = filtered("predator_length>=60")
    (row,) = large["tables"]["diet"]
    assert (row["stomachs"], row["percent_weight"]) == (18, pytest.approx(20))
    assert "stomachs-cut" not in names(large)
    assert "stomachs-cut" in names(filtered("prey!=Stone"))
    assert names(filtered("prey=Crab"), "blocking") == ["other-prey-filtered"]


GROUP = {"biomass_t": 1000, "percent_weight": 10, "days": 100, "ration_percent": 1}
ERRORS = {"biomass_se_t": 100, "percent_weight_se": 2}
STOMACH = {"predator_weight_g": 1000, "prey_weight_g": 1, "content_g": 20, "temperature": 4}


def one_group(columns, settings=(), **sheets):
    groups = {name: [value] for name, value in (GROUP | columns).items()}
    return Sample({"groups": groups, **sheets}, {}, dict(settings), {"groups": "rations"})


@pytest.mark.parametrize(
    ("columns", "settings", "expected"),
    [
        (ERRORS, {}, []),
        ({}, {}, ["assumed-cvs"]),
        ({}, {"diet_cv": 30, "biomass_cv": 15}, []),
        (ERRORS | {"days": ""}, {}, ["assumed-season"]),
        (ERRORS | {"percent_weight": 0}, {}, ["nothing-eaten"]),
        (ERRORS | {"percent_weight_se": 8}, {}, ["consumption-rough"]),
        (ERRORS | {"biomass_se_t": 3000}, {}, ["consumption-too-uncertain"]),
        (ERRORS | STOMACH | {"ration_percent": ""}, {}, ["borrowed-constants"]),
        (
            ERRORS | STOMACH | {"ration_percent": "", "predator_weight_g": 1},
            {},
            ["ration-impossible", "borrowed-constants"],
        ),
    ],
)
def test_the_grade_of_consumption(columns, settings, expected):
    assert names(run_sample("consumption", one_group(columns, settings))) == expected


def test_a_prey_that_only_sounds_like_tanner_crab():
    def cautions(prey):
        sample = one_group(ERRORS | {"prey": prey}, prey_sizes={"width": range(10, 40)})
        return names(run_sample("consumption", sample))

    assert cautions("Tanner crab") == cautions("C. bairdi") == []
    assert cautions("Grooved Tanner crab") == ["prey-taken-for-species"]


def impact(unit="same", **columns):
    years = {"year": range(2001, 2001 + len(columns["eaten"]))}
    return run_sample("impact", Sample({"years": years | columns}, {}, {"unit": unit}))


def test_a_stock_in_tonnes_is_offered_the_tonnes_eaten():
    columns = {"eaten": [9e8], "eaten_se": [3e8], "consumed_t": [5000], "consumed_se_t": [1000]}
    columns |= {"stock": [50_000], "stock_se": [0]}
    wrong = impact(**columns)
    assert names(wrong, "blocking") == ["eaten-far-over-stock"]
    assert wrong.values["percent_removed"] == 1_800_000
    assert list(wrong.figures) == ["years"]
    assert wrong.notes[0].remedy == Offer("Use the tonnes eaten", {"unit": "tonnes"})
    right = impact("tonnes", **columns)
    assert (right.verdict, right.answer) == (
        "ok",
        "In 2001 the predators removed 10.0 % (95 % interval 6.76 to 14.8) of the stock, by "
        "weight.",
    )


def test_a_table_from_consumption_brings_both_amounts():
    sample = one_group(ERRORS | {"year": 2001, "mean_weight_g": 5})
    project, source = build_analysis("consumption", sample)
    result = run_sample("consumption", sample)
    analysis, edit = new_analysis_on_result(
        project, source, result, "years", method_named("impact"), "years", ParseOptions()
    )
    project = apply(project, edit)[0]
    rows = check_inputs(project, analysis)["years"].data.every_row
    assert (rows["eaten"][0], rows["consumed_t"][0]) == (2e7, 100)
    assert rows["consumed_se_t"][0] == pytest.approx(rows["eaten_se"][0] / 2e5, rel=1e-4)
    assert settings_of(project, analysis)["unit"] == "same"


@pytest.mark.parametrize(
    ("headers", "unit", "is_mixed"),
    [
        ("Number eaten,Stock (t)", "same", True),
        ("Number eaten,Stock", "tonnes", True),
        ("Number eaten,Stock", "same", False),
        ("Eaten (t),Stock (t)", "same", False),
        ("Tonnes eaten,Stock", "same", False),
    ],
)
def test_units_in_the_headers(cli, headers, unit, is_mixed):
    result = cli.json("impact", cli.file(f"Year,{headers}\n2001,5,50\n"), f"--set=unit={unit}")
    assert result["values"]["percent_removed"] == 10
    assert names(result, "blocking") == ["stock-units-differ"] * is_mixed


def test_limits_of_a_share_stop_at_the_whole_stock():
    result = impact(eaten=[80, 120], eaten_se=[24, 36], stock=[100, 100], stock_se=[5, 5])
    assert result.table("years").values(result.table("years").fields[4]) == [100, None]
    assert names(result) == ["eaten-over-stock"]


def test_an_age_that_the_survey_misses_leaves_the_others_standing():
    result = impact(age=[0, 1], eaten=[900, 10], eaten_se=[90, 1], stock=[3, 50], stock_se=[1, 5])
    assert names(result) == ["stock-left-out"]
    assert result.answer.startswith("Age 1: In 2002 the predators removed 20.0 %")
