"""Tables in the shapes that field files have: no column that affects the result is ignored."""

from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crabwise.core.importers.grid import ReadOptions, build_grid
from crabwise.core.importers.pipeline import import_grid
from crabwise.core.methods.registry import method_named
from crabwise.core.sheets.checks import check_sheet

SIZES = [(40, 1, 0), (42, 6, 2), (44, 14, 9), (46, 7, 12), (48, 2, 5), (50, 0, 1)]


def import_text(method, text, sheet=0, **options):
    grid = build_grid("data.csv", [line.split(",") for line in text.splitlines()], separator=",")
    return import_grid(grid, method_named(method).sheets[sheet], ReadOptions(**options))


def read_data(*arguments, **options):
    imported = import_text(*arguments, **options)
    assert imported.is_settled, imported.questions
    return check_sheet(imported.bound).data


def count_by_group(cli, path, *options):
    rows = cli.rows("fits", "mixture", path, "--set=components=1", *options)
    return {" ".join(filter(None, (row["group"], row["sex"]))): row["n"] for row in rows}


@pytest.mark.parametrize(
    ("headers", "groups"),
    [
        ("Males,Females", ("male", "female")),
        ("n_male,No. F", ("male", "female")),
        ("2019,2020", ("2019", "2020")),
        ("X2019,X2020", ("2019", "2020")),
        ("2019-04-02,2019-07-02", ("2019-04-02", "2019-07-02")),
        ("Apr,May", ("Apr", "May")),
        ("M 2019,F 2019", ("2019 male", "2019 female")),
    ],
)
def test_a_column_of_counts_for_each_group(cli, headers, groups):
    rows = "".join(f"{size},{a or ''},{b},{a + b}\n" for size, a, b in SIZES)
    path = cli.file(f"CW (mm),{headers},Total\n{rows}Total,30,29,59\n")
    assert count_by_group(cli, path) == dict(zip(groups, (30, 29), strict=True))


def test_groups_of_unknown_kind_are_asked_about(cli):
    path = cli.file("Length,Reef,Bay\n" + "".join(f"{s},{a},{b}\n" for s, a, b in SIZES))
    assert "“Reef” or “Bay” may hold the number at each" in cli.refusal("mixture", path)
    assert count_by_group(cli, path, "--read=stack=Reef,Bay") == {"Reef": 30, "Bay": 29}
    assert count_by_group(cli, path, "--column=count=Bay") == {"": 29}


def read_lengths(text):
    sheet = read_data("mixture", text)
    return list(zip(sheet["length"].tolist(), sheet["count"].tolist(), strict=True))


def test_classes_as_tables_write_them():
    table = "Size class,f\n<40,1\n40-44,5\n45-49,-\n50-54,\n55–59,3\n60+,2"
    assert read_lengths(table) == [(37, 1), (42, 5), (47, 0), (52, 0), (57, 3), (62, 2)]
    assert read_lengths("Year,40,42,44,46,48\n2020,1,,7,-,2") == [(40, 1), (44, 7), (48, 2)]


def test_a_table_that_omits_its_empty_classes_is_asked_about():
    (question,) = import_text(
        "mixture", "Length,North\n31,1\n35,6\n36,8\n38,4\n39,2\n43,1"
    ).questions
    assert (question.optional, next(iter(question.answers))) == (False, "North")


def test_measurements_beside_lengths_are_no_counts():
    assert (
        len(read_data("mixture", "Length,Claw,Eggs\n41,9,0\n55,12,300\n47,11,0\n60,15,0\n44,9,2"))
        == 5
    )


def test_tallies_of_a_haul_by_sex():
    specimens = read_data("biomass", "Haul,Length,Male,Female\n1,40,2,\n1,45,1,3\n2,40,,4", sheet=1)
    assert list(zip(specimens["sex"], specimens["count"], strict=True)) == [
        *(("male", 2), ("male", 1), ("female", 3), ("female", 4))
    ]


@pytest.mark.parametrize(
    ("header", "cells", "grams"),
    [
        ("Weight,Unit", ("3,g", "250,mg"), [3, 0.25]),
        ("wt_units,Weight", ("kg,0.5", "KG,2"), [500, 2000]),
        ("Weight,Depth,Depth unit", ("3,10,m", "4,6,fathoms"), [3, 4]),
    ],
)
def test_a_column_of_units(header, cells, grams):
    rows = "".join(f"\n{n},50,Crab,{row}" for n, row in enumerate(cells))
    stomachs = read_data("diet", f"Stomach,Predator length,Prey,{header}{rows}")
    assert stomachs["prey_weight"].tolist() == pytest.approx(grams)
    assert stomachs["predator_length"].tolist() == [50, 50]


