import itertools
import os

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from crabwise.core import run
from crabwise.core.recapture import estimate_square
from crabwise.core.recapture.square.scores import RateScores
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.multiple_comparisons import compact_letters, step_down, studentized_range_p
from support import paper_route
from support.simulation import field_plot

pytestmark = pytest.mark.validation
COUNTS = ("stayed", "adjacent_1", "diagonal", "adjacent_2")


def compare(cli, path, **settings):
    return cli.json(
        "compare",
        path,
        *(part for item in settings.items() for part in ("--set", "{}={}".format(*item))),
    )


def by(rows, *keys):
    return {"–".join(sorted(row[key] for key in keys)): row for row in rows}


def test_published_analyses(cli, public_data):
    folder = public_data / "statistics"
    anova = by(
        compare(cli, folder / "QK_tartu_hg.csv", response="hg", factors="sex,stage")["tables"][
            "anova"
        ],
        "term",
    )
    assert [
        anova[term]["ss"] for term in ("stage", "sex", "sex × stage", "Residual")
    ] == pytest.approx([6.748, 4.768, 0.3938, 17.9362], abs=6e-4)
    assert anova["Residual"]["df"] == 126
    tables = compare(
        cli,
        folder / "QK_partridge.csv",
        response="longev",
        factors="treatment",
        covariates="thorax",
    )["tables"]
    assert [row["f"] for row in tables["anova"][:2]] == pytest.approx([119.2, 21.8], abs=0.05)
    assert by(tables["means"], "level")["virg8"]["adjusted_mean"] == pytest.approx(41.6, abs=0.05)
    tables = compare(cli, folder / "sweetpotato.csv", response="yield", factors="virus")["tables"]
    pairs = by(tables["comparisons"], "first", "second")
    assert [pairs[name]["p_snk"] for name in ("cc–fc", "cc–ff", "cc–oo", "ff–oo")] == pytest.approx(
        [0.0176, 0.0151, 0.0291, 0.8873], abs=6e-5
    )
    assert [row["snk"] for row in tables["means"]] == ["b", "a", "c", "c"]
    pairs = by(
        compare(cli, folder / "QK_medley.csv", response="diversity", factors="zinc")["tables"][
            "comparisons"
        ],
        "first",
        "second",
    )
    assert pairs["HIGH–LOW"]["p_tukey"] == pytest.approx(0.0117, abs=6e-5)


def unbalanced(random, count=150):
    frame = pd.DataFrame(
        {
            name: random.choice(list(levels), count)
            for name, levels in (("a", "pq"), ("b", "rst"), ("c", "uv"))
        }
    )
    frame["x"] = random.normal(50, 9, count)
    return frame.assign(y=(frame.a == "p") + 0.1 * frame.x + random.normal(size=count) + 5)


@pytest.mark.parametrize("sums", [1, 2, 3])
def test_every_type_of_sums_equals_statsmodels(sums):
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    frame = unbalanced(np.random.default_rng(sums))
    settings = {
        "response": "y",
        "factors": "a,b,c",
        "sums": sums,
        "transform": "log",
        "covariates": "x" * (sums > 1),
    }
    ours = run("compare", {"data": frame}, settings).tables["anova"].set_index("term")
    theirs = anova_lm(
        ols("np.log(y) ~ C(a, Sum) * C(b, Sum) * C(c, Sum)" + " + x" * (sums > 1), frame).fit(),
        typ=sums,
    )
    theirs.index = theirs.index.str.replace(r"C\((\w), Sum\)", r"\1", regex=True).str.replace(
        ":", " × "
    )
    np.testing.assert_allclose(
        ours[["df", "ss", "f", "p"]],
        theirs.loc[ours.index, ["df", "sum_sq", "F", "PR(>F)"]],
        rtol=1e-6,
    )


def test_levene_slopes_tukey_and_idle_covariates():
    frame = unbalanced(random := np.random.default_rng(7)).assign(noise=random.normal(size=150))
    tables = run("compare", {"data": frame}, {"response": "y", "factors": "b"}).tables
    groups = [frame.y[frame.b == level] for level in frame.b.unique()]
    assert tables["checks"]["p"].tolist() == pytest.approx(
        [stats.levene(*groups, center=c).pvalue for c in ("mean", "median")]
    )
    assert tables["comparisons"]["p_tukey"].tolist() == pytest.approx(
        stats.tukey_hsd(*groups).pvalue[np.triu_indices(3, 1)], abs=1e-6
    )
    result = run(
        "compare",
        {"data": frame},
        {"response": "y", "factors": "a", "covariates": "x,noise", "drop_covariates": "yes"},
    )
    assert result.tables["anova"]["term"].tolist() == ["x", "a", "Residual"]
    crossing = frame.assign(y=frame.y + 0.2 * frame.x * (frame.a == "p"))
    assert (
        "slopes that differ"
        in run(
            "compare", {"data": crossing}, {"response": "y", "factors": "a", "covariates": "x"}
        ).warnings[0]
    )


@pytest.mark.parametrize("degrees", [1, 3, 9, 40, 5000])
def test_the_studentized_range_equals_scipys(degrees):
    for q, means in itertools.product((0.3, 3, 7), (2, 8, 30)):
        assert studentized_range_p(q, [means], degrees)[0] == pytest.approx(
            stats.studentized_range.sf(q, means, degrees), abs=2e-5
        )


def test_means_share_a_letter_exactly_when_they_do_not_differ():
    random = np.random.default_rng(8)
    for _ in range(100):
        differs = np.triu(random.random((6, 6)) < 0.5, 1)
        found = compact_letters(differs)
        assert all(
            bool(set(found[a]) & set(found[b])) != differs[a, b]
            for a, b in itertools.combinations(range(6), 2)
        )
    assert not step_down(np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]], bool)).any()


