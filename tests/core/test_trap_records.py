"""Trap records in their three shapes: a row for each animal, each kind or each haul."""

import statistics
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crabwise.core import run
from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.methods.registry import method_named

DFO_ANSWERS = ("--read=code.sex.1=male", "--read=code.sex.3=female", "--column=size=WidthNotch")


def totals(cli, text, *options):
    values = cli.json("catch-rate", cli.file(text), *options)["values"]
    return values["catch"], values["hauls"], pytest.approx(values["trap_nights"])


def warnings(cli, text, *options):
    return " ".join(cli.json("catch-rate", cli.file(text), *options)["warnings"])


def test_the_green_crab_log(cli, public_data):
    path = public_data / "traps" / "DFO_markrecapture.csv"
    asked = cli.refusal("catch-rate", path).splitlines()[:-1]
    assert [line.partition("Use ")[2] for line in asked] == [
        "--column size=HEADER.",
        "--read code.sex.1=MEANING.",
        "--read code.sex.3=MEANING.",
    ]
    result = cli.json("catch-rate", path, *DFO_ANSWERS)
    values = result["values"]
    assert [values[name] for name in ("catch", "recaptures", "hauls")] == [2161, 88, 208]
    assert values["trap_nights"] == pytest.approx(189.08, abs=0.005)
    assert "“TrapUsability” looks like a flag, and has “2” in 13 rows" in " ".join(
        result["warnings"]
    )


def test_the_lobster_hauls(cli, public_data):
    path = public_data / "traps" / "lobster_bait_2022.csv"
    assert "Which column holds the count? It could be “Lobster”" in cli.refusal("catch-rate", path)
    result = cli.json("catch-rate", path, "--column=count=Lobster")
    assert [result["values"][n] for n in ("catch", "hauls", "trap_nights")] == [648, 286, 1235]
    assert any(warning.startswith("34 hauls have no count") for warning in result["warnings"])


@settings(max_examples=25)
@given(
    st.dictionaries(
        st.tuples(st.integers(1, 4), st.integers(1, 2), st.integers(1, 3)),
        st.tuples(st.integers(0, 4), st.integers(0, 4), st.sampled_from([12, 24, 48])),
        min_size=1,
    ).filter(lambda hauls: any(males for males, _, _ in hauls.values()))
)
def test_the_three_shapes_give_one_answer(hauls):
    by_haul, by_kind, by_animal, effort = [], [], [], []
    for (day, string, trap), (males, females, hours) in hauls.items():
        haul = {"Date": f"2024-05-0{day}", "String": string, "Pot no": trap, "Soak_hrs": hours}
        effort.append(haul)
        by_haul.append(haul | {"Males": males, "Females": females})
        by_kind += [haul | {"Sex": "m", "Count": males}, haul | {"Sex": "f", "Count": females}]
        by_animal += [haul | {"Sex": sex} for sex in "m" * males + "f" * females]
    nights = sum(hours for *_, hours in hauls.values()) / 24
    catch = sum(males + females for males, females, _ in hauls.values())
    first = run("catch-rate", {"captures": by_animal, "effort": effort}).values
    assert (first["hauls"], first["rate"]) == (len(hauls), pytest.approx(catch / nights))
    for shape in (by_haul, by_kind):
        assert run("catch-rate", {"captures": shape}).values == pytest.approx(first)


@pytest.mark.parametrize(
    "header", ["Count", "Number", "N", "No. caught", "catch", "crab_count", "Qty"]
)
def test_a_count_under_any_name(cli, header):
    text = f"Date,Trap,Sex,{header}\n2024-05-01,1,m,8\n2024-05-01,1,f,3\n2024-05-01,2,m,0\n"
    assert totals(cli, text) == (11, 2, 2)


@pytest.mark.parametrize(
    ("header", "numbers"), [("No", range(1, 7)), ("Total", [4, 4, 4, 4, 2, 2])]
)
def test_a_serial_number_or_a_hauls_total_is_no_count_but_is_asked_about(cli, header, numbers):
    rows = (f"2024-05-01,{1 + (at > 3)},{50 + at},{n}\n" for at, n in enumerate(numbers))
    text = f"Date,Trap,Size,{header}\n" + "".join(rows)
    assert totals(cli, text)[0] == 6
    assert f"“{header}” could be “Count”" in warnings(cli, text)