@pytest.mark.parametrize("unit", ["bushel", ""])
def test_a_value_in_an_unknown_unit_is_a_bad_cell(cli, unit):
    path = cli.file(
        f"Stomach,Pred len,Prey,Weight,Unit\n1,50,Crab,2,g\n2,50,Crab,7,mg\n3,50,Crab,9,{unit}\n"
    )
    assert "row 4, Prey weight (g): “9 " in cli.refusal("diet", path)


def test_mixed_units_in_any_sheet_are_reported(cli):
    result = cli.json("summary", cli.file("value,unit\n2,g\n900,mg\n"))
    assert "“unit” names several units, g and mg" in " ".join(result["warnings"])


@pytest.mark.parametrize("code", ["-99999", "-9", "999", "9999", "-999.0", "999.9"])
def test_a_missing_code_is_settled_with_one_answer(cli, code):
    path = cli.file(f"cage,value,depth\na,61,4\na,{code},{code}\na,67,5\nb,70,6\n")
    plain = code.removesuffix(".0")
    assert cli.refusal("summary", path).count(f"{plain} looks like a code for a missing") == 1
    assert cli.overall(path, f"--read=missing={plain}")["mean"] == 66
    real = cli.overall(path, f"--read=real={plain}")
    assert real["mean"] == pytest.approx((198 + float(code)) / 4)


def test_a_missing_code_in_a_methods_column_spares_a_tag_of_that_number(cli):
    path = cli.file("date,tag,size\n2024-05-01,999,60\n2024-05-01,7,999\n2024-05-02,999,62\n")
    assert "--read missing.size=999" in cli.refusal("catch-rate", path)
    result = cli.json("catch-rate", path, "--read=missing.size=999")
    assert (result["values"]["recaptures"], result["tables"]["sizes"][0]["mean"]) == (1, 60)


@pytest.mark.parametrize("text", ["999,1\n850,1\n1200,1", "-9,1\n-3,1\n4,1", "5,-999\n6,3\n7,2"])
def test_nines_among_their_like_or_in_an_unread_column_stop_nothing(cli, text):
    assert cli.overall(cli.file(f"value,other\n{text}\n"))["n"] == 3


@pytest.mark.parametrize(
    "header", ["total_catch_wt_kg", "CatchWgt", "KG_CATCH", "Wt. of catch (kg)", "crab catch, kg"]
)
def test_headers_are_matched_by_their_words(header):
    grid = build_grid("h", [["TowNum", "SweptAreaHa", header], ["1", "2", "4.5"]], separator=",")
    hauls = check_sheet(
        import_grid(grid, method_named("biomass").sheets[0], ReadOptions()).bound
    ).data
    assert (hauls["haul"][0], hauls["swept_km2"][0], hauls["catch_kg"][0]) == ("1", 0.02, 4.5)


@pytest.mark.parametrize("header", ["Bycatch_kg", "catch_per_km2", "Catch SE", "Ysquat"])
def test_a_missing_column_lists_the_headers_and_the_way_to_choose(cli, header):
    path = cli.file(f"haul,swept_km2,{header}\n1,0.02,4\n2,0.02,6\n")
    refusal = cli.refusal("biomass", path, "--set=area_km2=10")
    assert f"haul, swept_km2 and {header}" in refusal
    assert "--column catch_kg=HEADER" in refusal


def test_a_looser_match_never_costs_a_row():
    log = import_text("catch-rate", "Date,Tag,Sex_code,Claw width\n2024-05-01,A,7,12")
    assert (log.is_settled, set(log.bound.roles)) == (True, {"date", "tag"})
    assert [question.option for question in log.questions] == ["--column size=HEADER"]


def build_survey_arguments(cli, hauls, specimens):
    path = cli.file(specimens, "specimens.csv")
    return "biomass", cli.file(hauls), f"--sheet=specimens={path}", "--set=area_km2=10"


@pytest.mark.parametrize(
    ("keys", "shown"),
    [(("2020,T1", "2021,T1"), "“2020 / T1”"), (("2020,1", "AUT21,1"), "“AUT21 / 1”")],
)
def test_keys_that_match_nothing_are_shown_and_never_no_biomass(cli, keys, shown):
    hauls = "year,haul,swept_km2\n2020,1,0.1\n2021,1,0.1\n"
    specimens = "year,haul,length,weight\n" + "".join(f"{key},80,400\n" for key in keys)
    refusal = cli.refusal(*build_survey_arguments(cli, hauls, specimens))
    assert "“2021 / 1”" in refusal
    assert shown in refusal


