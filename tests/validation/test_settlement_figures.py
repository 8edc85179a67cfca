"""The counterparts of Donahue's figures and tables, and the checks on real field counts."""

import numpy as np
import pytest
import statsmodels.api as sm

from crabwise.core import InputError, run
from crabwise.core.analysis.figure import Points, Text
from crabwise.core.settlement import Life
from crabwise.core.stats.poisson_diagnostics import within_cluster_score
from support.coverage import Sample, run_sample
from support.prose import prose
from support.prose import run as run_example

pytestmark = [pytest.mark.validation, pytest.mark.filterwarnings("ignore:The Identity link")]


def result_of(method, sheets=None, **settings):
    return run_sample(method, Sample(sheets or {}, {}, settings))


def marks(panel, series):
    return [mark for mark in panel.marks if mark.series == series]


def test_each_case_is_the_curve_that_its_settings_give():
    panels = result_of("fitness", settlers=3, allee="no").figures["cases"].draw(0).panels
    cases = [("no", 1, 0), ("no", 10, 0), ("yes", 1, 6.4), ("yes", 10, 36.5)]
    for panel, (allee, settlers, best) in zip(panels, cases, strict=True):
        (alone,) = (
            result_of("fitness", settlers=settlers, allee=allee).figures["curve"].draw(0).panels
        )
        for series in ("better", "fitness", "worse"):
            assert marks(panel, series)[0].y == pytest.approx(marks(alone, series)[0].y)
        assert marks(panel, "peak")[0].x == pytest.approx([best], abs=0.05)
    with pytest.raises(InputError, match="room for 4"):
        run("fitness", {}, {"compared_settlers": "1,2,3,4,5"})


def test_each_rho_has_its_patches_on_contours_that_say_their_height():
    panels = result_of("fitness", settlers=10, patches=500).figures["surfaces"].draw(0).panels
    for panel, rho in zip(panels, (0, 0.45, 0.9), strict=True):
        (patches,) = marks(panel, "patches")
        assert np.corrcoef(patches.x, patches.y)[0, 1] == pytest.approx(rho, abs=0.1)
        labels = [mark for mark in panel.marks if isinstance(mark, Text)]
        assert len(labels) >= 4
        for label in labels:
            height = np.exp(Life().log_fitness(label.x, 10, label.y))
            assert height == pytest.approx(float(label.text), rel=0.02)


def test_patches_of_known_quality_have_no_panels_for_rho():
    patches = {"adults": [1, 5, 20], "kappa": [0.01, 0.012, 0.02]}
    assert "surfaces" not in result_of("fitness", {"patches": patches}, patches_from="own").figures


def test_the_parameters_in_use_stand_beside_the_papers():
    rows = result_of("fitness", kappa=0.02).table("parameters").records()
    assert (rows[0]["symbol"], rows[0]["value"], rows[0]["paper"]) == ("κ", 0.02, 0.0136)
    assert (rows[-2]["value"], rows[-2]["paper"]) == (365, None)


def test_the_terms_are_the_regressions_of_the_patches_that_are_drawn():
    result = result_of("habitat-choice", replicates=1, settlers=400, patches=30)
    runs, terms = result.figures["runs"], result.table("terms").columns
    assert runs.subjects == ["With the Allee effect", "Without the Allee effect"]
    (dots,) = marks(runs.draw(0).panels[2], "replicate")
    design = np.vander(dots.x - dots.x.mean(), 3, increasing=True)
    family = sm.families.Poisson(sm.families.links.Identity())
    fit = sm.GLM(dots.y, design, family).fit()
    assert terms["estimate"][terms["rho"] == 0.9] == pytest.approx(fit.params, rel=1e-3)
    assert terms["paper"][terms["rho"] == 0.9].tolist() == [10.8, 0.694, -0.006]


def test_each_rule_has_a_panel_of_its_own_simulation():
    settings = {"replicates": 2, "settlers": 30, "patches": 10}
    panels = (
        result_of("habitat-choice", scenarios="all", **settings).figures["rules"].draw(0).panels
    )
    assert [panel.name for panel in panels] == ["within-10", "within-25", "sample-10", "sample-25"]
    alone = result_of("habitat-choice", rule="sample-10", **settings).figures["runs"].draw(0)
    assert marks(panels[2], "mean")[2].y == pytest.approx(marks(alone.panels[2], "mean")[0].y)


