"""Files as people really save them give the clean file's result, or a message that says why not."""

import csv
import io
import random
import zipfile
from datetime import date, datetime

import numpy as np
import pytest
import xlsxwriter

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.methods.registry import method_named
from crabwise.core.sheets.coordinates import read_degrees
from support import saving
from support.simulation import (
    depletion_rows,
    histories,
    petersen_rows,
    schnabel_rows,
    season,
    square_rows,
)

pytestmark = pytest.mark.usefixtures("trial_methods")


def read_values(cli, text, name, *options):
    return [row[name] for row in cli.rows("read", "echo", cli.file(text), *options)]


def to_days(*moment):
    return (datetime(*moment) - datetime(1970, 1, 1)).total_seconds() / 86_400


def simulate_table(name):
    rows = {
        "square": lambda random: square_rows(random, 1),
        "petersen": petersen_rows,
        "schnabel": schnabel_rows,
        "depletion": depletion_rows,
        "catch-rate": lambda random: season(random)[0][::12],
        "jolly-seber": lambda random: [
            {f"y{2001 + at}": int(seen) for at, seen in enumerate(row)}
            for row in histories(random, 30, [0.8] * 3, 0.7)
        ],
    }[name]
    rows, extra = list(rows(np.random.default_rng(1))), {"hours": 6.5} if name == "square" else {}
    rows = [
        {
            **{k: str(v) if k == "date" else np.array(v).item() for k, v in row.items()},
            **extra,
            "Place": "Étang",
        }
        for row in rows
    ]
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def extract_numbers(result):
    return result["values"], [
        [v for key, v in row.items() if not isinstance(v, str) and key != "Column 1"]
        for rows in result["tables"].values()
        for row in rows
    ]


@pytest.mark.parametrize("way", saving.WAYS)
@pytest.mark.parametrize(
    "method", ["square", "petersen", "schnabel", "depletion", "catch-rate", "jolly-seber"]
)
def test_however_it_is_saved(cli, method, way):
    if (method, way) == ("jolly-seber", "columns reversed"):
        way = "Excel, English"  # The order of these columns is the order of the occasions.
    table = simulate_table(method)
    clean = cli.json(method, cli.file(saving.text(table), "clean.csv"))
    assert extract_numbers(
        cli.json(method, cli.file(saving.WAYS[way](table), "saved.dat"))
    ) == extract_numbers(clean)


@pytest.mark.parametrize("label", ["Total", "TOTAL:", "Summe", "Grand total", "Mean", ""])
def test_a_total_row_is_not_data_and_says_so(cli, label):
    result = cli.json(
        "schnabel", cli.file(f"day,n,m,R\n1,20,0,20\n2,30,4,28\n3,25,9,25\n{label},75,13,73\n")
    )
    assert len(result["tables"]["occasions"]) == 3
    assert result["warnings"][0].startswith("data.csv: Row 5 ")
    assert result["warnings"][0].endswith("was not read as data.")


def test_places_that_sound_like_totals_are_data(cli):
    places = ["Mean High Water", "Somme estuary", "Totland Bay"]
    assert read_values(cli, "tag,width\n" + "".join(f"{p},1\n" for p in places), "tag") == places


def test_dashes_under_the_header_are_no_units_and_no_data(cli):
    assert read_values(cli, "width,weight\n-,-\n5,2\n", "width") == [5]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("width;tag\n1,234;a\n0,900;b\n12,5;c\n", [1.234, 0.9, 12.5]),
        ('width,tag\n"1,234",a\n"0,900",b\n', [1.234, 0.9]),
        ('width,tag\n"1,234",a\n2.5,b\n', [1234, 2.5]),
        ("width,tag\n1.234,a\n", [1.234]),
        ("width;weight\n1,234;0,5\n", [1.234]),
        ("width;weight\n1.5;0,5\n", [1.5]),
        ("width;tag\n1.234,5;a\n1 234;b\n1’000;c\n−2;d\n", [1234.5, 1234, 1000, -2]),
        ("width\n1,234\n0,900\n12,5\n", [1.234, 0.9, 12.5]),
        ("width\n１２\n1e3\n2 cm\n", [12, 1000, 20]),
    ],
)
def test_the_decimal_mark_is_decided_by_column(cli, text, expected):
    assert read_values(cli, text, "width") == expected