def test_an_empty_cell_is_named_and_missing_values_are_dropped_by_name():
    frame = (
        unbalanced(np.random.default_rng(9))
        .query("not (a == 'p' and b == 's')")
        .reset_index(drop=True)
    )
    frame.loc[4, "y"] = None
    result = run("compare", {"data": frame}, {"response": "y", "factors": "a,b,c"})
    assert "no rows for “p, s”" in result.warnings[0]
    assert result.warnings[-1].startswith("Row 5: Dropped")
    assert result.tables["anova"]["term"].tolist() == ["a", "b", "c", "a × c", "b × c", "Residual"]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("a,b\nx,1\n", [], "Choose the response"),
        ("a,b\nx,1\n", ["response=b"], "Choose the factors"),
        ("group,value\nx,1\nx,2\n", [], "two groups or more"),
        ("group,value\nx,1\ny,2\n", [], "needs more rows"),
        ("group,value\nx,1\nx,0\ny,2\n", ["transform=log"], "Row 3, value"),
        ("group,value,z\nx,1,1\nx,3,1\ny,2,2\ny,5,2\n", ["covariates=z"], "only repeat each other"),
    ],
)
def test_what_cannot_be_compared_says_why(cli, text, options, words):
    assert words in cli.refusal(
        "compare", cli.file(text), *(part for option in options for part in ("--set", option))
    )


def experiment(random, mortality, emigration, variation, by_density=0.0):
    """The paper's 48 plots. Night is deadlier, and `variation` is the plots' SD in logits."""
    rows = []
    for size, released, time, _ in itertools.product("SL", (4, 16), (0, 1), range(6)):
        shift = (0.5 * time + by_density * (released == 16), 0)
        M, e = special.expit(
            special.logit([mortality, emigration]) + shift + random.normal(0, variation, 2)
        )
        home, others, _ = field_plot(random, released, 1 - M, paper_route.sigma_for(min(e, 0.99)))
        own = estimate_square(released, *home, others.sum())
        counts = {
            "released": released,
            **dict(zip(COUNTS, home, strict=True)),
            "others": others.sum(),
        }
        rows.append(
            {
                **counts,
                "mortality": 1 - own.survival,
                "emigration": own.emigration,
                "size": size,
                "density": released,
                "time": time,
            }
        )
    return rows


def density_effects(rows, **settings):
    result = run(
        "compare",
        {"data": rows},
        {"response": "mortality,emigration", "factors": "size,density,time", **settings},
    )
    anova = (
        result.tables["anova"]
        .query("term in ('density', 'size × density')")
        .sort_values("term", kind="stable")
    )
    return (anova["p"] <= 0.05).to_numpy(), result


@pytest.mark.parametrize("variation", [0, 0.8])
@pytest.mark.parametrize("truth", [(0.15, 0.15), (0.6, 0.75)])
def test_the_default_invents_no_density_effect(truth, variation, monkeypatch):
    """CRABWISE_EXPERIMENTS sets how many are simulated."""
    random, count = np.random.default_rng(10), int(os.environ.get("CRABWISE_EXPERIMENTS", 80))
    experiments = [experiment(random, *truth, variation) for _ in range(count)]
    whole = density_effects(experiments[0])[1]
    # Most of a run goes on each group's posterior mean, on which no p depends.
    monkeypatch.setattr(RateScores, "estimate_group", lambda *_: Estimate(0.5, np.nan, 0.4, 0.6))
    assert density_effects(experiments[0])[1].tables["anova"].equals(whole.tables["anova"])
    pooled = np.mean([density_effects(rows)[0] for rows in experiments], axis=0)
    per_plot = np.mean(
        [
            density_effects(rows, estimates="means")[0]
            for rows in experiments[: min(count // 2, 200)]
        ],
        axis=0,
    )
    print(f"false positives at {truth}, SD {variation}: pooled {pooled}, per plot {per_plot}")
    assert pooled.max() <= 0.05 + 2.8 * (0.05 * 0.95 / count) ** 0.5
    assert per_plot.max() > 0.2


def test_the_default_finds_a_real_effect_and_plots_it_without_shrinking():
    random = np.random.default_rng(11)
    found, results = zip(
        *(density_effects(experiment(random, 0.2, 0.3, 0.3, by_density=1.5)) for _ in range(30)),
        strict=True,
    )
    assert np.mean(found, axis=0)[0] > 0.8
    means = [
        r.tables["means"].query("response == 'mortality' and term == 'density'")["mean"]
        for r in results
    ]
    assert np.mean(means, axis=0) == pytest.approx([0.25, 0.585], abs=0.04)


def test_the_papers_own_test_names_its_estimate_and_dropped_plots_and_warns():
    rows = experiment(np.random.default_rng(12), 0.5, 0.6, 0)
    result = density_effects(rows, estimates="peaks")[1]
    dropped = [n for n, row in enumerate(rows, 1) if not sum(row[name] for name in COUNTS)]
    words = " ".join(result.warnings)
    assert "the peak of the paper's grid" in words
    assert "number released differs" in words
    assert all(f"Row {n}" in words for n in dropped)
    assert (
        result.tables["anova"].query("term == 'Residual'")["df"].tolist() == [40 - len(dropped)] * 2
    )
    everything = result.tables["dominance"].iloc[0]
    more = sum(row["mortality"] > row["emigration"] for row in rows)
    assert everything[["p", "p_greater"]].tolist() == pytest.approx(
        [stats.binomtest(more, 48, alternative=a).pvalue for a in ("two-sided", "greater")]
    )