def test_a_split_names_the_scenario_that_each_group_is_nearest(cli):
    adults = np.tile(np.arange(2, 62, 2), 2)
    settlers = np.random.default_rng(1).poisson(np.append(adults[:30] / 3, np.full(30, 10)))
    rows = (
        f"{'AB'[at // 30]},{x},{y}" for at, (x, y) in enumerate(zip(adults, settlers, strict=True))
    )
    path = cli.file("\n".join(["shore,adults,settlers", *rows]), "counts.csv")
    printed = cli("run", "habitat-choice", path, "--by", "shore", "--set", "replicates=20")[1]
    assert "A (Both, ρ = 0.9)" in printed.splitlines()[0]
    assert "B (No preference)" in printed.splitlines()[0]


def tiles(seed, tile_sd):
    random, adults = np.random.default_rng(seed), np.tile(np.repeat([0, 5, 30, 60], 10), 3)
    liking = np.tile(random.lognormal(0, tile_sd, 40), 3)
    return {
        "tile": np.tile(np.arange(40), 3),
        "pulse": np.repeat(["2020-07", "2020-05", "2020-06"], 40),
        "adults": adults,
        "settlers": random.poisson((6 + 0.3 * adults) * liking),
    }


def note_names(columns):
    return [note["name"] for note in run("settlement-counts", {"counts": columns}).notes]


def test_tiles_counted_again_are_a_caution_only_if_they_are_alike():
    assert "plots-counted-again" in note_names(tiles(1, 0.4))
    assert "plots-counted-again" not in note_names(tiles(1, 0))
    assert "plots-counted-again" not in note_names(tiles(1, 0.4) | {"tile": np.arange(120)})


def test_the_score_of_independent_rows_keeps_its_level():
    random, cluster = np.random.default_rng(1), np.tile(np.arange(40), 3)
    residuals = random.gamma(2, size=(2000, 120)) - 2
    scores = np.array([within_cluster_score(row - row.mean(), cluster) for row in residuals])
    assert 0.002 < (scores > 2.326).mean() < 0.02


def test_each_pulse_is_drawn_by_itself_in_order():
    columns = {name: values for name, values in tiles(1, 0).items() if name != "tile"}
    figure = result_of("settlement-counts", {"counts": columns}).figures["pulse"]
    assert figure.subjects == ["2020-05", "2020-06", "2020-07"]
    (points,) = marks(figure.draw(0).panels[0], "observed")
    assert points.y.tolist() == columns["settlers"][40:80].tolist()


def test_two_species_of_barnacle_are_not_pooled_in_silence(cli, public_data):
    path = public_data / "statistics" / "SVSWS_barnacle_recruit.csv"
    command = ("run", "settlement-counts", path, "--read", "pivot=size,count", "--skip-bad-rows")
    assert "taken together as if they were one species" in cli(*command)[1]
    assert "as if they were one species" not in cli(*command, "--by", "species")[1]


@pytest.mark.parametrize("rhos", [(0, 0.9), (0, 0.45, 0.9), (0, 0.3, 0.6, 0.9)])
def test_the_surfaces_leave_no_gap_in_their_grid(rhos):
    figure = result_of("fitness", compared_rhos=rhos).figures["surfaces"].draw(0)
    assert figure.rows * figure.columns == len(rhos)


def test_the_methods_give_the_densities_that_the_figure_shows():
    (panel,) = (
        run_example("settlement-counts", colonisers="added")[2].figures["counts"].draw(0).panels
    )
    x = np.concatenate([mark.x for mark in panel.marks if isinstance(mark, Points)])
    expected = f"{x.min():g} to {x.max():g} with the colonisers"
    assert expected in prose("settlement-counts", colonisers="added")
    assert expected in prose("habitat-choice")
    assert "and that of colonisers" in prose("settlement-counts", colonisers="separate")


def test_simulated_counts_are_not_called_field_counts():
    assert "field" not in (run_example("habitat-choice")[2].answer + prose("habitat-choice"))