HAULS = (
    "Date,Trap,Depth,Edible,Velvet\n2024-05-01,1,12,4,1\n2024-05-01,2,14,0,\n2024-05-02,1,12,,\n"
)


def test_the_user_picks_a_kind_or_adds_several(cli):
    assert "It could be “Edible” or “Velvet”." in cli.refusal("catch-rate", cli.file(HAULS))
    assert totals(cli, HAULS, "--column=count=Edible") == (4, 2, 2)
    assert totals(cli, HAULS, "--column=count=Edible+Velvet") == (5, 1, 1)
    assert totals(cli, HAULS, "--column=count=Edible", "--column=count=Velvet") == (5, 1, 1)
    assert totals(cli, HAULS, "--column=count=") == (3, 3, 3)
    assert "1 haul has no count" in warnings(cli, HAULS, "--column=count=Edible")


def test_a_missing_haul_is_left_out_of_an_effort_sheet_too(cli):
    effort = cli.file(
        "Date,Trap\n2024-05-01,1\n2024-05-01,2\n2024-05-02,1\n2024-05-02,2\n", "e.csv"
    )
    assert totals(cli, HAULS, "--column=count=Edible", f"--sheet=effort={effort}") == (4, 3, 3)


@pytest.mark.parametrize(
    ("header", "cell", "nights"),
    [
        ("Nights", "3", 3),
        ("Soak time (days)", "3", 3),
        ("DaysSoaked", "3", 3),
        ("HoursSoak", "36", 1.5),
        ("soak_time_hrs", "6", 0.25),
        ("Soak (min)", "720", 0.5),
        ("Soak", "2", 2),
        ("Soak", "48", 2),
        ("Date_deployed", "2024-04-27", 4),
        ("Soak hours,Nights,Date set", "50,3,2024-04-27", 3),
    ],
)
def test_soak_in_the_log_and_in_the_effort_sheet(cli, header, cell, nights):
    assert totals(cli, f"Date,Trap,Tag,{header}\n2024-05-01,1,A,{cell}\n") == (1, 1, nights)
    if "deployed" not in header:
        effort = cli.file(f"Date,Trap,{header}\n2024-05-01,1,{cell}\n", "effort.csv")
        log = "Date,Trap,Tag\n2024-05-01,1,A\n"
        assert totals(cli, log, f"--sheet=effort={effort}") == (1, 1, nights)


def test_a_blank_or_a_second_soak_is_told(cli):
    text = "Date,Trap,Tag,Nights\n2024-05-01,1,A,5\n2024-05-01,1,B,6\n2024-05-01,2,C,\n"
    assert totals(cli, text) == (2, 1, 5)
    assert "Row 3, Nights: An earlier row of this haul has another soak" in warnings(cli, text)
    assert "1 haul has no soak" in warnings(cli, text)


def test_rows_for_whole_strings_or_for_unnamed_traps(cli):
    assert totals(cli, "Date,No. of pots,Catch\n2024-05-01,10,31\n2024-05-02,8,9\n") == (40, 18, 18)
    assert totals(cli, "Date,Catch\n2024-05-01,3\n2024-05-01,0\n2024-05-01,3\n") == (6, 3, 3)


def test_empty_traps_in_a_log_of_animals(cli):
    text = "Date,Trap,Tag,Sex\n2024-05-01,1,A,m\n2024-05-01,1,,f\n2024-05-01,2,,\n"
    text += "2024-05-01,3,EMPTY,\n"
    assert totals(cli, text) == (2, 3, 3)
    assert "Row 4, Trap, Date: This row describes no animal" in warnings(cli, text)
    # Where nothing but tags is written down, a blank is an animal without one.
    assert totals(cli, "Date,Trap,Tag\n2024-05-01,1,A\n2024-05-01,2,\n") == (2, 2, 2)


KINDS = (
    "Date,Trap,Bait,Species,Berried,Count\n2024-05-01,1,fish,Green,y,6\n2024-05-01,1,fish,Rock,n,2\n"
    "2024-05-01,2,fish,Rock,n,5\n2024-05-01,3,squid,Green,n,1\n2024-05-02,1,fish,none,,0\n"
    "2024-05-02,2,fish,,,\n"
)