@pytest.mark.parametrize(
    "text",
    ["width;tag\n1,234;a\n7;b\n", 'width,tag\n"1,234",a\n7,b\n', "width\ttag\n1,234\ta\n7\tb\n"],
)
def test_what_nothing_settles_is_asked(cli, text):
    assert "row 2, width: “1,234” could be 1.234 or 1234" in cli.refusal(
        "echo", cli.file(text), "--skip-bad-rows"
    )
    assert read_values(cli, text, "width", "--read", "decimal=,") == [1.234, 7]
    assert read_values(cli, text, "width", "--read", "decimal=point") == [1234, 7]


@pytest.mark.parametrize("mark", ",.")
def test_a_count_is_whole_which_settles_its_thousands(cli, mark):
    result = cli.json(
        "petersen", cli.file(f"marked;caught;recaptured\n12{mark}000;3{mark}400;20\n210;180;20\n")
    )
    assert [result["tables"]["estimates"][0][name] for name in ("marked", "caught")] == [
        12000,
        3400,
    ]
    assert "was read as 12000" in " ".join(result["warnings"])


def test_dates_take_one_order_for_their_column(cli):
    def dates(*cells, options=()):
        return read_values(
            cli, "width;date\n" + "".join(f"1;{cell}\n" for cell in cells), "date", *options
        )

    assert dates("03/04/1991", "15/04/1991") == [to_days(1991, 4, 3), to_days(1991, 4, 15)]
    assert dates("03/04/91", "04/15/91") == [to_days(1991, 3, 4), to_days(1991, 4, 15)]
    assert set(dates("6-Mar-2017", "2017-03-06", "March 6, 2017", "20170306", "6. März 2017")) == {
        to_days(2017, 3, 6)
    }
    assert dates("2017-03-06 6:00 PM") == [to_days(2017, 3, 6, 18)]
    assert dates("03/04/1991", options=("--read", "dates=mdy")) == [to_days(1991, 3, 4)]
    for cells in ("03/04/1991", "03/04/1991\n1;15/04/1991\n1;04/15/1991"):
        assert "could be 4 March 1991 or 3 April 1991" in cli.refusal(
            "echo", cli.file(f"width;date\n1;{cells}\n")
        )
    assert "is not a date" in cli.refusal("echo", cli.file("width;date\n1;31/02/2020\n"))


def test_missing_codes(cli):
    codes = ["NA", "NaN", "n/a", "-", "", "999.90", "MM"]
    text = "width,weight\n" + "".join(f"1,{code}\n" for code in codes)
    assert read_values(cli, text, "weight", "--read", "missing=999.9", "--read", "missing=MM") == [
        None
    ] * len(codes)


def test_positions(cli):
    cells = [
        ("54°26.5'N", "166.03W"),
        ("54 26.5", "193.97"),
        ("S 54:26:30", "W166°1′48″"),
        ("-54,5", "10 E"),
    ]
    text = "width;latitude;longitude\n" + "".join(f"1;{lat};{lon}\n" for lat, lon in cells)
    assert read_values(cli, text, "latitude") == pytest.approx(
        [54.441667, 54.441667, -54.441667, -54.5]
    )
    assert read_values(cli, text, "longitude") == pytest.approx([-166.03, -166.03, -166.03, 10])
    for bad in ("91", "54 61", "54E", "-54S"):
        assert "latitude" in cli.refusal("echo", cli.file(f"width;latitude\n1;{bad}\n"))


@pytest.mark.parametrize(
    ("header", "name", "expected"),
    [
        ("Area (km2)", "area", 50),
        ("Area (hectares)", "area", 0.5),
        ("distance_nmi", "distance", 92.6),
        ("Distance [nautical miles]", "distance", 92.6),
        ("Temperature (°F)", "temperature", 10),
        ("Weight_lb", "weight", 22.6796185),
    ],
)
def test_units_named_in_a_header_a_units_row_or_by_the_user(cli, header, name, expected):
    unit = header[len(name) :].strip(" _()[]")
    assert read_values(cli, f"width,{header}\n1,50\n", name) == [pytest.approx(expected)]
    assert read_values(cli, f"width,{name}\nmm,{unit}\n1,50\n", name) == [pytest.approx(expected)]
    assert read_values(cli, f"width,{name}\n1,50\n", name, "--read", f"unit.{name}={unit}") == [
        pytest.approx(expected)
    ]


