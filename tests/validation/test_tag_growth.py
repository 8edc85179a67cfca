"""Growth from tags: published values, plain implementations, and simulated animals."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from crabwise.core.common.dates import day_of_year
from crabwise.core.common.steps import finish
from crabwise.core.tagging.growth.increments import count_moults, largest_error
from crabwise.core.tagging.growth.moults import MoultModel
from crabwise.core.tagging.growth.pairs import SizePairs
from crabwise.core.tagging.growth.seasons import seasons_crossed
from support import growth, tagging_study
from support.growth import KING, SHORE, fit, rng

pytestmark = pytest.mark.validation
DFO = ("--read=code.sex.1=male", "--read=code.sex.3=female", "--column=size=WidthNotch")
YEARLY = ("increment_a", "increment_b", "increment_sd", "moult_l50", "moult_cv")


def rounded(values, **decimals):
    return [round(values[name], places) for name, places in decimals.items()]


def holds(result, **truth):
    """Within three standard errors, which are themselves small enough to mean something."""
    for name, true in truth.items():
        value, se = result.values[name], result.values[f"{name}_se"]
        assert abs(value - true) < 3 * se < 0.6 * abs(true), (name, value, se)


def model(crab):
    """Centred on 10 mm, where the coefficients' unit is 1 mm."""
    line = crab.a - 10 * crab.b, crab.b, np.log(crab.sd)
    if isinstance(crab, growth.Frequent):
        return MoultModel(np.array([[*line, np.log(crab.per_year(10)), crab.slope]]), 10, False)
    spread = crab.cv * crab.l50
    return MoultModel(np.array([[*line, (crab.l50 - 10) / spread, -1 / spread]]), 10, True)


def as_pairs(before, after, released=np.nan, recaptured=np.nan):
    arrays = np.broadcast_arrays(before, after, 1.0, released, recaptured, 1.0)
    return SizePairs(*(np.array(each, float) for each in arrays), np.arange(len(arrays[0])))


def test_the_agencys_matrix_from_its_parameters(public_data):
    published = pd.read_csv(public_data / "growth" / "tags_goldenking_published_matrix.csv")
    crab = growth.Yearly(23.41385226, 0.07567869, 3.65139666, 141.46937572, 0.08318156)
    matrix = model(crab).matrix(published.from_mid.to_numpy(float))[0]
    assert matrix.shape == (17, 17)
    assert matrix == pytest.approx(published.filter(like="to_").to_numpy(), abs=1e-6)


def test_golden_king_crabs_by_moults(cli, public_data):
    path = public_data / "growth" / "tags_goldenking.csv"
    result = cli.json("tag-growth", path)
    values = result["values"]
    assert (result["verdict"], values["animals"], values["size_class_mm"]) == ("ok", 1795, 5)
    assert rounded(values, increment_a=2, increment_a_se=2) == [24.07, 1.57]
    assert rounded(values, increment_b=4, increment_b_se=4) == [0.0800, 0.0121]
    assert rounded(values, increment_sd=3, increment_sd_se=3) == [3.631, 0.096]
    assert rounded(values, moult_l50=2, moult_l50_se=2) == [141.95, 0.54]
    assert rounded(values, moult_cv=4, log_likelihood=3) == [0.0669, -2695.965]
    matrix = pd.DataFrame(result["tables"]["matrix"])
    assert matrix["from"].tolist() == list(range(103, 184, 5))
    crab = growth.Yearly(*(values[name] for name in YEARLY))
    assert matrix.filter(like="to_").to_numpy() == pytest.approx(
        model(crab).matrix(matrix["from"].values)[0]
    )
    named = cli.json("tag-growth", f"--sheet=pairs={path}", "--set=size_class_mm=5")
    assert named["values"] == values


@pytest.mark.parametrize(
    ("name", "decimals", "expected"),
    [
        ("tags_goldenking", 4, [171.914, 1.777, 0.2601, 0.0140]),
        ("tags_abalone", 5, [173.968, 3.237, 0.26530, 0.01602]),
    ],
)
def test_fabens(cli, public_data, name, decimals, expected):
    result = cli.json("tag-growth", public_data / "growth" / f"{name}.csv", "--set=model=fabens")
    values = result["values"]
    assert rounded(values, l_infinity=3, l_infinity_se=3, k=decimals, k_se=decimals) == expected
    start, second = (row["size"] for row in result["tables"]["staircase"][:2])
    assert second - start == pytest.approx(
        (values["l_infinity"] - start) * (1 - np.exp(-values["k"]))
    )


