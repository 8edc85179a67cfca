"""The forward and backward recursions of a hidden Markov chain (Zucchini and others 2016, ch. 4).

Arrays end in two axes, (points, rows): the sets of coefficients that are tried at once, and the
histories. Either may have length 1 where it makes no difference.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crabwise.core.common.arrays import Floats, Ints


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


def run_chain(chain: Chain, first: Ints) -> Recursion:
    """`first` is the occasion on which each row starts, and must not fall from row to row.

    The weights are rescaled to sum to 1 at every step, so that long histories do not underflow.
    """
    initial, transitions, emissions = chain
    count, earliest = len(emissions), int(first[0])
    # Only the rows that have started take part in a step.
    started = [0, *first.searchsorted(np.arange(count), "right").tolist()]
    predicted, forward, ahead = np.zeros((3, *emissions.shape))
    scale = np.ones((count, 1, *emissions.shape[2:]))
    if initial.shape[-1] == 1:
        initial = np.broadcast_to(initial, emissions.shape[1:])
    is_timed = len(transitions) > 1
    for at in range(earliest, count):
        old, now = started[at], started[at + 1]
        if old:
            last, moves = forward[at - 1, ..., :old], transitions[(at - 1) * is_timed, ..., :old]
            np.einsum("ipr,ijpr->jpr", last, moves, out=predicted[at, ..., :old])
        predicted[at, ..., old:now] = initial[..., old:now]
        weights, total = forward[at, ..., :now], scale[at, 0, :, :now]
        np.multiply(predicted[at, ..., :now], emissions[at, ..., :now], out=weights)
        np.add.reduce(weights, axis=0, out=total, initial=1e-100)
        weights /= total
    behind = np.ones(emissions.shape[1:])
    for at in range(count - 1, earliest - 1, -1):
        old, now = started[at], started[at + 1]
        behind /= scale[at, ..., :now]
        predicted[at, ..., :now] *= behind
        np.multiply(behind, emissions[at, ..., :now], out=ahead[at, ..., :now])
        if old:
            moves, later = transitions[(at - 1) * is_timed, ..., :old], ahead[at, ..., :old]
            behind = np.einsum("ijpr,jpr->ipr", moves, later)
    return Recursion(np.log(scale[earliest:, 0]).sum(axis=0), forward, ahead, predicted)
