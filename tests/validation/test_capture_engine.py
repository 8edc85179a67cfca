"""The hidden Markov engine: its gradients, its likelihoods, and the studies that it simulates."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit

from crabwise.core.common.steps import finish
from crabwise.core.recapture.families.closed import Closed
from crabwise.core.recapture.families.live_recaptures import LiveRecaptures
from crabwise.core.recapture.families.popan import Popan
from crabwise.core.recapture.families.robust import Robust
from crabwise.core.recapture.families.tag_returns import TagReturns
from crabwise.core.recapture.models.encounters import UNKNOWN, Encounters
from crabwise.core.recapture.models.fitting import fit_model, start_points
from crabwise.core.recapture.models.likelihood import Likelihood
from crabwise.core.recapture.models.terms import Model
from crabwise.core.stats.design import Covariate, Factor
from support import capture_models, plain_models
from support.simulation import histories

pytestmark = pytest.mark.validation
OCCASIONS, SESSIONS = 6, np.array([0, 0, 1, 1, 2, 2])
TIMED = (".", "t", "T", "g", "g*t", "g+t", "heat", "g*heat")
ANY = (*TIMED, "size", "size*g", "size+t")
# For each family: how it is made, its number of sites, and the formulas of each rate.
FAMILIES = {
    "cjs": (LiveRecaptures, 1, {"phi": (*ANY, "transient*g"), "p": (*ANY, "behaviour+t")}),
    "multistate": (
        LiveRecaptures,
        3,
        {"phi": (*ANY, "state+transient"), "p": (*ANY, "state*t", "behaviour"), "psi": ANY},
    ),
    "closed": (Closed, 1, {"p": (*ANY, "behaviour+size", "mixture", "mixture+t+behaviour")}),
    "popan": (Popan, 1, {"phi": TIMED, "p": TIMED, "b": TIMED}),
    "robust": (
        Robust,
        1,
        {
            "S": (*ANY, "transient"),
            "p": (*ANY, "session+behaviour"),
            "gamma": (".", "state", "state+size", "session"),
        },
    ),
    "brownie": (TagReturns, 1, {"S": (*ANY, "transient"), "f": ANY}),
    "rates": (lambda data: TagReturns(data, 0.4), 1, {"F": (*ANY, "transient+t"), "M": ANY}),
}


def as_model(**texts):
    terms = {rate: [own for own in text.split("+") if own != "."] for rate, text in texts.items()}
    return Model("", {r: tuple(tuple(t.split("*")) for t in own) for r, own in terms.items()})


def random_study(random, name, animals=30):
    """With unequal gaps, animals that were kept, and a site that was once not visited."""
    sites, is_returns = FAMILIES[name][1], name in ("brownie", "rates")
    seen = random.integers(1, sites + 1, (animals, OCCASIONS), np.int8)
    seen *= random.random(seen.shape) < 0.4
    seen[np.arange(animals), random.integers(OCCASIONS - 1, size=animals)] = 1
    visited, gaps = np.ones((OCCASIONS, sites), bool), random.uniform(0.3, 2.5, OCCASIONS - 1)
    if sites > 1:
        visited[3, 2], seen[seen[:, 3] == 3, 3] = False, 0
    if is_returns:
        seen *= seen.cumsum(axis=1) <= 2
    traits = {"g": Factor(("a", "b"), np.arange(animals) % 2, "treatment")}
    if name != "popan":
        traits["size"] = Covariate(random.normal(80, 10, animals), 80.0, 10.0)
    return Encounters(
        seen,
        random.choice([1.0, 1, 3, 1 if is_returns else -2], animals),
        gaps * np.diff(SESSIONS) if name == "robust" else gaps,
        traits,
        {"heat": Covariate(random.normal(size=OCCASIONS), 0.0, 1.0)},
        visited,
        SESSIONS if name == "robust" else None,
    )


@pytest.mark.parametrize("name", FAMILIES)
@settings(max_examples=25)
@given(st.integers(0, 2**32), st.data())
def test_the_exact_gradient_is_the_numerical_one(name, seed, data):
    random, (make, _, choices) = np.random.default_rng(seed), FAMILIES[name]
    model = as_model(**{rate: data.draw(st.sampled_from(own)) for rate, own in choices.items()})
    likelihood = Likelihood(make(random_study(random, name)), model)
    point = start_points(likelihood)[0] + random.uniform(-0.1, 0.1, likelihood.size)
    if name == "brownie":
        # Survival and a return must leave room for a death.
        point = likelihood.to_points(np.minimum(likelihood.coefficients(point[None])[0], 0.05))[0]
    steps = 1e-5 * np.eye(likelihood.size)
    above, below = (finish(likelihood.evaluate(point + own)).value for own in (steps, -steps))
    for with_outer in (False, True):
        exact = finish(likelihood.evaluate(point[None], with_outer)).gradient[0]
        assert exact == pytest.approx((above - below) / 2e-5, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("name", ["cjs", "multistate", "closed", "robust"])
def test_the_chances_of_all_possible_histories_sum_to_one(name):
    make, sites, _ = FAMILIES[name]
    count = 4 if sites > 1 else OCCASIONS
    seen = np.array(list(product(range(sites + 1), repeat=count)), np.int8)
    starts = {"closed": seen.any(axis=1), "robust": seen[:, :2].any(axis=1)}
    seen = seen[starts.get(name, seen[:, 0] == 1)]
    gaps = np.linspace(0.5, 2, count - 1) * (np.diff(SESSIONS) if name == "robust" else 1)
    model = {
        "closed": as_model(p="mixture+behaviour"),
        "robust": as_model(S="transient", p="t+behaviour", gamma="state"),
    }.get(name, as_model(phi="transient+t", p="behaviour+T"))
    total, visited = 0, np.ones((count, sites), bool)
    for history in seen:
        session = SESSIONS if name == "robust" else None
        data = Encounters(history[None], np.ones(1), gaps, visited=visited, session=session)
        likelihood = Likelihood(make(data), model)
        point = np.sin(np.arange(1.0, likelihood.size + 1))[None]
        total += np.exp(finish(likelihood.evaluate(point)).value[0])
    assert total == pytest.approx(1)


def test_moves_with_a_covariate_unequal_gaps_and_losses_against_a_plain_recursion():
    random, gaps = np.random.default_rng(4), np.array([1, 2.5, 0.5, 1])
    seen = random.integers(1, 3, (150, 5), np.int8)
    alive = capture_models.follow(random, random.integers(3, size=150), 0.8**gaps)
    seen = (seen * (alive & (random.random(seen.shape) < 0.6))).astype(np.int8)
    seen = seen[seen.any(axis=1)]
    frequency, size = random.choice([1.0, 2, -1], len(seen)), random.normal(size=len(seen))

    def objective(b):
        survival = expit(b[0] + b[1] * size)[:, None, None] ** gaps[:, None]
        moves = plain_models.multinomial_moves(b[3:], 2)
        return plain_models.minus_log_likelihood(seen, frequency, survival, expit(b[2]), moves)

    traits, visited = {"size": Covariate(size, 0.3, 2.0)}, np.ones((5, 2), bool)
    family = LiveRecaptures(Encounters(seen, frequency, gaps, traits, visited=visited))
    fit = finish(fit_model(Likelihood(family, as_model(phi="size", p="."))))
    coefficients, errors, deviance = plain_models.fit(objective, 5)
    assert -2 * fit.log_likelihood == pytest.approx(deviance, abs=1e-6)
    assert fit.coefficients == pytest.approx(coefficients, abs=1e-4)
    assert fit.standard_errors == pytest.approx(errors, rel=1e-3)


def test_two_hundred_occasions_do_not_underflow():
    random = np.random.default_rng(1)
    seen = (random.integers(1, 13, (40, 200)) * (random.random((40, 200)) < 0.9)).astype(np.int8)
    seen[:, [0, -1]], visited = 1, np.ones((200, 12), bool)
    traits = {"size": Covariate(np.arange(40.0), 20.0, 10.0)}
    family = LiveRecaptures(Encounters(seen, np.ones(40), np.ones(199), traits, visited=visited))
    likelihood = Likelihood(family, as_model(phi="size", p="."))
    # Survival and capture are a half, and each of the twelve moves is as likely.
    point = likelihood.to_points(np.zeros((likelihood.size, 1)))
    expected = 2 * 199 * 40 * np.log(0.5) - (seen[:, 1:] > 0).sum() * np.log(12)
    assert expected / 40 < np.log(1e-300)
    assert finish(likelihood.evaluate(point)).value[0] == pytest.approx(expected)


def test_an_occasion_that_was_not_sampled_is_as_good_as_a_longer_gap():
    seen = histories(np.random.default_rng(2), 200, [0.7] * 5, 0.5).astype(np.int8)
    seen[:, 2] = UNKNOWN
    seen = seen[(seen > 0).any(axis=1)]
    dotted, joined = (
        finish(fit_model(Likelihood(LiveRecaptures(data), as_model(phi=".", p="."))))
        for data in (
            Encounters(seen, np.ones(len(seen)), np.ones(5)),
            Encounters(np.delete(seen, 2, axis=1), np.ones(len(seen)), np.array([1.0, 2, 1, 1])),
        )
    )
    assert dotted.coefficients == pytest.approx(joined.coefficients, abs=1e-6)