@pytest.mark.parametrize(
    ("where", "expected"),
    [("Species=Green", (7, 4)), ("Berried=y", (6, 4)), ("Bait=fish", (13, 3)), ("Trap=1", (8, 2))],
)
def test_a_filter_on_animals_keeps_the_hauls_that_had_none(cli, where, expected):
    assert totals(cli, KINDS, "--where", where)[:2] == expected


def test_several_species_are_not_pooled_in_silence(cli):
    assert "“Rock” is not the commonest species here" in warnings(cli, KINDS)
    assert "species" not in warnings(cli, KINDS, "--where=Species=Green")


def test_counts_weigh_the_sizes(cli):
    sizes = Counter({60: 3, 64: 1, 71: 4})
    rows = "".join(f"2024-05-01,1,{size},{count}\n" for size, count in sizes.items())
    (row,) = cli.rows("sizes", "catch-rate", cli.file("Date,Trap,CW,Count\n" + rows))
    each = list(sizes.elements())
    assert [row[name] for name in ("n", "mean", "sd", "median")] == pytest.approx(
        [8, statistics.mean(each), statistics.stdev(each), statistics.median(each)]
    )


BATCHES = [
    ("01", "A", ""),
    ("01", "B", ""),
    ("01", "", 5),
    ("02", "A", 1),
    ("02", "C", ""),
    ("02", "", 7),
]
BATCHES += [("03", "B", ""), ("03", "C", ""), ("03", "", 2), ("04", "A", ""), ("04", "", 0)]


@pytest.mark.parametrize("method", ["petersen", "schnabel", "jolly-seber", "depletion"])
def test_a_batch_is_as_many_untagged_rows_in_every_method(cli, method):
    counted = "".join(f"2024-05-{day},1,{tag},{count}\n" for day, tag, count in BATCHES)
    listed = "".join(f"2024-05-{day},1,{tag}\n" * (1 if tag else n) for day, tag, n in BATCHES)
    ours = cli.json(method, cli.file("Date,Trap,Tag,Count\n" + counted))
    plain = cli.json(method, cli.file("Date,Trap,Tag\n" + listed))
    assert (ours["values"], ours["tables"]) == (plain["values"], plain["tables"])


def test_a_tag_is_one_animal_whatever_its_count(cli):
    text = "Date,Trap,Tag,Count\n2024-05-01,1,A,12\n"
    assert totals(cli, text)[0] == 1
    assert "counted as 1 and not “12”" in warnings(cli, text)


def test_removal_trapping_without_tags(cli):
    catches = [(1, 60, 40), (2, 33, 20), (3, 12, 14)]
    log = "".join(f"2024-05-0{day},1,{a}\n2024-05-0{day},2,{b}\n" for day, a, b in catches)
    passes = "".join(f"{a + b},2\n" for _, a, b in catches)
    assert (
        cli.json("depletion", cli.file("Date,Trap,Catch\n" + log))["values"]
        == cli.json("depletion", cli.file("catch,effort\n" + passes))["values"]
    )


def test_dated_passes_and_visits_are_still_counts(cli):
    passes = cli.file("date,site,catch\n2024-05-01,A,9.5\n2024-05-01,A,4\n2024-05-02,A,2\n")
    assert [row["catch"] for row in cli.rows("passes", "depletion", passes)] == [9.5, 4, 2]
    visits = cli.file("date,site,trap,catch,recaps\n2024-05-01,A,1,9,0\n2024-05-02,A,1,8,3\n")
    assert cli.json("schnabel", visits)["values"]["population"] == 24


def test_a_tag_from_its_prefix_and_number(cli):
    text = "Date,TagPrefix,Tag no\n2024-05-01,R,1\n2024-05-01,G,1\n2024-05-01,G,2\n"
    values = cli.json("catch-rate", cli.file(text + "2024-05-02,g,1\n2024-05-02,,2\n"))["values"]
    assert (values["tagged"], values["recaptures"]) == (3, 2)
    assert "“Tag colour” could be “Tag prefix”" in warnings(
        cli, text.replace("TagPrefix", "Tag colour")
    )


