"""Live recaptures as a textbook has them: a forward recursion, and scipy's BFGS without a gradient.

Histories have shape (animals, occasions), with 0 for missed and 1, 2, … for the site of a capture.
"""

import numpy as np
from scipy import optimize


def minus_log_likelihood(seen, frequency, survival, capture, moves=None):
    """Rates broadcast to (animals, gaps, sites), and `moves` is (from, to)."""
    (animals, occasions), sites = seen.shape, seen.max()
    survival, capture = (
        np.broadcast_to(own, (animals, occasions - 1, sites)) for own in (survival, capture)
    )
    rows, first = np.arange(animals), (seen > 0).argmax(axis=1)
    last = occasions - 1 - (seen > 0)[:, ::-1].argmax(axis=1)
    weights, total = np.eye(sites + 1)[seen[rows, first] - 1], np.zeros(animals)
    for gap in range(occasions - 1):
        transition = np.zeros((animals, sites + 1, sites + 1))
        transition[:, :-1, :-1] = survival[:, gap, :, None] * (1 if moves is None else moves)
        transition[:, :-1, -1], transition[:, -1, -1] = 1 - survival[:, gap], 1
        emission = np.zeros((animals, sites + 1, sites + 1))
        emission[:, 0, :-1], emission[:, 0, -1] = 1 - capture[:, gap], 1
        emission[:, 1:, :-1] = capture[:, gap, None] * np.eye(sites)
        after = np.einsum("ai,aij->aj", weights, transition) * emission[rows, seen[:, gap + 1]]
        is_followed, scale = (gap >= first) & ((frequency > 0) | (gap < last)), after.sum(axis=1)
        weights[is_followed] = after[is_followed] / scale[is_followed, None]
        total[is_followed] += np.log(scale[is_followed])
    return -abs(frequency) @ total


def multinomial_moves(coefficients, sites):
    odds = np.ones((sites, sites))
    odds[~np.eye(sites, dtype=bool)] = np.exp(coefficients)
    return odds / odds.sum(axis=1, keepdims=True)


def fit(objective, size):
    """The coefficients, their standard errors, and −2 lnL."""
    best = optimize.minimize(objective, np.zeros(size), method="BFGS")
    steps, hessian = 1e-3 * np.eye(size), np.zeros((size, size))
    for i, j in zip(*np.triu_indices(size), strict=True):
        corners = [
            objective(best.x + a * steps[i] + b * steps[j]) for a in (1, -1) for b in (1, -1)
        ]
        hessian[i, j] = hessian[j, i] = np.dot(corners, [1, -1, -1, 1]) / 4e-6
    return best.x, np.sqrt(np.diag(np.linalg.inv(hessian))), 2 * best.fun
