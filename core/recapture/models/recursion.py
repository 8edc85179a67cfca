"""The forward and backward recursions of a hidden Markov chain (Zucchini and others 2016, ch. 4).

Arrays end in two axes, (points, rows): the sets of coefficients that are tried at once, and the
histories. Either may have length 1 where it makes no difference.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, Ints

_LEAST = 1e-100


class Chain(NamedTuple):
    # The weight of each hidden state on a row's first occasion: (states, …).
    initial: Floats
    # From each state to each state: (occasions − 1, states, states, …), or one for all the gaps.
    transitions: Floats
    # The chance, in each state, of what was recorded: (occasions, states, …), with no axis short.
    emissions: Floats


@dataclass(frozen=True, eq=False)
class Recursion:
    """lnP of each history, and what its derivatives are made of: (occasions, states, …)."""

    log_chance: Floats
    # ∂lnP/∂transitions[t, i, j] = forward[t, i]·ahead[t + 1, j], and ∂lnP/∂initial = ahead[first].
    forward: Floats
    ahead: Floats
    # ∂lnP/∂emissions.
    d_emissions: Floats


def log_chances(chain: Chain, first: Ints) -> Floats:
    """lnP of each history, without its derivatives. One that is impossible gets next to none."""
    with np.errstate(over="ignore", invalid="ignore"):
        scale = _run_forward(chain, first)[2]
    is_possible = (scale > _LEAST).all(axis=(0, 1))
    logs: Floats = np.log(scale).sum(axis=(0, 1))
    logs[~is_possible] = np.log(_LEAST) * len(scale)
    return logs


def run_chain(chain: Chain, first: Ints) -> Recursion:
    """`first` is the occasion on which each row starts, and must not fall from row to row."""
    _, transitions, emissions = chain
    predicted, forward, scale, started = _run_forward(chain, first)
    ahead, behind = np.zeros(emissions.shape), np.ones(emissions.shape[1:])
    earliest, is_timed = int(first[0]), len(transitions) > 1
    for at in range(len(emissions) - 1, earliest - 1, -1):
        old, now = started[at], started[at + 1]
        behind /= scale[at, ..., :now]
        predicted[at, ..., :now] *= behind
        np.multiply(behind, emissions[at, ..., :now], out=ahead[at, ..., :now])
        if old:
            moves, later = transitions[(at - 1) * is_timed, ..., :old], ahead[at, ..., :old]
            behind = np.einsum("ijpr,jpr->ipr", moves, later)
    return Recursion(np.log(scale[earliest:, 0]).sum(axis=0), forward, ahead, predicted)


def _run_forward(chain: Chain, first: Ints) -> tuple[Floats, Floats, Floats, list[int]]:
    """The weights before and after each record, their sums, and the rows started by each step.

    The weights are rescaled to sum to 1 at every step, so that long histories do not underflow.
    """
    initial, transitions, emissions = chain
    count, is_timed = len(emissions), len(transitions) > 1
    started = [0, *first.searchsorted(np.arange(count), "right").tolist()]
    predicted, forward = np.zeros((2, *emissions.shape))
    scale = np.ones((count, 1, *emissions.shape[2:]))
    if initial.shape[-1] == 1:
        initial = np.broadcast_to(initial, emissions.shape[1:])
    for at in range(int(first[0]), count):
        old, now = started[at], started[at + 1]
        if old:
            last, moves = forward[at - 1, ..., :old], transitions[(at - 1) * is_timed, ..., :old]
            np.einsum("ipr,ijpr->jpr", last, moves, out=predicted[at, ..., :old])
        predicted[at, ..., old:now] = initial[..., old:now]
        weights, total = forward[at, ..., :now], scale[at, 0, :, :now]
        np.multiply(predicted[at, ..., :now], emissions[at, ..., :now], out=weights)
        np.maximum(np.add.reduce(weights), _LEAST, out=total)
        weights /= total
    return predicted, forward, scale, started
