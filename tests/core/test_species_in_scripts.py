"""Naming a species on the command line and in Python."""

import pandas as pd
import pytest

from crabwise.core import InputError, run
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import method_named
from crabwise.core.project.studies import settings_of
from crabwise.core.storage.project_file import open_project
from support.species import write_survey


def borrowed(warnings):
    return [text for text in warnings if "rests on constants" in text]


def saved(cli, *arguments):
    cli.json(*arguments, "--save", path := cli.folder / "saved.crabwise")
    return finish(open_project(path))


def test_king_crab_eggs_name_the_squat_lobsters_constants_until_they_are_replaced(cli, public_data):
    folder = public_data / "trawl" / "pribilof"
    survey = (
        *("eggs", folder / "hauls-2016.csv", f"--sheet=strata={folder / 'strata.csv'}"),
        *(f"--sheet=specimens={folder / 'specimens-2016.csv'}", "--set=berried=2,3,4,5,6"),
        *("--set=mature=1", "--set=weight_a=0.0002988", "--set=weight_b=3.135"),
    )
    king = (*survey, "--species=Golden king crab")
    a, b = (f"“{method_named('eggs').setting(name).label}”" for name in ("eggs_a", "eggs_b"))
    unnamed, named = cli.json(*survey), cli.json(*king)
    assert named["values"] == unnamed["values"]
    assert "Name the species" in borrowed(unnamed["warnings"])[0]
    (caution,) = borrowed(named["warnings"])
    assert caution.endswith(f"Squat lobster, and not of Golden king crab: {a} and {b}.")
    assert cli("run", *king)[1].startswith("Golden king crab")
    assert borrowed(cli.json(*king, "--set=eggs_a=0.02")["warnings"])[0].endswith(f": {b}.")
    assert not borrowed(cli.json(*king, "--set=eggs_a=0.02", "--set=eggs_b=2.7")["warnings"])


def test_a_preset_brings_its_constants_a_set_wins_and_both_are_saved(cli, tmp_path):
    survey = ("biomass", *write_survey(tmp_path)[0])
    snow = cli.json(*survey, "--species=chionoecetes opilio")["values"]
    typed = cli.json(*survey, "--set=weight_a=0.000267", "--set=weight_b=3.097253")["values"]
    fitted = cli.json(*survey)["values"]
    assert snow == typed != fitted
    project = saved(cli, *survey, "--species=Snow crab", "--set=weight_a=", "--set=weight_b=")
    assert [(each.name, each.latin) for each in project.species] == [
        ("Snow crab", "Chionoecetes opilio")
    ]
    assert cli.json(cli.folder / "saved.crabwise")[0]["values"] == fitted
    assert "--species" in cli.refusal(cli.folder / "saved.crabwise", "--species=Tanner crab")


def test_each_role_takes_its_own_species(cli):
    roles = "--species=predator=Pacific cod", "--species=prey=Tanner crab"
    project = saved(cli, "consumption", "--example", *roles)
    (analysis,) = project.analyses
    names = {role: project.species_with(key).name for role, key in analysis.species.items()}
    assert names == {"predator": "Pacific cod", "prey": "Tanner crab"}
    assert settings_of(project, analysis)["age_widths"] == (9, 35, 50, 70, 85, 105)


@pytest.mark.parametrize(
    ("method", "names", "reason"),
    [
        ("consumption", ["Cod"], "predator or prey, as in prey=NAME"),
        ("petersen", ["prey=Cod"], "can be the subject, not “prey”"),
        ("petersen", ["A", "subject=B"], "“A” and “B” were given"),
        ("petersen", [" "], "Give the species a name"),
    ],
)
def test_species_that_a_method_cannot_take_are_refused(cli, method, names, reason):
    assert reason in cli.refusal(method, "--example", *(f"--species={name}" for name in names))


def test_python_takes_a_name_or_one_for_each_role():
    sheets = {"cohorts": pd.DataFrame({"age": [1, 2], "biomass_t": [100, 300]})}
    assert not borrowed(run("cohorts", sheets, species="Squat lobster").warnings)
    (caution,) = borrowed(run("cohorts", sheets, species={"subject": "Snow crab"}).warnings)
    assert "not of Snow crab" in caution
    for wrong in (3, {"subject": None}):
        with pytest.raises(InputError, match="as a name"):
            run("cohorts", sheets, species=wrong)
