"""The methods that are offered for a file."""

import zipfile
from importlib.resources import as_file, files

import pytest
import xlsxwriter

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.importers import suggestions
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.sheets.sheet import ParseOptions

HISTORY_METHODS = ["closed", "jolly-seber", "popan", "cjs", "robust", "petersen", "schnabel"]
HAULS = "Haul,Distance (km),Net width (m),Catch (kg)\n1,1.2,15,40\n2,1.1,15,0\n3,1.3,14,12\n"
PASSES = "Catch,Effort\n40,10\n25,10\n12,10\n"


def suggest(path):
    found = finish(suggestions.suggest_inputs(path, ParseOptions()))
    assert len({method.name for method, _ in found}) == len(found)
    return {method.name: spec.name for method, spec in found}


def particular(path):
    """Without the methods that take any table, which must come last."""
    names = list(suggest(path))
    assert names[names.index("summary") :] in (["summary"], ["summary", "compare"])
    return names[: names.index("summary")]


def write(folder, text, name="data.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize("name", [n for n in METHODS if method_named(n).example.files])
def test_a_method_is_offered_for_its_own_example(name):
    method = method_named(name)
    sheet = max(method.example.files, key=lambda each: each in method.needed_columns)
    file_name = method.example.files["specimens" if name == "mixture" else sheet]
    with as_file(files("crabwise.resources") / "examples" / file_name) as path:
        assert suggest(path)[name] == ("lengths" if name == "mixture" else sheet)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (PASSES, ["depletion"]),
        ("Creek survey\nBy boat, in June\n\n" + PASSES, ["depletion"]),
        # A net's width is no crab's, and hauls are not passes.
        (HAULS, ["biomass"]),
        ("Site,Growth\nreef,3.1\nsand,2.2\n", []),
        ("Site,Size\nreef,large\nsand,small\n", []),
        (
            "Date,Trap,Tag,Sex\n2024-06-01,1,,m\n2024-06-02,2,,f\n",
            ["catch-rate", "catch-index", "depletion"],
        ),
        ("Date,Temperature\n2024-06-01,11.2\n2024-06-02,11.9\n", ["larvae", "larvae-theory"]),
        # The preview asks which of the two to use.
        ("Sex,Carapace width,Carapace length\nm,101,80\nf,92,71\n", ["catch-curve", "mixture"]),
    ],
)
def test_a_table_is_offered_to_the_methods_that_it_suits(tmp_path, text, expected):
    assert particular(write(tmp_path, text)) == expected


def test_a_mark_file_is_offered_to_the_methods_for_histories(tmp_path):
    assert particular(write(tmp_path, "1010 3;\n0111 2;\n1100 5;\n", "a.inp")) == HISTORY_METHODS


@pytest.mark.parametrize(("last_site", "is_offered"), [("Bay", False), ("Reef", True)])
def test_multistate_needs_a_second_site_however_far_down(tmp_path, last_site, is_offered):
    rows = "".join(f"2024-06-{1 + n % 9:02},Bay,{n % 70 + 1}\n" for n in range(600))
    found = suggest(write(tmp_path, f"Date,Site,Tag\n{rows}2024-06-10,{last_site},1\n"))
    assert ("cjs" in found, "multistate" in found) == (True, is_offered)


def test_one_column_cannot_be_compared(tmp_path):
    assert list(suggest(write(tmp_path, "y\n1\n2\n"))) == ["summary"]


def test_every_worksheet_and_packed_file_is_read_once(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for text in ("Notes\nCalm day", "", HAULS):
            sheet = book.add_worksheet()
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, line.split(","))
    assert particular(tmp_path / "book.xlsx") == ["biomass"]
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("passes.csv", PASSES)
        archive.write(tmp_path / "book.xlsx", "book.xlsx")
    reads, read_grid = [], suggestions.read_grid
    monkeypatch.setattr(suggestions, "read_grid", lambda *a: reads.append(a) or read_grid(*a))
    assert particular(tmp_path / "all.zip") == ["biomass", "depletion"]
    assert len(reads) == 4


def test_a_long_file_is_judged_by_its_top(tmp_path, monkeypatch):
    path = write(tmp_path, "Sex,Length\n" + "".join(f"m,{20 + n / 1000}\n" for n in range(20_000)))
    words, import_grid = [], suggestions.import_grid

    def watch(grid, *more):
        words.extend(len(cells.words) for cells in grid.columns)
        return import_grid(grid, *more)

    monkeypatch.setattr(suggestions, "import_grid", watch)
    assert particular(path) == ["catch-curve", "mixture"]
    assert max(words) <= 500


@pytest.mark.parametrize("content", [None, b"", b"\n\n", b"PK\x03\x04 damaged"])
def test_an_unreadable_file_is_refused(tmp_path, content):
    if content is not None:
        (tmp_path / "data.csv").write_bytes(content)
    with pytest.raises(InputError, match=r"data\.csv"):
        suggest(tmp_path / "data.csv")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("recapture/dipper.inp", HISTORY_METHODS),
        ("recapture/geese.csv", ["multistate"]),
        ("recapture/mallard_returns.csv", ["tag-returns"]),
        ("recapture/bear_tags.csv", ["tag-loss"]),
        ("recapture/SunfishIN.csv", ["schnabel"]),
        (
            "lengths/maturity_snowcrab.csv",
            ["elefan", "catch-curve", "mixture", "biomass", "maturity"],
        ),
        ("lengths/lfq_alba.csv", ["elefan", "catch-curve", "mixture"]),
        ("ocean/LaJolla_SALT_1916-202303.csv", ["larvae"]),
        ("stomachs/GOA_cod_stomachs_2009on.csv", ["diet"]),
        ("trawl/SurveyCrustaceos2003-2022.csv", ["biomass"]),
        ("statistics/SVSWS_barnacle_recruit.csv", ["settlement-counts", "habitat-choice"]),
    ],
)
def test_published_files(public_data, name, expected):
    assert particular(public_data / name) == expected