@pytest.mark.parametrize(
    ("method", "text", "words"),
    [
        ("echo", "width (furlongs)\n1\n", "is in “furlongs”"),
        ("echo", "width (kg)\n1\n", "is in “kg”"),
        ("echo", "width,width\n1,2\n", "could each be “Width”"),
        (
            "petersen",
            "marked,caught,Recaptured (%)\n9,9,5\n",
            "No column is recognised as “Recaptured”",
        ),
        (
            "petersen",
            "marked,caught,recaptured\n1,234,421,167\n50,40,3\n",
            "row 2 has 4 cells where the header has 3",
        ),
        (
            "petersen",
            'marked,caught,recaptured,note\n9,9,1,"\n8,8,1,"\n7,7,1,\n',
            "swallows the rows after it",
        ),
        (
            "petersen",
            'marked,caught,recaptured,note\n9,9,1,ok\n8,8,1,"big\n7,7,1,\n',
            "row 3: a quotation mark",
        ),
        ("petersen", "marked caught recaptured\n90 90 10\n8 1\n", "row 3 has 2 cells"),
        ("petersen", "9,9,1\n8,8,1\n", "No column is recognised"),
        ("petersen", "", "is empty"),
        ("echo", "width,history\n1,101\n1,11\n1,1100\n", "may have dropped its leading zeros"),
    ],
)
def test_what_could_be_misread_is_refused(cli, method, text, words):
    assert words in cli.refusal(method, cli.file(text))


def test_text_stays_text(cli):
    rows = cli.rows(
        "read", "echo", cli.file("width,tag,history,note\n1,007,0101,=1+1\n1,7,1100,<b>x</b>\n")
    )
    assert [(row["tag"], row["history"], row["note"]) for row in rows] == [
        ("007", "0101", "=1+1"),
        ("7", "1100", "<b>x</b>"),
    ]


@pytest.mark.parametrize("other", ["été", "Été.", "E\u0301te\u0301", "Éｔé"])
@pytest.mark.parametrize(("header", "flags"), [("group", ()), ("bay", ("--set", "factors=bay"))])
def test_a_group_spelt_two_ways_is_queried(cli, other, header, flags):
    groups = ["Été", "Été", "Été", other, "fed+", "fed+", "fed-", "fed-"]
    lines = [f"{header},value", *(f"{group},{10 + at}" for at, group in enumerate(groups))]
    warnings = cli.json("compare", cli.file("\n".join(lines)), *flags)["warnings"]
    (query,) = [warning for warning in warnings if "spelt" in warning]
    assert f"Row 5, {header}: “{other}” is spelt almost like “Été”" in query


def test_a_slip_is_reported_in_a_chosen_column_but_not_in_an_unused_one(cli):
    sheet = cli.file("group,claw,mass\nA,17,200\nA,16,21\nA,170,22\nB,18,20\nB,17,23\nB,19,21\n")
    warnings = cli.json("compare", sheet, "--set", "response=claw")["warnings"]
    (query,) = [warning for warning in warnings if "far from" in warning]
    assert query.startswith("Row 4, claw: “170”")


def test_a_slipped_digit_is_queried_but_used(cli):
    result = cli.json("echo", cli.file("width\n173\n168\n1730\n181\n170\n"))
    assert len(result["tables"]["read"]) == 5
    assert "Row 4, width: “1730” is far from the others" in " ".join(result["warnings"])


def test_a_blank_in_aligned_text_keeps_its_place(cli):
    text = (
        "tag        weight   width\nbig one       1.5     170\nsmall                  "
        "80\nother         0.5     120\n"
    )
    assert read_values(cli, text, "width") == [170, 80, 120]
    assert read_values(cli, text, "tag") == ["big one", "small", "other"]


def test_worksheets(cli):
    content = saving.workbook(
        {
            "About": [["Our survey"]],
            "2019": [["width", "date"], [1.234, date(2019, 4, 3)]],
            "2020": [["width"], [5]],
        }
    )
    (row,) = cli.rows("read", "echo", path := cli.file(content, "book.xlsx"))
    assert (row["width"], row["date"]) == (1.234, to_days(2019, 4, 3))
    assert cli.rows("read", "echo", path, "--read", "worksheet=2020")[0]["width"] == 5
    assert "It has “About”, “2019” and “2020”" in cli.refusal(
        "echo", path, "--read", "worksheet=2021"
    )


