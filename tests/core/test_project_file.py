import errno
import json
import os
import shutil
import zipfile
from pathlib import Path

import pytest

from crabwise.core.common.steps import finish
from crabwise.core.project.results import project_results
from crabwise.core.project.studies import settings_of
from crabwise.core.storage import project_file
from crabwise.core.storage.atomic import WriteError
from crabwise.core.storage.project_file import (
    FORMAT,
    DamagedProjectError,
    backup_of,
    open_project,
    save_project,
)
from support.fuzzing import fuzz
from support.sheets import build_project, build_sheet, list_rows

SAVED = Path(__file__).parents[1] / "projects"


def counts(marked="100"):
    return build_project(
        build_sheet(
            "Counts", {"marked": [marked], "caught": ["80"], "recaptured": ["20"], "note": ["=1+1"]}
        )
    )


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    change(manifest := json.loads(parts["manifest.json"]))
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)


def test_a_file_of_every_format_is_kept():
    assert sorted(path.name for path in SAVED.glob("*.crabwise")) == [
        f"format-{n}.crabwise" for n in range(1, FORMAT + 1)
    ]


def test_format_1_opens_whole(cli):
    project = finish(open_project(SAVED / "format-1.crabwise"))
    petersen, bailey, schnabel, square = project.analyses
    sheet = project.sheet(petersen.inputs["samples"].sheet)
    assert bailey.inputs == petersen.inputs
    assert list_rows(sheet) == [
        ["007", "100", "80", "20", "1,5"],
        ["=1+1", "50", "3a", "", "2,25"],
        ["C", "60", "30", "11", "999"],
        ["D", "70", "35", "12", "3"],
    ]
    assert (sheet.rows.array.tolist(), sheet.excluded, sheet.notes) == (
        [1, 2, 7, 3],
        {7},
        {7: "Trap torn"},
    )
    depth = sheet.columns[4].heading
    assert (
        depth.parse_options.decimal,
        depth.parse_options.unit,
        depth.parse_options.missing[-1],
        depth.entry,
        depth.usual,
    ) == (",", "m", "999", "carry", (0, 20))
    assert list(map(str, bailey.filters)) == ["Depth (m) < 2"]
    figure = schnabel.figures["marked-share"]
    assert (
        figure.title,
        figure.panels["main"].y.range,
        figure.style.width_mm,
        figure.style.greyscale,
    ) == ("Pond", (0, 0.5), 85, True)
    assert (square.own_settings["hours"], square.own_settings["pool_by"]) == (12, ("Density",))
    results = cli.json(SAVED / "format-1.crabwise")
    assert [row["population"] for row in results[1]["tables"]["estimates"]] == [
        pytest.approx(100 * 81 / 21)
    ]
    assert results[2]["values"]["population"] == pytest.approx(1700 / 13)
    assert len(results[3]["tables"]["pooled"]) == 2


def test_it_is_readable_without_the_program(tmp_path):
    save_project(counts(), path := tmp_path / "a.crabwise")
    with zipfile.ZipFile(path) as archive:
        assert archive.namelist() == ["manifest.json", "sheets/1-Counts.csv", "lineage.json"]
        assert archive.read("sheets/1-Counts.csv").decode("utf-8-sig").split() == [
            "marked,caught,recaptured,note",
            "100,80,20,'=1+1",
        ]


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m.update(format=FORMAT + 1, sheets="of another shape"),
        lambda m: m.update(maps=[]),
        lambda m: m["analyses"][0].update(method="telemetry"),
        lambda m: m["analyses"][0]["settings"].update(prior=1),
        lambda m: m["analyses"][0]["settings"].update(estimator="bayes"),
        lambda m: m["analyses"][0]["inputs"]["samples"].update(layout="log"),
        lambda m: m["sheets"][0]["columns"][0].update(entry="formula"),
        lambda m: m["studies"][0].update(kind="telemetry"),
        lambda m: m["studies"][0]["settings"].update(tides=True),
        lambda m: m["studies"][0]["sheets"].update(receivers=m["sheets"][0]["id"]),
    ],
)
def test_a_newer_project_is_refused_as_such_and_untouched(tmp_path, cli, change):
    save_project(counts(), path := tmp_path / "a.crabwise")
    rewritten(path, change)
    before = path.read_bytes()
    assert "newer version" in cli.refusal(path)
    assert path.read_bytes() == before


def test_a_setting_that_an_older_project_lacks_takes_its_default(tmp_path):
    save_project(project := counts(), path := tmp_path / "a.crabwise")
    rewritten(path, lambda m: m["analyses"][0]["settings"].pop("interval"))
    assert finish(open_project(path)) == project


def test_a_shared_setting_that_an_older_project_lacks_takes_its_default(tmp_path):
    save_project(project := counts(), path := tmp_path / "a.crabwise")
    rewritten(path, lambda m: m["studies"][0]["settings"].pop("trip_gap_days"))
    assert finish(open_project(path)) == project


