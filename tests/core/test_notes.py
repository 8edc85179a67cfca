"""Notes are ranked and folded, make the verdict, and go wherever the answer goes."""

import pkgutil
from importlib import import_module

import pytest

import crabwise.core
from crabwise.core.analysis.headlines import compare_groups, format_quantity
from crabwise.core.analysis.notes import NoteKind, fold_notes, verdict_of
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.analysis.table import Field
from crabwise.core.common.italics import split_italics
from crabwise.core.common.text import format_percent, format_significant, with_plain_exponent
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.stats.estimate import Estimate

EDGE = NoteKind("edge", "caution", "The edge is open.", noun="survey")
LOST = NoteKind("lost", "data", "{count} hauls were lost.", noun="survey")
ASIDE = NoteKind("aside", "info", "By the way.")
HOPELESS = NoteKind("hopeless", "blocking", "Too few.")


def test_a_kind_appears_once_with_its_count_and_places_and_the_most_serious_first():
    notes = fold_notes([ASIDE(), *(EDGE([year]) for year in range(2003, 2022)), ASIDE()])
    assert [note.text for note in notes] == [
        "19 surveys (2003, 2004, 2005 and 16 more): The edge is open.",
        "By the way.",
    ]
    assert len(notes[0].to_json()["places"]) == 19
    assert fold_notes(notes) == notes


def test_one_places_numbers_are_never_said_of_another():
    (note,) = fold_notes([LOST(["A"], count=2), LOST(["B"], count=7), LOST(["C"], count=2)])
    assert note.text == "Surveys A and C: 2 hauls were lost. Likewise survey B."
    assert "Survey B: 7 hauls were lost." in note.details
    (note,) = fold_notes([LOST(count=2), LOST(count=7)])
    assert note.text == "2 hauls were lost. 7 hauls were lost."


def test_a_users_braces_stay_text():
    assert LOST(["{0}"], count="{x}").text == "Survey {0}: {x} hauls were lost."


@pytest.mark.parametrize(
    ("notes", "verdict"),
    [
        ([], "ok"),
        ([ASIDE(), LOST(count=1)], "ok"),
        ([ASIDE(), EDGE()], "caution"),
        ([EDGE(), HOPELESS()], "unsupported"),
    ],
)
def test_the_most_serious_note_makes_the_verdict(notes, verdict):
    assert verdict_of(notes) == verdict


def declared_kinds():
    modules = pkgutil.walk_packages(crabwise.core.__path__, "crabwise.core.")
    found = {}
    for name in (module.name for module in modules if module.name.endswith("notes")):
        for kind in vars(import_module(name)).values():
            if isinstance(kind, NoteKind):
                found.setdefault(id(kind), (name, kind))
    return list(found.values())


def test_a_notes_name_belongs_to_one_tab_and_its_remedy_leads_somewhere():
    kinds = declared_kinds()
    homes = {(kind.name, tuple(module.split(".")[:4])) for module, kind in kinds}
    assert len(homes) == len({kind.name for _, kind in kinds}) > 100
    for module, kind in kinds:
        package = ".".join(module.split(".")[:4]).replace("shared", "recapture")
        users = [method_named(e.name) for e in METHODS.values() if e.module.startswith(package)]
        match kind.remedy:
            case Offer(method=other) if other:
                method_named(other).checked_settings(kind.remedy.settings)
            case Offer(settings=settings):
                assert any(settings.keys() <= {s.name for s in m.settings} for m in users), kind
            case ShowSetting(setting=name):
                assert any(name == s.name for m in users for s in m.settings), kind


def test_groups_are_named_with_their_values_and_the_higher_one():
    mortality = Field("mortality", "Mortality", "share")
    mud, shell = Estimate(0.46, 0, 0.35, 0.57), Estimate(0.24, 0, 0.14, 0.34)
    assert compare_groups(mortality, {"mud": mud, "shell": shell}) == (
        "Mortality was 46 % (95 % interval 35 to 57) for mud and 24 % (14–34) for shell. "
        "It was higher for mud."
    )
    wide = Estimate(0.24, 0, 0.1, 0.5)
    assert compare_groups(mortality, {"mud": mud, "shell": wide}).endswith("intervals overlap.")
    many = {f"site {n}": Estimate(n / 10, 0, n / 10 - 0.05, n / 10 + 0.05) for n in range(1, 8)}
    assert "highest for site 7, at 70 %" in compare_groups(mortality, many)


