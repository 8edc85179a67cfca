"""Split by, and the filters that it is made of."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

import crabwise.core
from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.cli.output import result_to_json
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.batch import BatchJob, run_batch
from crabwise.core.project.edits import apply
from crabwise.core.project.figures import draw_figure
from crabwise.core.project.report import FigureRef
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.project.studies import update_settings
from crabwise.core.sheets.filters import Filter, parse_filter
from crabwise.core.sheets.split_keys import SplitKey, parse_split
from crabwise.core.sheets.transforms.formulas import evaluate_formula
from support.coverage import Sample, build_analysis
from support.examples import example_run
from support.sheets import build_sheet

KEYS = {
    "site": SplitKey("site"),
    "sex": SplitKey("sex"),
    "Bait": SplitKey("Bait"),
    "month": SplitKey("date", "month"),
    "year": SplitKey("date", "year"),
    "size": SplitKey("size", "classes", (100.0, 152.0)),
}


def plain_filters(key, label):
    """Written out from a group's label, with none of the split's own code."""
    if key == "size":
        ends = {"under 100": ["<100"], "100 to <152": [">=100", "<152"], "152 and over": [">=152"]}
        return [f"size{end}" for end in ends[label]]
    if key in ("month", "year"):
        period = np.datetime64(label)
        return [f"date>={period.astype('M8[D]')}", f"date<{(period + 1).astype('M8[D]')}"]
    return [f"{key}={label}"]


def random_log(random):
    count = random.integers(20, 120)
    days = np.datetime64("2023-12-20") + random.choice([0, 1, 11, 12, 40, 43, 44], count)
    return {
        "date": np.sort(days),
        "site": random.choice(["Creek", "Jetty", "Reef", ""], count, p=[0.5, 0.3, 0.15, 0.05]),
        "trap": random.integers(1, 5, count),
        "tag": random.integers(1, 40, count),
        "sex": random.choice(["M", "male", "f", ""], count),
        "size": random.choice([80, 99.9, 100, 130, 152, 170, np.nan], count),
        "Bait": random.choice(["fish", "1,5", "7"], count),
    }


def outcome(project, analysis):
    try:
        result = finish(compute(project, analysis, check_inputs(project, analysis)))
    except InputError as error:
        return str(error)
    return result


@settings(max_examples=40)
@given(
    st.integers(0, 10**6),
    st.sampled_from(["catch-rate", "schnabel", "jolly-seber", "petersen"]),
    st.lists(st.sampled_from(list(KEYS)), min_size=1, max_size=2, unique=True),
)
def test_each_group_equals_the_same_filter(seed, method, keys):
    sheet = method_named(method).sheets[0].name
    sample = Sample({sheet: random_log(np.random.default_rng(seed))}, {}, layouts={sheet: "log"})
    project, analysis = build_analysis(method, sample)
    split = outcome(project, replace(analysis, split=tuple(KEYS[key] for key in keys)))
    if isinstance(split, str):
        # Every group failed for one reason, such as having a single occasion.
        assert "occasion" in split
        return
    for group in split.groups:
        texts = [
            f for pair in zip(keys, group.by.values(), strict=True) for f in plain_filters(*pair)
        ]
        alone = outcome(project, replace(analysis, filters=tuple(map(parse_filter, texts))))
        if isinstance(alone, str):
            assert (group.result.verdict, group.result.answer) == ("unsupported", alone)
            continue
        found, expected = (result_to_json(analysis, each) for each in (group.result, alone))
        for part in ("verdict", "values", "tables", "notes"):
            assert found[part] == expected[part]


def first_label_column(project):
    (analysis,) = project.analyses
    for binding in analysis.inputs.values():
        for column in project.sheet(binding.sheet).columns:
            if 1 < len(set(column.cells.texts())) <= 10:
                return column.heading.header
    return None


@pytest.mark.parametrize("name", [n for n in METHODS if method_named(n).example])
def test_any_example_splits_and_draws(name):
    method = method_named(name)
    quick = {"replicates": 100} if "replicates" in [s.name for s in method.settings] else {}
    quick |= {"scenarios": "one"} if name == "habitat-choice" else {}
    project = example_run(name)[0]
    project = apply(project, update_settings(project, project.analyses[0], quick))[0]
    (analysis,) = project.analyses
    if not (header := first_label_column(project)):
        pytest.skip("its example has nothing to split by")
    result = outcome(project, replace(analysis, split=(SplitKey(header),)))
    if isinstance(result, str):
        pytest.skip(f"every group has the same fault: {result}")
    json.dumps(result_to_json(analysis, result), allow_nan=False)
    assert len(result.table("split")) >= len(result.groups) > 1
    for table in result.tables[1:]:
        parts = [t for group in result.groups for t in group.result.tables if t.name == table.name]
        assert len(table) == sum(map(len, parts))
    for figure in result.figures.values():
        panels = figure.draw(0).panels
        assert len({panel.name for panel in panels}) == len(panels)


VISITS = "Site,caught,recaptured\n" + "".join(
    f"{site},{caught},{recaptured * scale}\n"
    for site, scale in (("Creek", 2), ("Jetty", 1), ("Reef", 0))
    for caught, recaptured in ((100, 0), (100, 10), (100, 18), (100, 24))
)


def test_one_headline_one_table_and_a_verdict_for_each_group(cli):
    result = cli.json("schnabel", cli.file(VISITS), "--by", "Site")
    assert [g["by"] for g in result["groups"]] == [{"Site": s} for s in ("Creek", "Jetty", "Reef")]
    assert [g["verdict"] for g in result["groups"]] == ["ok", "ok", "unsupported"]
    assert result["verdict"] == "caution"
    assert "higher for Jetty" in result["answer"]
    assert result["answer"].endswith("The data support no answer for Reef.")
    assert result["notes"][0]["text"].startswith("Reef: ")
    assert [row["population"] for row in result["tables"]["split"]] == [
        *(group["values"]["population"] for group in result["groups"][:2]),
        None,
    ]
    assert len(result["tables"]["occasions"]) == 12


def test_rows_that_build_on_each_other_are_checked_within_their_group(cli):
    path = cli.file("Site,caught,recaptured\nA,50,0\nA,50,20\nB,50,10\nB,50,20\n")
    assert "row 4" in cli.refusal("schnabel", path, "--by", "Site")


def test_a_haul_with_no_females_stays_a_zero_whatever_each_sheet_calls_its_site(cli):
    log = "date,Station,trap,sex\n2024-05-01,A,1,f\n2024-05-01,A,2,m\n2024-05-01,B,1,f\n"
    effort = "date,Location,trap,nights\n" + "".join(
        f"2024-05-01,{site},{trap},1\n" for site, trap in ("A1", "A2", "A3", "A4", "B1", "B2")
    )
    sheets = cli.file(log), "--sheet", f"effort={cli.file(effort, 'effort.csv')}"
    groups = cli.json("catch-rate", *sheets, "--by", "Station", "--by", "sex")["groups"]
    rates = {tuple(g["by"].values()): g["values"]["rate"] for g in groups}
    assert rates == {
        ("A", "female"): 0.25,
        ("A", "male"): 0.25,
        ("B", "female"): 0.5,
        ("B", "male"): 0,
    }


def test_a_split_that_cuts_histories_says_so_and_one_by_date_does_not(cli):
    rows = [(day, "AB"[(tag == 3) * (day == 2)], tag) for day in (1, 2, 3) for tag in range(1, 9)]
    path = cli.file("date,site,tag\n" + "".join("2024-05-0{},{},T{}\n".format(*r) for r in rows))

    def names(*options):
        return [note["name"] for note in cli.json("schnabel", path, *options)["notes"]]

    assert names("--by", "site").count("histories-cut") == 1
    assert "histories-cut" in names("--where", "site=A")
    assert "histories-cut" not in names("--where", "date>=2024-05-02")


def test_seasons_run_over_new_year_and_no_row_is_in_two_groups_or_silently_in_none(cli):
    path = cli.file(
        "Date,Plot,Mass\n2019-11-30,1,1\n2019-12-01,01,2\n2020-02-29 23:30,1.0,3\n2020-03-01,,4\n"
    )

    def counts(by):
        result = cli.json("summary", path, "--set", "value=Mass", "--by", by)
        found = {min(g["by"].values()): g["tables"]["groups"][0]["n"] for g in result["groups"]}
        return found, " ".join(result["warnings"])

    assert counts("Date:season")[0] == {
        "Sep–Nov 2019": 1,
        "Dec 2019–Feb 2020": 2,
        "Mar–May 2020": 1,
    }
    found, warnings = counts("Plot")
    assert found == {"1": 3}
    assert "1 row with no “Plot” went into no group." in warnings


def test_the_methods_figures_become_panels_on_common_axes():
    job = BatchJob(method_named("catch-rate"), {}, {}, example=True, split=(KEYS["site"],))
    figures = finish(run_batch(job))[1].figures
    assert next(iter(figures)) == "split"
    assert {figure.draw(0).title for figure in figures.values()} == {"Simulated data"}
    creek, jetty = list(figures.values())[1].draw(0).panels
    assert (creek.title, jetty.title) == ("Creek (n = 84 trap hauls)", "Jetty (n = 56 trap hauls)")
    for along in "xy":
        assert compute_axis_range(creek, along) == compute_axis_range(jetty, along)


def test_a_split_is_saved_reported_and_given_to_python(cli, tmp_path):
    path, saved, report = cli.file(VISITS), tmp_path / "p.crabwise", tmp_path / "r.html"
    result = cli.json("schnabel", path, "--by", "Site", "--save", saved, "--report", report)
    assert cli.json(saved)[0]["tables"] == result["tables"]
    assert "separately for each value of “Site”" in report.read_text()
    outcome = crabwise.core.run("schnabel", {"occasions": pd.read_csv(path)}, by="Site")
    assert (outcome.answer, outcome.verdict) == (result["answer"], "caution")
    assert [(g.by, g.values) for g in outcome.groups] == [
        (g["by"], g["values"]) for g in result["groups"]
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--by", "Region"], "names a column “Region”, but there are only"),
        (["--by", "Site:month"], "No row has a date in “Site”"),
        (["--by", "Site:10"], "No row has a number in “Site”"),
        (["--by", "Site", "--by", "caught", "--by", "recaptured"], "2 columns at most"),
        (["--where", "caught between 1 and many"], "needs a number"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(cli, options, words):
    assert words in cli.refusal("schnabel", cli.file(VISITS), *options)


def test_splits_and_filters_are_parsed():
    assert parse_split("size:152, 100") == SplitKey("size", "classes", (100, 152))
    assert parse_split("Date:Month") == SplitKey("Date", "month")
    assert parse_split("Crabs: Small") == SplitKey("Crabs: Small")
    assert parse_filter('site in A, "B, north"') == Filter("site", "in", "A", ("B, north",))
    assert parse_filter("Size in mm between 1,5 and 2") == Filter(
        "Size in mm", "between", "1,5", ("2",)
    )
    assert parse_filter("size between 100,150").more == ("150",)
    assert parse_filter("Size in mm>=5") == Filter("Size in mm", ">=", "5")


def test_one_of_and_between_keep_their_rows_and_name_them_in_the_headline(cli):
    path = cli.file("Site,Mass\nA,1\nB,2\nC,3\nA,4\nB,5\nA,6\n")
    where = "--where", "Site in A,B", "--where", "Mass between 2 and 5"
    result = cli.json("summary", path, "--set", "value=Mass", *where)
    assert result["tables"]["groups"][0]["n"] == 3
    assert result["answer"].startswith("Site A or B, Mass from 2 to 5: ")


@pytest.mark.parametrize(
    ("formula", "cells"),
    [
        ("[Width] >= 152", ["0", "1", "1", ""]),
        ("100 < Width ≤ 152", ["0", "1", "0", ""]),
        ('([Width] >= 152) * (Sex = "F")', ["0", "1", "", ""]),
        ('[Sex] <> "f"', ["1", "0", "", "1"]),
        ("0.1 + 0.2 = 0.3", ["1", "1", "1", "1"]),
    ],
)
def test_formulas_compare_and_a_blank_stays_blank(formula, cells):
    sheet = build_sheet("s", {"Width": ["90", "152", "160", ""], "Sex": ["m", "f", "", "m"]})
    assert evaluate_formula(formula, sheet, ".").cells.texts() == cells


def test_groups_that_are_estimated_for_different_times_say_so(cli):
    def log(days_of_b):
        random, rows = np.random.default_rng(2), []
        for site, days in (("A", range(1, 7)), ("B", days_of_b)):
            for day in days:
                tags = random.choice(150, 60, replace=False)
                rows += [f"2024-05-{day:02},{site},{site}{tag + 1}\n" for tag in tags]
        return cli.json("jolly-seber", cli.file("date,site,tag\n" + "".join(rows)), "--by", "site")

    assert log(range(1, 7))["answer"].startswith("From 2 May 2024 to 5 May 2024: Mean population")
    note = log(range(11, 17))["notes"][0]
    assert note["name"] == "periods-differ"
    assert "B from 12 May 2024 to 15 May 2024" in note["text"]


def test_another_survey_changes_no_year_class_of_the_first(cli):
    random = np.random.default_rng(3)
    first = "".join(f"2010,{size:.0f}\n" for size in random.normal([30] * 90 + [50] * 200, 4))
    second = "".join(f"2016,{size:.5f}\n" for size in random.normal(70, 9, 400))
    alone, together = (
        [
            row["mean"]
            for row in cli.rows("components", "mixture", cli.file(f"group,length\n{rows}"))
            if row["group"] == "2010"
        ]
        for rows in (first, first + second)
    )
    assert alone == together != []


def test_groups_that_share_their_hauls_do_not_add_them_up():
    def by_date(key):
        job = BatchJob(method_named("catch-rate"), {}, {}, example=True, split=(KEYS[key],))
        project, result = finish(run_batch(job))
        return result, draw_figure(project, FigureRef(project.analyses[0].id, "dates"), result)

    result, figure = by_date("sex")
    assert figure.caption.endswith("n = 140 trap hauls per group.")
    assert figure.panels[0].title == "females (n = 140 trap hauls)"
    assert "for females and" in result.answer
    assert "male_share" not in [field.name for field in result.table("dates").shown_fields()]
    assert by_date("site")[1].caption.endswith("n = 56 to 84 trap hauls per group.")
