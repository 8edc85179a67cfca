"""The square method as its paper computes it: fourfold integrals, and sums over every outcome."""

import itertools
import math

import numpy as np
from scipy.optimize import brentq

SURVIVAL, EMIGRATION = np.linspace(0, 1, 41), np.linspace(0, 0.99, 51)


def fourfold_integral(sigma, east, north, nodes=24):
    """From a uniform start in the unit square to the square whose corner is (east, north)."""
    points, weights = np.polynomial.legendre.leggauss(nodes)
    x, y, to_x, to_y = np.ix_(*[(points + 1) / 2] * 4)
    weight = math.prod(np.ix_(*[weights / 2] * 4))
    distance = (to_x + east - x) ** 2 + (to_y + north - y) ** 2
    return (weight * np.exp(-distance / (2 * sigma**2))).sum() / (2 * math.pi * sigma**2)


def movement_table():
    """R, A and X at each ε of the grid, interpolated between integrals over a range of σ."""
    sigmas = np.geomspace(0.04, 4.2, 51)
    table = [[fourfold_integral(s, *to) for to in ((0, 0), (1, 0), (1, 1))] for s in sigmas]
    R, A, X = np.array([[1, 0, 0], *table]).T
    return 1 - EMIGRATION, np.interp(EMIGRATION, 1 - R, A), np.interp(EMIGRATION, 1 - R, X)


def likelihood(movement, released, home, others):
    """Equations 5 to 7, on the whole grid at once."""
    R, A, X = (SURVIVAL * chance[:, None] for chance in movement)

    def multinomial(n, j, k, l):  # noqa: E741
        lost = released - n - j - k - l
        ways = math.factorial(released) / math.prod(map(math.factorial, (n, j, k, l, lost)))
        return ways * R**n * A**j * X**k * A**l * np.maximum(1 - R - 2 * A - X, 0) ** lost

    def splits(total, parts):
        for first in itertools.product(range(min(total, released) + 1), repeat=parts - 1):
            if 0 <= total - sum(first) <= released:
                yield *first, total - sum(first)

    anywhere = [
        sum(multinomial(*s) for s in splits(m, 4)) for m in range(min(others, released) + 1)
    ]
    return multinomial(*home) * sum(
        anywhere[a] * anywhere[b] * anywhere[c] for a, b, c in splits(others, 3)
    )


def peak(movement, released, home, others):
    row, column = divmod(likelihood(movement, released, home, others).argmax(), len(SURVIVAL))
    return SURVIVAL[column], EMIGRATION[row]


def chances(sigma):
    """R, A and X from the formula as it is written, one number at a time."""

    def H(d):
        z = d / sigma
        return d * (1 + math.erf(z / math.sqrt(2))) / 2 + sigma * math.exp(-z * z / 2) / math.sqrt(
            2 * math.pi
        )

    c0, c1 = (H(k + 1) - 2 * H(k) + H(k - 1) for k in (0, 1))
    return c0 * c0, c0 * c1, c1 * c1


def sigma_for(emigration):
    return brentq(lambda sigma: 1 - chances(sigma)[0] - emigration, 1e-10, 50, xtol=1e-14)
