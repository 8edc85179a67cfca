"""Experiments simulated animal by animal, with none of the program's mathematics.

Run it to write the shipped examples again: python tests/support/simulation.py
"""

import csv
import itertools
from pathlib import Path

import numpy as np

# The lower left corners of squares 1 to 4, going clockwise from the top left.
CORNERS = np.array([(0, 1), (1, 1), (1, 0), (0, 0)])


def walk(random, start_square, released, survival, sigma, drift=(0, 0)):
    """How many survivors end in each of the four squares, and how many end outside the plot."""
    alive = random.binomial(released, survival)
    ends = (
        CORNERS[start_square] + random.random((alive, 2)) + random.normal(drift, sigma, (alive, 2))
    )
    counts = (np.floor(ends)[:, None, :] == CORNERS).all(axis=2).sum(axis=0)
    return counts, alive - counts.sum()


def field_plot(random, released, survival, sigma, home=0, drift=(0, 0)):
    """The home colour and the other colour by square, and the survivors that left the plot."""
    walks = [walk(random, square, released, survival, sigma, drift) for square in range(4)]
    others = sum(counts for square, (counts, _) in enumerate(walks) if square != home)
    return walks[home][0], others, sum(left for _, left in walks)


def square_rows(random, replicates=6):
    """The paper's design. Nights are deadlier and larger crabs move more; density does nothing."""
    design = itertools.product(
        range(replicates), ("J1–J2", "J3–J5"), (("low", 4), ("high", 16)), ("day", "night")
    )
    for number, (_, size, (density, released), time) in enumerate(design, 1):
        survival, sigma = (0.62 if time == "day" else 0.42), (0.35 if size == "J1–J2" else 0.55)
        home, colour = random.integers(4), random.choice(["red", "blue"])
        own, others, left = field_plot(random, released, survival, sigma, home)
        red, blue = (own, others) if colour == "red" else (others, own)
        row = {"plot": number, "released": released, "home_square": home + 1, "home_colour": colour}
        for square in range(4):
            row[f"red_{square + 1}"], row[f"blue_{square + 1}"] = red[square], blue[square]
            row[f"unmarked_{square + 1}"] = random.poisson(5.5 if size == "J1–J2" else 11.5)
        netted = random.binomial(left, 0.25 if size == "J1–J2" else 0.5)
        row["planktonic"] = netted if density == "high" else ""
        yield row | {"Size class": size, "Density": density, "Time of day": time}


def petersen_rows(random):
    for site, population, marked, caught in (
        ("North creek", 1200, 210, 180),
        ("South creek", 650, 140, 120),
        ("Jetty", 2400, 260, 240),
        ("Outer flat", 900, 90, 110),
    ):
        recaptured = random.hypergeometric(marked, population - marked, caught)
        yield {"sample": site, "marked": marked, "caught": caught, "recaptured": recaptured}


def schnabel_rows(random, population=600, visits=10):
    at_large = 0
    for _ in range(visits):
        caught = random.poisson(38)
        recaptured = random.hypergeometric(at_large, population - at_large, caught)
        at_large += caught - recaptured
        yield {"caught": caught, "recaptured": recaptured, "released": caught}


def write_rows(path, rows):
    rows = list(rows)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    return path


if __name__ == "__main__":
    folder = Path(__file__).parents[2] / "resources" / "examples"
    for name, rows in (
        ("square", square_rows),
        ("petersen", petersen_rows),
        ("schnabel", schnabel_rows),
    ):
        write_rows(folder / f"simulated-{name}.csv", rows(np.random.default_rng(2003)))
