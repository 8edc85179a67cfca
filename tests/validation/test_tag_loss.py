"""Tag loss against a plain likelihood, and as it is read from a log."""

import numpy as np
import pytest
from scipy import optimize

from support import tag_loss

pytestmark = pytest.mark.validation


def deviance(tags, rate, initial):
    kept = initial * np.exp(-rate * tags["days"] / 365.25)
    both = kept / (2 - kept)
    return -2 * np.log(np.where(tags["tags_left"] == 2, both, 1 - both)).sum()


@pytest.mark.parametrize("seed", range(3))
def test_the_fit_and_its_profile_limits_against_a_plain_likelihood(seed):
    tags = tag_loss.tags_left(np.random.default_rng(seed), 500, 0.3, 0.88)
    values = tag_loss.run_tags(tags).values

    def profile(rate):
        search = optimize.minimize_scalar(lambda k: deviance(tags, rate, k), bounds=(0.5, 1))
        return search.fun

    best = optimize.minimize_scalar(profile, bounds=(0.01, 1))
    assert values["shedding_rate"] == pytest.approx(best.x, abs=1e-4)
    for limit in ("shedding_rate_low", "shedding_rate_high"):
        assert profile(values[limit]) - best.fun == pytest.approx(3.841, abs=0.05)


def test_a_log_counts_each_animal_once_whichever_tag_it_kept():
    rows = [
        *(("2024-01-01", f"A{n}", f"B{n}") for n in range(4)),
        ("2024-01-01", "single", ""),
        *(
            ("2024-03-01", *tags)
            for tags in (("A0", "B0"), ("B1", "A1"), ("B2", ""), ("single", ""))
        ),
        ("2024-06-01", "A0", ""),
    ]
    log = dict(zip(("date", "tag", "second_tag"), zip(*rows, strict=True), strict=True))
    last, first = (tag_loss.run_log(log, recapture=own).values for own in ("last", "first"))
    assert (last["both"], last["one"], first["both"], first["one"]) == (1, 2, 2, 1)


def test_a_moult_that_costs_tags_is_told_apart_from_time():
    random = np.random.default_rng(1)
    steady, moulting = (
        tag_loss.run_tags(tag_loss.tags_left(random, 1500, 0.3, moult_loss=own)) for own in (0, 0.3)
    )
    assert steady.values["moult_p"] > 0.05
    assert (moulting.values["moult_p"] < 0.001, moulting.verdict) == (True, "caution")
    assert "Animals that had moulted had lost" in moulting.answer


def test_no_loss_has_an_upper_limit_and_no_pair_has_no_answer():
    none = tag_loss.run_tags({"tags_left": [2], "count": [50]})
    single = 1 - 0.025 ** (1 / 50)
    assert none.values["loss_high"] == pytest.approx(single / (2 - single))
    assert tag_loss.run_tags({"tags_left": [1], "count": [50]}).verdict == "unsupported"