def test_a_workbooks_number_is_never_read_by_a_text_cells_comma(cli):
    path = cli.file(saving.workbook({"a": [["width"], [1.234], ["12,5"]]}), "book.xlsx")
    assert "could be" in cli.refusal("echo", path)


def test_an_old_excel_file(public_data):
    imported = finish(
        import_file(
            public_data / "ocean" / "TrinidadBeach_TEMP_1975-20230622.xls", None, ReadOptions()
        )
    )
    sheet = imported.bound.sheet
    assert sheet.headers[:3] == ["YEAR", "MONTH", "DAY"]
    assert (sheet.columns[0].cells[0], len(sheet) > 17_000) == ("1975", True)


@pytest.mark.parametrize(
    "content",
    [
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
        b"MZ\x90\0\3\0\0\0",
        b"\x7fELF\2\1\1\0",
        b"%PDF-1.7\n1 0 obj",
        b"PK\3\4junk",
        b"#!/bin/sh\nls\n",
    ],
)
def test_a_picture_or_a_program_gets_one_line(cli, content):
    message = cli.refusal("petersen", cli.file(content))
    assert message.startswith("data.csv is not a ")
    assert message.count("\n") == 1


def test_oversized_input_is_refused_by_its_limit(cli, tmp_path):
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(200_000_001)
    assert "200 MB" in cli.refusal("petersen", huge)
    assert "2 million rows" in cli.refusal("petersen", cli.file(b"1\n" * 2_100_000))
    assert "1,000 columns" in cli.refusal("petersen", cli.file(b"1," * 1001 + b"\n"))
    assert "1,000 columns" in cli.refusal("petersen", cli.file(b"1," * 3_000_000))
    with xlsxwriter.Workbook(far := tmp_path / "far.xlsx") as book:
        page = book.add_worksheet()
        page.write(0, 0, 1)
        page.write(1_000_000, 900, 1)
    assert "200 MB" in cli.refusal("petersen", far)
    with (
        zipfile.ZipFile(
            packed := tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("a.xml", "w") as part,
    ):
        for _ in range(201):
            part.write(bytes(1_000_000))
    assert "200 MB" in cli.refusal("petersen", packed)


def test_random_tables_are_read_back_exactly(tmp_path):
    rng, spec = random.Random(1), method_named("echo").sheets[0]
    words = ["a b", 'say "x"', "x,y;z", "two\nlines", "é", "", "0012", "tab\there"]
    for trial in range(150):
        rows = [
            [str(rng.randrange(999)), rng.choice(words), rng.choice(words)]
            for _ in range(rng.randrange(1, 9))
        ]
        out = io.StringIO()
        csv.writer(out, delimiter=rng.choice(",;\t"), lineterminator="\r\n").writerows(
            [["width", "tag", "note"], *rows]
        )
        (path := tmp_path / f"{trial}.csv").write_bytes(
            out.getvalue().encode(rng.choice(["utf-8", "utf-16", "cp1252"]))
        )
        sheet = finish(import_file(path, spec, ReadOptions())).bound.sheet
        assert [
            list(row) for row in zip(*(c.cells.texts() for c in sheet.columns), strict=True)
        ] == rows, out.getvalue()


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        finish(import_file(tmp_path, None, ReadOptions()))


@pytest.mark.parametrize("first", ["0.1", "01", "-0.1", "0-1"])
def test_a_first_row_that_looks_like_the_unit_of_a_share_is_data(cli, first):
    (row,) = cli.rows("groups", "summary", cli.file(f"class\n{first}\na\nb\n"), "--set=value=class")
    assert row["n"] == 3


def test_a_position_can_have_an_exponent():
    assert read_degrees("-3.64088e+01", latitude=True) == -36.4088
    assert read_degrees("7,32E+01", latitude=False) == read_degrees("73.2E", latitude=False)


def test_a_prey_is_known_in_full_width_letters(cli):
    path = cli.file("stomach,predator_length,prey,prey_weight\n1,40,Crab,1\n2,40,Ｃｒａｂ,1\n")
    assert cli.rows("diet", "diet", path, "--set=prey=crab")[0]["with_prey"] == 2