def test_dungeness_crabs_that_moulted_once(cli, public_data):
    path, once = public_data / "growth" / "moult_dungeness.csv", "--set=model=increments"
    values = cli.json("tag-growth", path, once)["values"]
    assert rounded(values, intercept=4, intercept_se=4) == [25.8026, 0.7672]
    assert rounded(values, slope=5, slope_se=5, increment_b=5) == [0.91396, 0.00589, 0.08604]
    # Its column of calendar years is no time at liberty.
    assert "needs each animal's time at liberty" in cli.refusal("tag-growth", path)
    split = cli.json("tag-growth", path, once, "--by=source")
    assert split["answer"].startswith("Growth per moult at 135 mm was 14.1 mm")
    wild = cli.json("tag-growth", path, once, "--where=source=recapture")
    assert wild["values"] == split["groups"][1]["values"]
    assert wild["values"]["pairs"] == 111


@pytest.mark.parametrize("name", ["moults", "increments", "fabens"])
def test_green_crabs_that_never_moulted(cli, public_data, name):
    path = public_data / "traps" / "DFO_markrecapture.csv"
    result = cli.json("tag-growth", path, *DFO, f"--set=model={name}")
    values = result["values"]
    assert (result["verdict"], values["pairs"], values["unchanged"]) == ("unsupported", 88, 74)
    assert "No moult was seen" in result["answer"]
    assert values["increment_a"] is values["l_infinity"] is None
    (queried,) = (note for note in result["notes"] if note["name"] == "shrank")
    assert queried["level"] == "data"
    assert queried["text"].startswith("Tag 85 in row 1703 (−14 mm):")


def test_the_example_gives_back_its_truth_with_the_fishers_returns(cli):
    result = cli.json("tag-growth", "--example")
    assert result["verdict"] == "ok"
    assert [row["sex"] for row in result["tables"]["sexes"]] == ["all", "male", "female"]
    for name in YEARLY:
        truth = getattr(tagging_study, name.upper())
        assert result["values"][f"{name}_low"] < truth < result["values"][f"{name}_high"]
    own = cli.json("tag-growth", "--example", "--where=fate!=returned", "--set=model=fabens")
    assert own["values"]["pairs"] < result["values"]["pairs"]


@pytest.mark.parametrize("season", [60, 196, 349])
def test_yearly_moulters_and_their_season_are_recovered_from_a_log(season):
    crab = growth.Yearly(24, 0.08, 3, 140, 0.07, season)
    result = fit(growth.capture_log(rng(season), 700, crab))
    assert (result.verdict, result.values["moulting"]) == ("ok", "yearly")
    assert day_of_year(result.values["moult_season"]) == pytest.approx(season, abs=7)
    holds(result, increment_a=24, increment_b=0.08, moult_l50=140, moult_cv=0.07)
    # Two measuring errors are in it, but not the width of a class.
    holds(result, increment_sd=np.hypot(3, 0.5 * 2**0.5))


@pytest.mark.parametrize("is_log", [False, True])
def test_frequent_moulters_are_recovered(is_log):
    if is_log:
        columns = growth.capture_log(rng(), 700, SHORE, (25, 60), (10, 250), error=0.3)
    else:
        columns = growth.frequent_pairs(rng(), 1500)
    result = fit(columns, reference_size_mm=40)
    assert (result.verdict, result.values["moulting"]) == ("ok", "frequent")
    holds(result, increment_a=SHORE.a, increment_b=SHORE.b, increment_sd=np.hypot(1.1, 0.42))
    holds(result, moult_intercept=SHORE.intercept, moult_slope=SHORE.slope)
    holds(result, moults_per_year=SHORE.per_year(40))


def test_the_rate_of_moulting_is_statsmodels():
    import statsmodels.api as sm

    result = fit(growth.frequent_pairs(rng(), 300))
    rows = pd.DataFrame(result.table("pairs").records())
    family = sm.families.Binomial(sm.families.links.CLogLog())
    glm = sm.GLM(rows.moults > 0, sm.add_constant(rows.size_1), family, np.log(rows.days))
    theirs, names = glm.fit(method="newton"), ("moult_intercept", "moult_slope")
    assert [result.values[name] for name in names] == pytest.approx(
        theirs.params.tolist(), rel=1e-5
    )
    assert [result.values[f"{name}_se"] for name in names] == pytest.approx(
        theirs.bse.tolist(), rel=1e-3
    )


