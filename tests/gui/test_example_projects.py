"""Each example project opens whole, and its report can be handed in."""

from collections import Counter

import docx
import pytest

from crabwise.core.analysis.example_project import ExampleFigure, ExamplePlate, ExampleTable
from crabwise.core.methods.registry import EXAMPLE_PROJECTS, example_project_named
from crabwise.core.project.staleness import is_stale
from support import tagging_study


@pytest.mark.parametrize("name", EXAMPLE_PROJECTS)
def test_it_opens_from_the_menu_and_gives_its_report(user, name, tmp_path, cli):
    recipe = example_project_named(name)
    user.menu("example_projects", EXAMPLE_PROJECTS[name].tab)
    user.settle()
    project = user.bench.document.project
    assert [each.name for each in project.analyses] == [each.name for each in recipe.analyses]
    origins = {recipe.origin, *(each.origin for each in recipe.analyses)} - {""}
    read = [sheet for sheet in project.sheets if len(sheet) and not sheet.source]
    assert {sheet.origin for sheet in read} <= origins
    assert len(read) == len({file for each in recipe.analyses for file in each.files.values()})
    assert not any(is_stale(project, sheet) for sheet in project.sheets)
    with user.answering(path := tmp_path / "example.crabwise"):
        user.press("Ctrl+S")
    assert cli("run", path, "--report", tmp_path / "report.docx")[0] == 0
    report = docx.Document(tmp_path / "report.docx")
    text = "\n".join(paragraph.text for paragraph in report.paragraphs)
    assert recipe.title in text
    assert recipe.introduction[:40] in text
    assert "cannot be shown" not in text
    assert "has not been run" not in text
    kinds = Counter(type(item) for section in recipe.results.values() for item in section)
    assert len(report.inline_shapes) == kinds[ExampleFigure] + kinds[ExamplePlate]
    assert len(report.tables) >= kinds[ExampleTable]


def test_the_tagging_study_finds_the_truth_that_it_states(user):
    user.tab("Traps and tags")
    user.window.gallery.examples.chosen.emit("tagging-study")
    user.settle()
    results = {}
    for analysis in user.bench.document.project.analyses:
        user.open_analysis(analysis.name)
        user.settle()
        results[analysis.method] = user.bench.runs.shown.result
    index, growth = results["catch-index"].table("index").columns, results["tag-growth"].values
    assert index["index"][-1] / index["index"][0] == pytest.approx(
        tagging_study.STOCK[2025], abs=0.1
    )
    assert growth["moult_l50"] == pytest.approx(tagging_study.MOULT_L50, abs=3)
    assert growth["increment_a"] - 135 * growth["increment_b"] == pytest.approx(
        tagging_study.INCREMENT_A - 135 * tagging_study.INCREMENT_B, abs=0.6
    )
    assert "Females headed south" in results["movement"].answer


def test_a_paragraph_that_three_methods_share_is_printed_once(user, tmp_path, cli):
    user.menu("example_projects", "Trawl survey")
    user.settle()
    with user.answering(path := tmp_path / "example.crabwise"):
        user.press("Ctrl+S")
    cli("run", path, "--report", tmp_path / "report.docx")
    texts = [each.text for each in docx.Document(tmp_path / "report.docx").paragraphs]
    assert max(Counter(text for text in texts if len(text) > 400).values()) == 1
    assert sum(text.endswith("given above for “Biomass”.") for text in texts) == 2