def test_a_vague_extreme_does_not_hide_groups_that_differ():
    slope = Field("slope", "Slope")
    three = {
        "A": Estimate(6, 0, -3, 15),
        "B": Estimate(2, 0, 1.7, 2.3),
        "C": Estimate(1, 0, 0.5, 1.5),
    }
    assert compare_groups(slope, three).endswith("It was clearly higher for B than for C.")
    vague = {name: Estimate(1.5, 0, 0, 3) for name in "DEFG"}
    assert compare_groups(slope, three | vague).startswith(
        "Slope was higher for B, at 2.00 (95 % interval 1.70 to 2.30), than for C, at 1.00 "
    )
    del three["C"]
    assert compare_groups(slope, three | vague).endswith("These two intervals overlap.")


def test_sentences_have_true_minus_signs_and_dashes_but_dates_and_quotations_are_kept():
    kept = "On 2020-06-04, tag A-7 had “-9”, for 20-mile squares."
    note = ASIDE.worded(f"It was -3.07 (-4 to -2) at 30-59 cm. {kept}")
    assert note.text == f"It was −3.07 (−4 to −2) at 30–59 cm. {kept}"


def test_numbers_read_as_people_write_them():
    animals = Field("n", "Population", "animals")
    assert format_quantity(animals, Estimate(1.2, 0, 1, 3), brief=True) == "1 animal (1–3)"
    assert format_quantity(animals, Estimate(578.4, 0, 470.6, 719.3), brief=True) == (
        "578 animals (471–719)"
    )
    assert format_percent(1 - 1e-9) == "over 99.9999"
    assert Field("eggs", "Eggs", "vast").shown(5.44e12) == "5.44×10¹²"
    assert float(with_plain_exponent(format_significant(-2.5e-9))) == -2.5e-9


def test_only_whole_latin_names_are_italic():
    runs = split_italics("Cancer magister is no Cancerous Cancer.", ["Cancer", "Cancer magister"])
    assert [text for text, is_italic in runs if is_italic] == ["Cancer magister", "Cancer"]


COUNTS = "sample,marked,caught,recaptured\n"


def test_losing_many_rows_is_a_caution_and_one_slip_is_not(cli):
    rows = "".join(f"S{n},200,200,60\n" for n in range(12))
    one = cli.json("petersen", cli.file(f"{COUNTS}{rows}X,2o,5,1\n"), "--skip-bad-rows")
    assert (one["verdict"], one["notes"][0]["name"]) == ("ok", "bad-rows")
    many = cli.json("petersen", cli.file(COUNTS + rows + "X,2o,5,1\n" * 4), "--skip-bad-rows")
    assert (many["verdict"], many["notes"][0]["name"]) == ("caution", "many-rows-lost")


def test_an_unsupported_answer_gives_way_to_its_reason_in_every_output(cli, tmp_path):
    path = cli.file("history,frequency\n1000,90\n0100,80\n0010,70\n1100,1\n0110,1\n0001,50\n")
    result = cli.json("jolly-seber", path, "--report", tmp_path / "report.html")
    assert (result["verdict"], result["notes"][0]["level"]) == ("unsupported", "blocking")
    assert result["notes"][0]["text"] in result["answer"]
    assert result["tables"]["occasions"]
    for text in (cli("run", "jolly-seber", path)[1], (tmp_path / "report.html").read_text()):
        assert "Not supported by these data" in text
        assert "do not support the estimates in this table" in text


@pytest.mark.parametrize("name", METHODS)
def test_the_figures_that_an_unsupported_result_keeps_exist(name):
    method = method_named(name)
    assert method.data_series.keys() <= method.figures.keys()