def test_a_flag_for_recaptures_is_checked_against_the_tags(cli):
    text = "Date,Tag,Recap\n2024-05-01,A,0\n2024-05-01,B,1\n2024-05-02,A,0\n"
    assert "Row 3, Tag, Recap: Tag “B” is a recapture with no record" in warnings(cli, text)
    assert "Row 4, Tag, Recap: Tag “A” was caught before" in warnings(cli, text)
    assert totals(cli, text + "2024-05-02,C,twice\n")[0] == 4


def test_an_effort_sheet_that_matches_nothing_shows_both_keys(cli):
    effort = cli.file("Date,Trap\n2024-05-01,T1\n", "effort.csv")
    log = cli.file("Date,Trap,Tag\n2024-05-01,1,A\n")
    refusal = cli.refusal("catch-rate", log, f"--sheet=effort={effort}")
    assert "“1 May 2024 / 1”, and the effort sheet “1 May 2024 / T1”" in refusal


@pytest.mark.parametrize("method", ["schnabel", "petersen"])
def test_histories_in_the_closed_methods_equal_their_log(cli, method):
    histories = {"1100": 3, "1010": 2, "0111": 1, "0010": 4, "0100": -2, "1001": -1, "0001": 2}
    log = [
        f"2024-05-0{at + 1},{history}-{animal},{'k' * (count < 0 and at == history.rfind('1'))}\n"
        for history, count in histories.items()
        for animal in range(abs(count))
        for at, seen in enumerate(history)
        if seen == "1"
    ]

    def estimates(text):
        (rows,) = cli.json(method, cli.file(text))["tables"].values()
        return [[row[name] for name in ("caught", "recaptured", "population")] for row in rows]

    expected = estimates("date,tag,fate\n" + "".join(log))
    assert estimates("ch,freq\n" + "".join(f"{h},{n}\n" for h, n in histories.items())) == expected
    columns = "".join(f"{','.join(h)},{n}\n" for h, n in histories.items())
    assert estimates("v1,v2,v3,v4,freq\n" + columns) == expected


@pytest.mark.parametrize("headers", ["SETNUM,TRAPNUM,HOURSSOAK", "setno,creel_id,hrs soaked"])
def test_headers_with_no_sign_of_where_their_words_meet(cli, headers):
    assert totals(cli, f"date,tag,{headers}\n2024-05-01,A,1,1,12\n2024-05-01,B,2,1,12\n") == (
        2,
        2,
        1,
    )


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Date in,Date out", "2024-05-01,2024-05-04", (1, 3)),
        ("Date,Date checked", "2024-05-01,2024-05-04", (1, 3)),
        ("Lifted,Shot", "2024-05-04,2024-05-01", (1, 3)),
        ("Date,Date entered", "2024-05-04,2024-05-09", (1, 1)),
        ("Date,Soak time", "2024-05-04,36:00", (1, 1.5)),
        ("Date,Creels hauled,Nights", "2024-05-04,20,2", (20, 40)),
        ("Date,No. traps,Trap nights", "2024-05-04,5,10", (5, 10)),
    ],
)
def test_effort_as_people_write_it(cli, headers, cells, expected):
    (row,) = cli.rows("dates", "catch-rate", cli.file(f"Trap,Count,{headers}\n1,6,{cells}\n"))
    assert (row["date"], row["hauls"], row["trap_nights"]) == ("2024-05-04", *expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Date,Trap,Count,Gear\n2024-05-01,1,4,box\n2024-05-01,1,0,fyke\n", "added up as one haul"),
        ("Date,Trap,Tag\n2024-05-01,1,A\n2024-05-01,,B\n", "Row 3, Trap: The trap is blank"),
        ("Date,Trap,Count,Durée\n2024-05-01,1,4,48\n", "The log gives no soak"),
        ("Date,Trap,Count,Pot status\n2024-05-01,1,4,ok\n2024-05-01,2,0,lost\n", "like a flag"),
    ],
)
def test_what_may_make_the_effort_wrong_is_told(cli, text, words):
    assert words in warnings(cli, text)