@pytest.mark.parametrize(
    ("header", "empty"), [("raising", "0,,0"), ("count", ",,0"), ("count", "0,0,0")]
)
def test_a_row_of_nothing_is_an_empty_haul(cli, header, empty):
    specimens = f"haul,length,weight,{header}\n1,80,400,2\n2,{empty}\n"
    result = cli.json(*build_survey_arguments(cli, "haul,swept_km2\n1,0.1\n2,0.1\n", specimens))
    assert result["values"]["biomass_t"] == pytest.approx(0.04)


def test_skipping_is_only_advised_for_a_few_garbled_rows(cli):
    def refusal(last):
        return cli.refusal(
            "summary", cli.file("value\n" + "5\n6\n" * 10 + last), "--set=value=value"
        )

    assert "--skip-bad-rows" in cli.refusal(
        "compare", cli.file("group,value\n" + "a,5\nb,6\n" * 9 + "b,6o\n")
    )
    assert "skip" not in refusal("<0.5\n")
    assert "skip" not in refusal("x\n" * 5)
    assert "skip" not in cli.refusal("mixture", cli.file("length\n" + "50\n60\n" * 10 + "-1\n"))


def test_a_long_table_is_offered_its_pivot(cli):
    rows = [(tile, tile * 2, tile * tile + tile % 3) for tile in range(1, 9)]
    long = "".join(f"{tile},adults,{a}\n{tile},settlers,{s}\n" for tile, a, s in rows)
    path = cli.file("tile,stage,count\n" + long)
    assert "--read pivot=stage,count" in cli.refusal("settlement-counts", path)
    wide = cli.file("adults,settlers\n" + "".join(f"{a},{s}\n" for _, a, s in rows), "wide.csv")
    assert (
        cli.json("settlement-counts", path, "--read=pivot=stage,count")["values"]
        == cli.json("settlement-counts", wide)["values"]
    )


def test_a_file_for_each_year_is_labelled(cli):
    files = [
        f"--sheet=hauls={cli.file(f'haul,swept_km2,catch_kg{rows}', f'tows_{year}.csv')}"
        for year, rows in ((2020, "\n1,0.1,10\n2,0.1,30"), (2021, "\n1,0.1,10\n2,0.1,70"))
    ]
    surveys = cli.rows("surveys", "biomass", *files, "--read=label=survey", "--set=area_km2=10")
    assert [(row["survey"], round(row["biomass_t"], 9)) for row in surveys] == [
        ("2020", 2),
        ("2021", 4),
    ]


def test_a_sheet_takes_columns_from_others_by_key(cli):
    prey = cli.file("Fish ID,Prey,Weight\n1,Crab,3\n1,Worm,1\n2,Crab,4\n", "prey.csv")
    fish = cli.file("fish_id,Haul,Predator length\n1.0,7,40\n2,8,45\n3,8,50\n", "fish.csv")
    hauls = cli.file("Haul,Year\n7,2020\n8,2021\n", "hauls.csv")
    result = cli.json("diet", prey, "--join", fish, f"--join=stomachs={hauls}", "--set=prey=Crab")
    assert {
        row["year"]: row["percent_weight"] for row in result["tables"]["diet"] if row["stomachs"]
    } == {2020: 75, 2021: 100}
    assert "No row here is for 1 row of “fish.csv”: “3”" in " ".join(result["warnings"])
    assert "several different rows for “1”" in cli.refusal("diet", fish, "--join", prey).replace(
        ".0", ""
    )
    whole = cli.json("diet", prey, "--join", fish, "--set=prey=Crab", "--read=unmatched=add")
    assert [whole["tables"]["diet"][0][name] for name in ("stomachs", "with_prey")] == [3, 2]
    other = cli.file("Fish ID,Predator length\nF1,40\n", "other.csv")
    assert "These rows have “1” and “2”, and “other.csv” has “F1”" in cli.refusal(
        "diet", prey, "--join", other
    )
    assert "share no column" in cli.refusal("diet", prey, "--join", hauls)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A0B 3;\nBB0 2;\n0AA 4;", "MARK's multistate format"),
        ("102 3;\n220 2;\n011 4;", "MARK's multistate format"),
        ("101000 9;\n110000 3;\n001010 4;\n001001 2;\n100100 1;", "live–dead pairs"),
        ("/* live and dead */ 1010 9;\n1100 3;", "live–dead pairs"),
        ("recovery matrix group=1;\n12 5 2;\n9 4;\n7;\n100 90 80;", "recovery matrix format"),
    ],
)
@pytest.mark.parametrize("name", ["study.inp", "study.txt"])
def test_marks_other_formats_are_refused_by_name(cli, text, words, name):
    refusal = cli.refusal("cjs", cli.file(text, name))
    assert words in refusal
    assert "skip" not in refusal