@pytest.mark.parametrize("saved", ["format-1/shared-sheets", "format-2"])
def test_an_optional_sheet_that_an_older_project_lacks_opens_empty(tmp_path, saved):
    """As if strata and earlier reports had been added to the methods since it was saved."""

    def without_them(manifest):
        for holder in (*manifest["analyses"], *manifest.get("studies", ())):
            for name in ("strata", "reports"):
                holder.get("inputs", holder.get("sheets")).pop(name, None)

    whole = finish(open_project(SAVED / f"{saved}.crabwise"))
    path = Path(shutil.copy(SAVED / f"{saved}.crabwise", tmp_path))
    rewritten(path, without_them)
    project = finish(open_project(path))
    biomass, mixture, *_ = project.analyses
    assert biomass.study == mixture.study
    assert biomass.inputs["strata"] == mixture.inputs["strata"]
    assert project.sheet(biomass.inputs["strata"].sheet).is_blank()
    assert finish(open_project(path)) == project
    before, after = (finish(project_results(p, p.analyses[:1]))[0][1] for p in (whole, project))
    assert after.values == before.values
    save_project(project, path)
    assert finish(open_project(path)) == project


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m["analyses"][0]["inputs"].pop("hauls"),
        lambda m: m["analyses"][0].update(study="gone"),
        lambda m: m["analyses"][0]["inputs"]["hauls"].update(sheet=m["sheets"][1]["id"], roles={}),
        lambda m: m.update(format=1, analyses=[7]),
    ],
)
def test_a_project_that_does_not_hold_together_is_damaged(tmp_path, change):
    rewritten(path := Path(shutil.copy(SAVED / "format-2.crabwise", tmp_path)), change)
    with pytest.raises(DamagedProjectError):
        finish(open_project(path))


def test_format_2_opens_whole():
    project = finish(open_project(SAVED / "format-2.crabwise"))
    biomass, mixture, scenario, cjs, schnabel = project.analyses
    survey, tagging = project.studies
    assert [a.study for a in project.analyses] == [survey.id] * 3 + [tagging.id] * 2
    assert survey.sheets == {n: mixture.inputs[n].sheet for n in ("hauls", "specimens", "strata")}
    catchability = [settings_of(project, a)["catchability"] for a in (biomass, mixture, scenario)]
    assert (catchability, scenario.is_scenario) == ([0.8, 0.8, 0.5], True)
    assert [settings_of(project, a)["occasions"] for a in (cjs, schnabel)] == ["trip", "trip"]
    log = project.sheet(tagging.sheets["captures"])
    assert (log.excluded, log.notes) == ({log.rows[2]}, {log.rows[2]: "Tag unreadable"})
    assert log.rows[2] > 2**40


def test_format_2_keeps_its_species_filters_and_split(cli):
    (result,) = cli.json(SAVED / "format-2" / "split.crabwise")
    assert result["answer"].startswith("Dungeness crab, Trap T1, T2 or T7, Date from 2024-04-01")
    rates = [group["values"]["rate"] for group in result["groups"]]
    assert rates == pytest.approx([45 / 20, 19 / 20, 9 / 10, 4 / 10])


def test_format_2_keeps_its_styles_plate_and_report(cli, tmp_path):
    project = finish(open_project(saved := SAVED / "format-2" / "report.crabwise"))
    edits = project.analyses[0].figures["sizes"]
    assert (edits.lines[0].at, edits.series["sizes/male"].name) == (150, "Cocks")
    assert (edits.panels["*"].x.range, edits.labels[0].text) == ((60, None), "Spring")
    assert (project.house_style.palette, project.group_styles["male"].rgb) == ("bright", "#123456")
    assert len({type(item) for item in project.report.items}) == 9
    cli.json(saved, "--report", tmp_path / "a.html")
    text = (tmp_path / "a.html").read_text(encoding="utf-8")
    for words in ("A simulated season", "The field team", "Our own words.", "(B) ", "By sex."):
        assert words in text


@pytest.mark.parametrize("failing", [(project_file, "write_csv"), (os, "fsync"), (os, "replace")])
def test_a_save_that_fails_halfway_leaves_the_previous_file_whole(tmp_path, monkeypatch, failing):
    save_project(first := counts(), path := tmp_path / "a.crabwise")

    def disk_full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(*failing, disk_full)
    with pytest.raises(WriteError, match="the disk is full"):
        save_project(counts("200"), path)
    assert finish(open_project(path)) == first
    assert not list(tmp_path.glob("*.partial"))


def test_the_backup_is_the_last_save_that_was_whole(tmp_path):
    path, first = tmp_path / "a.crabwise", counts()
    for project in (first, counts("200")):
        save_project(project, path)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(DamagedProjectError, match=r"a\.crabwise\.bak holds the save before it"):
        finish(open_project(path))
    save_project(counts("300"), path)
    assert finish(open_project(backup_of(path))) == first


def test_fuzzed_files_are_read_or_cleanly_refused(tmp_path):
    endings = fuzz(tmp_path, 800, seed=1)
    assert len(endings) == 4
    assert min(endings.values()) > 15