def test_moults_are_counted():
    random = rng()
    before, moults = random.uniform(25, 60, 600), random.choice(4, 600, p=[0.3, 0.25, 0.3, 0.15])
    after = before + random.normal(0, 0.4, 600)
    for done in range(3):
        after += (moults > done) * random.normal(5 + 0.12 * after, 1)
    pairs = as_pairs(before, after)
    assert largest_error(pairs) == pytest.approx(4 * 0.4, rel=0.15)
    assert (finish(count_moults(pairs, largest_error(pairs))) == moults).mean() > 0.99


@pytest.mark.parametrize(("crab", "start", "legal"), [(KING, 105, 140), (SHORE, 30, 65)])
def test_the_matrix_and_the_years_to_legal_size_are_those_of_grown_animals(crab, start, legal):
    random, step = rng(), 365.25 if crab is KING else 10
    years, after_one = [], [crab.grown(random, start, 0, 365.25) for _ in range(1500)]
    for _ in range(600):
        size, day = start, 0
        while size < legal:
            size, day = crab.grown(random, size, day, day + step), day + step
        years.append((day - (crab is SHORE) * step / 2) / 365.25)
    expected = model(crab).years_to_reach(start, legal)[0]
    assert expected == pytest.approx(np.mean(years), abs=3 * scipy.stats.sem(years))
    midpoints = start + np.arange(0.0, 180, 2)
    mean = model(crab).matrix(midpoints)[0, 0] @ midpoints
    assert mean == pytest.approx(np.mean(after_one), abs=3 * scipy.stats.sem(after_one))


def test_seasons_are_crossed_and_not_rounded():
    spans = [
        ("2020-10-01", "2021-05-01"),
        ("2020-03-20", "2021-02-20"),
        ("2020-03-14", "2021-03-15"),
    ]
    released, recaptured = np.array(spans, "M8[D]").astype(float).T
    assert seasons_crossed(as_pairs(100, 100, released, recaptured), "03-15").tolist() == [1, 0, 2]


def test_parts_of_years_without_dates_hold_a_season_by_chance():
    random = rng()
    before, start, days = (
        random.uniform(*ends, 1500) for ends in ((100, 165), (0, 365), (330, 900))
    )
    after = [KING.grown(random, *each) for each in zip(before, start, start + days, strict=True)]
    result = fit({"size_1": before, "size_2": after, "days": days.round()})
    holds(result, increment_a=KING.a, moult_l50=KING.l50, moult_cv=KING.cv)
    assert [note.kind.name for note in result.caveats] == ["seasons-unknown"]


@pytest.mark.parametrize(("name", "value"), [("moults", "increment"), ("fabens", "k")])
def test_animals_are_resampled_and_not_pairs(name, value):
    once = growth.yearly_pairs(rng(), 150) | {"tag": np.arange(1, 151)}
    repeated = {column: np.tile(cells, 4) for column, cells in once.items()}
    unlinked = repeated | {"tag": [""] * 600}
    single, same, others = (fit(each, model=name).values for each in (once, repeated, unlinked))
    widths = [each[f"{value}_high"] - each[f"{value}_low"] for each in (single, same, others)]
    assert widths[1] == pytest.approx(widths[0], rel=0.01)
    assert widths[2] == pytest.approx(widths[0] / 2, rel=0.15)
    assert same[f"{value}_se"] == pytest.approx(2 * others[f"{value}_se"], rel=0.2)
    assert (same["animals"], same["pairs"]) == (150, 600)


def test_one_newton_step_gives_the_interval_of_refitting():
    columns, random = growth.smooth_pairs(rng(), 150), rng(2)
    before, after, years = columns.values()

    def refit(rows):
        def gain(_, limit, k):
            return (limit - before[rows]) * (1 - np.exp(-k * years[rows]))

        return scipy.optimize.curve_fit(gain, rows, (after - before)[rows], (170, 0.3))[0]

    limits = np.quantile(
        [refit(random.integers(150, size=150)) for _ in range(600)], [0.025, 0.975], 0
    )
    values = fit(columns, model="fabens").values
    for name, (low, high) in zip(("l_infinity", "k"), limits.T, strict=True):
        ours = values[f"{name}_low"], values[f"{name}_high"]
        assert ours == pytest.approx((low, high), abs=0.1 * (high - low))