def test_a_dot_is_refused_where_no_model_can_pass_over_it(cli):
    path = cli.file("101 3;\n1.1 2;\n011 4;", "study.inp")
    assert "row 2: “1.1” has a dot" in cli.refusal("jolly-seber", path)
    assert "1.1" in [row["history"] for row in cli.rows("histories", "cjs", path)]


def test_live_recaptures_that_look_like_pairs_can_be_insisted_on(cli):
    path = cli.file("101000 9;\n110000 3;\n001010 4;\n001001 2;\n100100 1;", "a.inp")
    assert len(cli.rows("method_b", "cjs", path, "--read=histories=live")) == 6


def test_group_labels_name_the_groups(cli):
    text = (
        "proc title Crabs;\nglabel(1)=Inner bay;\nglabel(2) = Reef;\n110 4 1;\n011 2 6;\n111 3 0;"
    )
    rows = cli.rows("histories", "cjs", cli.file(text, "a.inp"))
    assert {(r["history"], r["group"]): r["frequency"] for r in rows}[("011", "Reef")] == 6


@pytest.mark.parametrize(
    ("name", "header", "form"),
    [("a.inp", "", "{} 1 {} {} {} {};"), ("a.csv", "ch,z1,z2,z3,z4\n", "{},{},{},{},{}")],
)
def test_covariates_are_never_occasions(cli, name, header, form):
    rows = [form.format(h, *f"{n:04b}") for n, h in enumerate(["110", "101", "011", "111"] * 3, 1)]
    visits = cli.rows("method_b", "cjs", cli.file(header + "\n".join(rows), name))
    assert [row["caught"] for row in visits] == [9, 9, 9]


def read_dates(text, **options):
    days = read_data("catch-rate", text, **options)["date"]
    return [date(1970, 1, 1) + timedelta(int(day)) for day in days]


@settings(max_examples=40)
@given(
    st.lists(st.dates(date(1972, 1, 1), date(2045, 1, 1)), min_size=1, max_size=5),
    st.sampled_from(
        [
            ("Day,Month,Year", lambda day: f"{day.day},{day.month},{day.year}"),
            ("haul_yr,haul_mo,haul_day", lambda day: f"{day:%y,%b,%d}"),
            ("YYYY,MM,DD", lambda day: f"{day:%Y,%m,%d}"),
            ("Date", lambda day: f"{(day - date(1899, 12, 30)).days}.25"),
            ("Timestamp", lambda day: f"{(day - date(1970, 1, 1)).days * 86400}"),
        ]
    ),
)
def test_dates_in_parts_or_as_numbers_are_read_back(days, way):
    days = [day.replace(year=1996) if day.year < 1974 else day for day in days]
    if way[0] == "Timestamp":
        days = [day.replace(year=2024) if day.year > 2029 else day for day in days]
    assert read_dates(f"Tag,{way[0]}\n" + "\n".join(f"A,{way[1](day)}" for day in days)) == days


def test_the_dates_of_setting_and_hauling_can_share_a_year():
    log = read_data("catch-rate", "Year,Set month,Set day,Haul month,Haul day,Tag\n2024,4,29,5,2,A")
    assert log["date"] - log["set_date"] == 3


def test_numbers_read_as_dates_are_reported():
    assert (
        "45444 is 2024-06-01"
        in import_text("catch-rate", "Date,Tag\n45444,A\n2024-06-02,A").notes[0]
    )


def test_a_year_that_may_come_first_is_asked_about():
    text = "Date,Tag\n23/07/14,A\n23/07/15,A\n23/07/17,A"
    (question,) = import_text("catch-rate", text).questions
    assert list(question.answers) == ["23 July 2014 (day first)", "14 July 2023 (year first)"]
    assert read_dates(text, dates="ymd")[-1] == date(2023, 7, 17)
    assert read_dates(text.replace("Date", "Date (yy/mm/dd)"))[-1] == date(2023, 7, 17)


@pytest.mark.parametrize(
    "days", ["14/07/23 15/07/23 17/08/23", "15/03/19 15/09/19 15/03/20 15/09/21"]
)
def test_an_ordinary_order_is_not_asked_about(days):
    assert read_dates("Date,Tag\n" + "\n".join(f"{day},A" for day in days.split()))[0].day in (
        14,
        15,
    )
