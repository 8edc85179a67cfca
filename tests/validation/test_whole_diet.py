"""The whole diet, the user's groups of prey, and several prey in one analysis."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from crabwise.core import InputError, run
from crabwise.core.predation.whole_diet import Meals, rank_prey
from support.stomach_tables import example, stomachs

pytestmark = pytest.mark.validation
QUICK = {"replicates": 100}


def random_meals(random, hauls, chances, sigma=1.0):
    """Grams of shape (hauls, 2 sizes, 4 stomachs, prey), which are patchy by haul."""
    patch = random.beta(3 * chances, 3 * (1 - chances), (hauls, 1, 1, len(chances)))
    ate = random.random((hauls, 2, 4, len(chances))) < patch
    grams = ate * random.lognormal(0, sigma, ate.shape)
    haul, size, _, prey = np.nonzero(ate)
    return grams, Meals(2 * haul + size, prey, grams[ate], np.full((hauls, 2), 4.0))


@pytest.mark.parametrize("seed", range(4))
def test_the_errors_are_those_of_leaving_out_each_haul(seed):
    grams, meals = random_meals(np.random.default_rng(seed), 14, np.array([0.5, 0.3, 0.2, 0.05]))
    ranked = rank_prey(meals, np.arange(14)[:, None] // 7 * np.ones(2, int))
    for row, (year, prey) in enumerate(zip(ranked.predators, ranked.prey, strict=True)):
        own = grams[7 * year : 7 * year + 7]
        for found, share in (
            (ranked.percent_weight, lambda g, prey=prey: 100 * g[..., prey].sum() / g.sum()),
            (ranked.percent_occurrence, lambda g, prey=prey: 100 * (g[..., prey] > 0).mean()),
        ):
            moves = np.array([share(np.delete(own, at, 0)) for at in range(7)]) - share(own)
            se = np.sqrt(6 / 7 * moves @ moves) if ranked.hauls_with_prey[row] > 2 else np.nan
            assert (found.value[row], found.se[row]) == pytest.approx((share(own), se), nan_ok=True)
    assert np.bincount(ranked.predators, ranked.percent_weight.value) == pytest.approx([100, 100])


def test_the_intervals_hold_the_truth():
    random, chances, held = np.random.default_rng(1), np.array([0.5, 0.3, 0.15, 0.08]), []
    for _ in range(300):
        ranked = rank_prey(random_meals(random, 40, chances, 1.3)[1], np.zeros((40, 2), int))
        truths = 100 * chances[ranked.prey] / chances.sum(), 100 * chances[ranked.prey]
        found = zip((ranked.percent_weight, ranked.percent_occurrence), truths, strict=True)
        held += list(np.transpose([(e.low <= true) & (true <= e.high) for e, true in found]))
    assert np.mean(held, axis=0) == pytest.approx([0.95, 0.95], abs=0.025)


def test_groups_spellings_legs_and_ties():
    table = stomachs(
        {"Pink shrimp": 2, "Shrimp, grey": 2, "Mantis shrimp": 1},
        {"Snow crab": 4, "Worm": 0},
        {"crab SNOW": 1},
        {},
        legs_only=["no", "no", "yes", "no"],
    )
    groups = pd.DataFrame(
        {
            "prey": ["shrimp", "Mantis shrimp", "Squid"],
            "group": ["Shrimps", "Stomatopods", "Squids"],
        }
    )
    result = run("diet", {"stomachs": table, "prey_groups": groups})
    found = result.tables["composition"][["rank", "prey", "percent_weight", "percent_occurrence"]]
    assert found.to_numpy().tolist() == [
        [1, "Shrimps", 40, 25],
        [1, "Snow crab", 40, 25],
        [3, "Snow crab, legs only", 10, 25],
        [3, "Stomatopods", 10, 25],
        [5, "Worm", 0, 25],
    ]
    assert "No prey in the sheets is called “Squid”" in " ".join(result.warnings)
    fed = run("diet", {"stomachs": table}, {"occurrence_base": "food"}).tables["composition"]
    assert fed.percent_occurrence[0] == pytest.approx(100 / 3)
    with pytest.raises(InputError, match="already in another group"):
        run("diet", {"stomachs": table, "prey_groups": groups.assign(prey="shrimp")})


def test_stomachs_without_food_give_no_diet():
    result = run("diet", {"stomachs": stomachs({}, {}, {}, haul=[1, 2, 3])})
    assert (result.verdict, len(result.tables["composition"])) == ("unsupported", 0)


@pytest.fixture(scope="module")
def three_crabs():
    names = {"stomachs": "stomachs", "prey_sizes": "sizes", "survey_sizes": "survey"}
    sheets = {n: example(f"simulated-three-crabs-{file}") for n, file in names.items()}
    return {name: table.query("year > 1981") for name, table in sheets.items()}


def test_each_of_several_prey_gets_what_it_would_alone(three_crabs):
    crabs = ["Snow crab", "Tanner crab"]
    both = run("diet", three_crabs, QUICK | {"prey": crabs, "separate": True})
    for prey in crabs:
        alone = run("diet", three_crabs, QUICK | {"prey": prey}).tables
        for name in ("diet", "groups", "steps", "haul_steps", "haul_sex_ratios", "temperatures"):
            own = both.tables[name].query("prey == @prey").reset_index(drop=True)
            pd.testing.assert_frame_equal(own, alone[name], check_like=True)
        assert f"held {prey}" in both.answer
    merged = run("diet", three_crabs, QUICK | {"prey": crabs})
    assert set(merged.tables["groups"].prey) == {"Snow crab + Tanner crab"}
    assert merged.values == both.values


def test_a_group_merges_spellings_of_one_among_several_as_far_as_consumption(three_crabs):
    sizes = three_crabs["prey_sizes"].replace({"Snow crab": "C. opilio"})
    groups = pd.DataFrame({"prey": ["opilio"], "group": ["Snow crab"]})
    chosen = {"prey": ["Snow crab", "Tanner crab"], "separate": True}
    sheets = {"prey_sizes": sizes, "prey_groups": groups}
    diet = run("diet", three_crabs | sheets, QUICK | chosen).tables
    assert list(diet["size_slopes"].n) == list(
        sizes.prey.value_counts()[["C. opilio", "Tanner crab"]]
    )
    rows = {"groups": diet["groups"].assign(biomass_t=1000)}
    eaten = run("consumption", rows | sheets, chosen).tables["groups"].set_index("prey")
    for name, measured, a, b in (
        ("Snow crab", "C. opilio", 0.000267, 3.097253),
        ("Tanner crab", "Tanner crab", 0.00027, 3.022134),
    ):
        widths = sizes.query("prey == @measured and year == 1984 and predator_length < 60").width
        assert eaten.mean_weight_g[name].iloc[0] == pytest.approx((a * widths**b).mean()), measured


def test_one_rare_prey_does_not_stop_the_others():
    contents = [{"crab": 1 + at % 3, "worm": 5} if at % 2 else {"worm": 1} for at in range(40)]
    table = stomachs(*contents, {"squid": 1}, haul=np.arange(41), predator_weight=900)
    result = run("diet", {"stomachs": table}, QUICK | {"prey": "crab,squid", "separate": True})
    assert result.verdict == "caution"
    assert "squid" not in result.answer
    assert result.warnings[0].startswith("squid: Of 41 stomachs from 41 hauls, the prey was in 1.")
    with pytest.raises(InputError, match="Did you mean “squid”"):
        run("diet", {"stomachs": table}, {"prey": "crab,sqid", "separate": True})


def test_the_slope_of_prey_size(three_crabs):
    row = run("diet", three_crabs).tables["size_slopes"].set_index("prey").loc["Tanner crab"]
    crabs = three_crabs["prey_sizes"].query("prey == 'Tanner crab'")
    haul = crabs.year * 100 + crabs.haul
    slope, intercept = np.polyfit(crabs.predator_length, crabs.width, 1)
    rests = (crabs[haul != each] for each in haul.unique())
    moves = np.array([np.polyfit(r.predator_length, r.width, 1)[0] for r in rests]) - slope
    df = len(moves) - 1
    high = slope + scipy.stats.t.ppf(0.975, df) * np.sqrt(df * np.mean(moves**2))
    assert (row.intercept, row.slope, row.slope_high) == pytest.approx((intercept, slope, high))


def test_a_script_that_names_the_haul_still_means_the_stomachs(cli):
    path = cli.file("trip,stomach,predator_length,prey,prey_weight\n1,1,40,crab,1\n2,1,45,worm,3\n")
    sizes = cli.file("width\n20\n", "sizes.csv")
    options = (f"--sheet=prey_sizes={sizes}", "--column=haul=trip", "--set=prey=crab")
    assert cli.rows("diet", "diet", path, *options)[0]["hauls"] == 2