def test_a_weight_is_never_taken_for_one_animal(cli):
    path = cli.file("Date,Trap,Catch (kg)\n2024-05-01,1,2.5\n")
    assert "“Catch (kg)” is no count of animals" in cli.refusal("catch-rate", path)


def test_columns_beside_the_sexes(cli):
    assert totals(cli, "Date,Trap,CAMA_M,CAMA_F\n2024-05-01,1,3,2\n")[0] == 5
    text = "Date,Trap,Males,Females,Berried\n2024-05-01,1,3,2,1\n"
    assert "“Berried” counted besides" in cli.refusal("catch-rate", cli.file(text))
    assert totals(cli, text, "--read=stack=Males,Females,Berried")[0] == 6
    summed = "Date,Trap,Males,Females,Berried,Total\n2024-05-01,1,3,2,1,{}\n"
    assert [totals(cli, summed.format(total))[0] for total in (5, 6)] == [5, 6]
    assert "by +4 in all" in warnings(cli, "Date,Trap,Males,Females,Total\n2024-05-01,1,3,2,9\n")


def test_a_size_of_nothing_is_offered_as_missing(cli):
    text = "Date,Trap,CW,Count\n2024-05-01,1,60,1\n2024-05-01,2,0,0\n"
    assert "--read missing.size=0" in cli.refusal("catch-rate", cli.file(text))
    assert totals(cli, text, "--read=missing.size=0") == (1, 2, 2)


def test_study_units_are_no_units_of_size(cli):
    text = "Date,Tag,Size,Unit\n" + "".join(f"2024-05-01,{unit}1,60,{unit}\n" for unit in "ABCM")
    assert cli.rows("sizes", "catch-rate", cli.file(text))[0]["mean"] == 60


def test_histories_with_a_frequency_for_each_sex(cli):
    visits = cli.rows(
        "occasions", "schnabel", cli.file("ch,Males,Females\n11,4,2\n10,7,\n01,0,5\n")
    )
    assert [row["caught"] for row in visits] == [13, 11]


def test_a_list_of_hauls_is_not_taken_for_one_animal_in_each(cli):
    assert "may be hauls" in cli.refusal("catch-rate", cli.file("Date,Trap\n2024-05-01,1\n"))


@pytest.mark.parametrize(
    "text",
    [
        "caught,recaptured,rain1,rain2,rain3\n2,0,0,1,0\n2,1,1,0,0\n",
        "date,tag,leg1,leg2,leg3\n2024-05-01,A,0,1,0\n2024-05-01,B,0,0,0\n2024-05-02,A,0,1,0\n"
        "2024-05-02,C,1,0,0\n",
    ],
)
def test_columns_of_yes_and_no_beside_counts_or_a_log_are_no_occasions(cli, text):
    assert cli.json("schnabel", cli.file(text))["values"]["population"] == 4


def test_a_share_of_males_that_two_dates_cannot_pin_down_is_a_caution(cli, public_data):
    log = public_data / "recapture" / "Heeia_crabdata_Apr2019.csv"
    result = cli.json("catch-rate", log, "--by", "RetrieveDate:month", "--skip-bad-rows")
    (note,) = [each for each in result["notes"] if each["name"] == "sex-ratio-unknown"]
    assert (note["level"], note["places"]) == ("caution", ["2018-04", "2018-09"])
    assert result["answer"].startswith("Scylla serrata: ")


def test_an_empty_column_is_not_the_first_answer(cli):
    path = cli.file("Date,Tag,WidthSpine,WidthNotch\n2024-05-01,1,,61\n2024-05-02,2,,70\n")
    imported = finish(import_file(path, method_named("catch-rate").sheets[0], ReadOptions()))
    (question,) = imported.questions
    assert list(question.answers) == ["WidthNotch", "WidthSpine", "Neither"]


def test_a_catch_and_its_effort_are_written_as_in_a_report(cli):
    path = cli.file("Date,Trap,Count,Nights\n2024-05-01,1,2000,100.04\n2024-05-02,1,161,89.04\n")
    answer = cli.json("catch-rate", path)["answer"]
    assert "The catch was 2,161 in 2 hauls and 189 trap-nights." in answer
