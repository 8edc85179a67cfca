import inspect
import json
import subprocess
import sys
import zipfile
from dataclasses import fields

import pandas as pd
import pytest
from PIL import Image

import crabwise.core
from crabwise.core import larvae, predation, recapture, settlement, trawl
from crabwise.core.methods import registry

COUNTS = """site,Year,marked,caught,recaptured
A,2015,100,80,20
B,2016,50,40,12
007,2016,60,30,11
7,2017,60,30,oops
"""


def sites(cli, *options):
    return [row["sample"] for row in cli.rows("estimates", "petersen", cli.file(COUNTS), *options)]


def signatures(package):
    return {
        name: " ".join(inspect.signature(getattr(package, name)).parameters)
        for name in package.__all__
    }


def test_the_public_names():
    assert crabwise.core.__all__ == ["InputError", "Outcome", "run"]
    assert [field.name for field in fields(crabwise.core.Outcome)] == [
        "values",
        "tables",
        "warnings",
        *("answer", "verdict", "notes", "groups", "by", "method"),
    ]
    assert list(inspect.signature(crabwise.core.run).parameters) == [
        *("method", "sheets", "settings"),
        *("where", "by", "species"),
    ]
    assert signatures(recapture) == {
        "PopulationEstimate": "population low high se",
        "SquareEstimate": "survival survival_low survival_high emigration emigration_low "
        "emigration_high survival_peak emigration_peak separable",
        "estimate_petersen": "marked caught recaptured estimator interval",
        "estimate_schnabel": "caught recaptured released estimator",
        "estimate_square": "released stayed adjacent_1 diagonal adjacent_2 others "
        "others_released efficiency",
    }
    assert signatures(larvae) == {
        "Cohorts": "ages survival survival_without_d2 killed_on",
        "follow_cohorts": "temperature salinity hatch_days days_to_megalopa survival_to_megalopa "
        "stage_ends settles_at mortality",
    }
    assert signatures(trawl) == {
        "SurveyEstimate": "total se low high df",
        "estimate_biomass": "catch_kg swept_km2 area_km2 stratum catchability",
    }
    assert signatures(predation) == {
        "daily_ration": "content_g prey_weight_g temperature rate warming prey_size"
    }
    assert signatures(settlement) == {
        "Life": "kappa delta gamma l0 a_adult a_settler beta_ratio beta_length days settler_weight"
    }


def declared_names():
    """Every name that a script or a saved project can depend on."""
    for method in map(registry.method_named, registry.METHODS):
        parts = [f"setting {s.name}" for s in method.settings] + [
            f"value {v.name}" for v in method.values
        ]
        parts += [f"figure {name}" for name in method.figures]
        parts += [f"table {t.name} {f.name}" for t in method.tables for f in t.fields]
        parts += [
            f"sheet {s.name} {la.name} {c.name}"
            for s in method.sheets
            for la in s.layouts
            for c in la.expanded().columns
        ]
        yield from (f"{method.name} {part}" for part in parts)


def test_no_name_in_the_command_lines_contract_is_lost(request):
    pinned = (request.path.parent / "public_names.txt").read_text().splitlines()
    assert sorted(declared_names()) == pinned, "add new names to public_names.txt; never remove one"


@pytest.mark.parametrize("name", registry.METHODS)
def test_every_method_is_listed_and_runs_its_example(cli, name):
    method = registry.method_named(name)
    assert name in cli("list")[1]
    described = cli("list", name)[1]
    assert all(
        setting.name in described and setting.help and setting.source for setting in method.settings
    )
    assert all(
        column.help
        for sheet in method.sheets
        for layout in sheet.layouts
        for column in layout.columns
    )
    result = cli.json(name, "--example")
    assert list(result) == ["method", "answer", "verdict", "values", "tables", "warnings", "notes"]
    assert list(result["tables"]) == [table.name for table in method.tables]
    assert method.example.origin in " ".join(result["warnings"]) or not method.example.files
    words = cli("run", name, "--example")[1].split()
    assert not {"nan", "inf", "None"} & set(words)
    assert not [word for word in words if "_" in word]


def test_a_long_printed_table_says_where_the_rest_is(cli):
    path = cli.file("marked,caught,recaptured\n" + "100,80,20\n" * 503)
    assert "And 3 more rows, which --json gives." in cli("run", "petersen", path)[1]
    assert [len(rows) for rows in cli.json("petersen", path)["tables"].values()] == [503]


def test_it_runs_as_a_program_without_importing_qt():
    code = (
        "import sys; from crabwise.__main__ import main; main(); assert not any('PySide' in m "
        "for m in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "run", "schnabel", "--example", "--json"],
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout)["method"] == "schnabel"
    assert done.stderr == b""


@pytest.mark.parametrize(
    ("conditions", "kept"),
    [
        (["Year=2015"], ["A"]),
        (["year>=2016", "Year != 2017"], ["B", "007"]),
        (["marked<60"], ["B"]),
        (["sample=007"], ["007"]),
        (["site==A"], ["A"]),
    ],
)
def test_filters_apply_before_checks(cli, conditions, kept):
    assert (
        sites(cli, *(part for condition in conditions for part in ("--where", condition))) == kept
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "data.csv, row 5, recaptured: “oops” is not a number"),
        (["--where", "Year=1900"], "passes the filters"),
        (["--where", "Month=3", "--skip-bad-rows"], "names a column “Month”"),
        (["--where", "Year"], "is not a condition"),
        (["--where", "Year>__import__('os')"], "needs a number"),
        (["--set", "estimator=best"], "must be chapman, petersen or bailey"),
        (["--set", "colour=red"], "no setting “colour”"),
        (["--set", "estimator"], "needs a name, an equals sign and a value"),
        (["--set", "estimator=@nothing"], "cannot come from a file"),
        (["--column", "caught=Haul"], "no column “Haul”"),
        (["--column", "haul=caught"], "no column “haul”"),
        (["--sheet", "hauls=x.csv"], "no sheet “hauls”"),
        (["--sheet", "samples=nowhere.csv"], "no file nowhere.csv"),
        (["--read", "colour=red"], "no key “colour”"),
        (["--read", "decimal=;"], "--read decimal takes"),
        (["--read", "encoding=klingon"], "no text encoding"),
        (["--width-mm", "nan"], "must be from 30 to 500"),
        (["--save", "data.csv"], "ends in .crabwise"),
    ],
)
def test_bad_input_is_refused_with_its_cause(cli, options, words):
    assert words in cli.refusal("petersen", cli.file(COUNTS), *options)


