"""Simulated counts of settlers, and the settlement model as plain loops."""

import math

import numpy as np
import scipy.integrate

# Table 1 of Donahue (2006): each pulse's intercept, slope and curvature in centred density.
PULSES = {"May": (6.91, 0.146, -0.0000161), "June": (24.4, 0.377, -0.00223)}


def count_rows(random):
    treatments = [
        *[(0, "yes")] * 7,
        *((adults, "no") for adults in (0, 5, 30, 60) for _ in range(8)),
    ]
    for pulse, (intercept, slope, curvature) in PULSES.items():
        for adults, control in treatments:
            colonisers = random.poisson(random.gamma(1.8, 10))
            centred = adults + colonisers - 42
            mean = intercept + slope * centred + curvature * centred**2
            settlers = random.poisson(random.gamma(mean / 2, 2))
            yield {
                "adults": adults,
                "settlers": settlers,
                "pulse": pulse,
                "colonisers": colonisers,
                "control": control,
            }


def fitness(life, adults, settlers, kappa, predators=1):
    """Survival × size³, straight from the equations."""
    final = max(
        (kappa - life.gamma * (adults + life.settler_weight * settlers)) / life.delta, life.l0
    )

    def size(day):
        return life.l0 + (final - life.l0) * (1 - math.exp(-life.delta * day))

    def attack(day):
        shelter = math.exp(-life.beta_ratio * adults / settlers)
        return predators * (
            life.a_adult + life.a_settler * shelter * math.exp(-life.beta_length * size(day))
        )

    return math.exp(-scipy.integrate.quad(attack, 0, life.days)[0]) * size(life.days) ** 3


def one_by_one(worth_of, patches, settlers, choose):
    """`worth_of(patch, settlers)` is a fitness, and `choose(worths, settler)` a patch."""
    counts = [0] * patches
    for settler in range(settlers):
        counts[choose([worth_of(at, counts[at] + 1) for at in range(patches)], settler)] += 1
    return counts


def numpy_loop(life, patches, settlers):
    """Every patch's fitness for each settler of each replicate."""
    counts = np.zeros(patches.adults.shape)
    for own, adults, kappa in zip(counts, patches.adults, patches.kappa, strict=True):
        for _ in range(settlers):
            own[life.log_fitness(adults, own + 1, kappa).argmax()] += 1
    return counts