def test_a_missing_sheet_method_or_column_says_what_to_do(cli):
    assert "--example" in cli.refusal("petersen")
    assert "There are square" in cli.refusal("peterson")
    path = cli.file("tagged,Haul,recaps\n100,80,20\n")
    assert "--column caught=HEADER" in cli.refusal("petersen", path)
    assert cli.rows("estimates", "petersen", "--column", "caught=haul", path)[0]["caught"] == 80


def test_skipping_bad_rows_says_how_many(cli):
    result = cli.json("petersen", cli.file(COUNTS + "E,2018,10,,\n"), "--skip-bad-rows")
    assert len(result["tables"]["estimates"]) == 3
    assert [warning[:22] for warning in result["warnings"]] == [
        "2 of the 5 rows cannot",
        "1 row left out for err",
        "1 unfinished row left ",
    ]


def test_repeating_a_sheet_appends_across_conventions(cli, trial_methods):
    first = cli.file("width,tag,date\n1.5,a,04/15/2020\n", "first.csv")
    second = cli.file("Date;Width (cm);sex\n15.04.2020;1,234;F\n16.04.2020;2,5;M\n", "second.csv")
    rows = cli.rows("read", "echo", first, "--sheet", f"animals={second}")
    assert [(row["width"], row["date"], row["sex"]) for row in rows] == [
        (1.5, 18367, ""),
        (12.34, 18367, "F"),
        (25, 18368, "M"),
    ]
    third = cli.file("width\n3\nx\n", "third.csv")
    assert "third.csv, row 3, width" in cli.refusal("echo", first, "--sheet", f"animals={third}")


def test_a_column_of_two_sheets_must_be_named_with_its_sheet(cli, trial_methods):
    files = (cli.file("width\n1\n"), "--sheet", "sites=" + str(cli.file("Extent\n250\n", "s.csv")))
    assert "Say which" in cli.refusal("echo", *files, "--column", "area=Extent")
    assert cli.json(
        "echo", *files, "--column", "sites.area=Extent", "--read", "sites.unit.area=ha"
    )["values"] == {"area": 2.5}


def test_lists_tables_and_outlines(cli, trial_methods):
    ring = [[0, 0], [1, 0], [1, 1], [0, 0]]
    outline = cli.file(
        json.dumps({"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [ring]}}),
        "o.json",
    )
    key = cli.file("Width;Age\n2,5;1\n10;2\n")
    values = cli.json(
        "shapes",
        "--set",
        f"outline=@{outline}",
        "--set",
        f"key=@{key}",
        "--set",
        "breaks=100,200.5",
    )["values"]
    assert (values["corners"], values["sum"]) == (3, 316)
    assert "not “1,5”" in cli.refusal("shapes", "--set", "cut=1,5")
    assert "not GeoJSON" in cli.refusal("shapes", "--set", f"outline=@{key}")


def test_a_saved_project_runs_again_with_the_same_numbers(cli, tmp_path):
    path = tmp_path / "study.crabwise"
    first = cli.json(
        "square", "--example", "--set", "hours=12", "--where", "Density=high", "--save", path
    )
    assert cli.json(path) == [{"name": "Square within a square", **first}]
    with zipfile.ZipFile(path) as archive:
        settings = json.loads(archive.read("manifest.json"))["analyses"][0]["settings"]
    assert (settings["hours"], settings["side_m"], settings["seed"]) == (12, 0.5, 1)
    assert "does not take --set" in cli.refusal(path, "--set", "hours=3")


def test_figures_are_written_at_the_size_asked(cli, tmp_path):
    cli.json(
        "square",
        "--example",
        "--where",
        "plot=3",
        "--figures",
        tmp_path / "out",
        "--width-mm",
        85,
        "--dpi",
        100,
    )
    written = sorted((tmp_path / "out").iterdir())
    assert len(written) == 10
    assert {Image.open(path).width for path in written} == {335}


def test_run_on_data_frames_gives_the_command_lines_numbers(cli):
    frame = pd.DataFrame({"n": [20, 30, 25], "m": [None, 4, 9], "R": [20.0, 28, None]})
    found = crabwise.core.run("schnabel", {"occasions": frame}, {"estimator": "chapman"})
    printed = cli.json(
        "schnabel", cli.file("n,m,R\n20,,20\n30,4,28\n25,9,\n"), "--set", "estimator=chapman"
    )
    assert (found.values, found.warnings) == (printed["values"], printed["warnings"])
    assert found.tables["occasions"]["at_large"].tolist() == [0, 20, 44]
    with pytest.raises(crabwise.core.InputError, match="occasions, row 2, m: “-4” is negative"):
        crabwise.core.run("schnabel", {"occasions": frame.assign(m=[0, -4, 9])})
