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


def with_covariates(rows, random):
    """What the paper also measured in each plot. Here they affect nothing."""
    for row in rows:
        yield row | {"Shoots (per core)": random.poisson(22), "Predators": random.poisson(4)}


def depletion_rows(random, population=900):
    for effort in random.integers(30, 50, 9):
        catch = random.binomial(population, 1 - np.exp(-0.003 * effort))
        population -= catch
        yield {"catch": catch, "effort": effort}


def compare_rows(random):
    design = itertools.product(
        (("seagrass", 0), ("marsh", -0.4), ("sand", -1.3)), (("low", 0), ("high", -0.7)), range(8)
    )
    for (habitat, by_habitat), (density, by_density), _ in design:
        width = round(random.normal(12, 1.5), 1)
        growth = 1.5 + 0.25 * width + by_habitat + by_density + random.normal(0, 0.6)
        yield {
            "Habitat": habitat,
            "Density": density,
            "Starting width (mm)": width,
            "Growth (mm)": round(growth, 1),
        }


def histories(random, animals, survival, capture):
    """Who was caught when. `survival` has a chance for each interval; animals arrive throughout."""
    arrival, count = random.integers(len(survival), size=animals), len(survival) + 1
    alive, caught = np.zeros(animals, bool), np.zeros((animals, count), bool)
    for at in range(count):
        alive |= arrival == at
        caught[:, at] = alive & (random.random(animals) < capture)
        alive &= random.random(animals) < (survival[at] if at < count - 1 else 0)
    return caught


def season(random):
    """A capture log and its effort: seven trips of two nights, with ten traps at two sites."""
    days = np.datetime64("2024-04-02") + np.array([0, 28, 63, 91, 119, 154, 182])
    hauls = [
        (day + night, "Creek" if trap < 7 else "Jetty", f"T{trap}")
        for day in days
        for night in (0, 1)
        for trap in range(1, 11)
    ]
    log, crabs, tags = [], [], itertools.count(1)
    for trip, months in enumerate(np.diff(days, prepend=days[0]).astype(int) / 30.4375):
        crabs = [
            c for c in crabs if random.random() < (0.72 if c["sex"] == "M" else 0.85) ** months
        ]
        for crab in crabs:
            crab["size"] *= 1.14 if random.random() < 0.08 else 1
        for sex in random.choice(["M", "F"], 30 if trip else 140, p=[0.6, 0.4]):
            crabs.append(
                {"sex": sex, "size": random.normal(140 if sex == "M" else 128, 15), "tag": ""}
            )
        for crab in [c for c in crabs if random.random() < 0.4]:
            crab["tag"] = crab["tag"] or f"Y{next(tags):04}"
            shares = np.tile([2] * 6 + [1] * 4, 2) / 32
            date, site, trap = hauls[20 * trip + random.choice(20, p=shares)]
            fate = "dead" if random.random() < 0.02 else "released"
            size = round(crab["size"] + random.normal(0, 0.6))
            log.append(
                {
                    "date": date,
                    "site": site,
                    "trap": trap,
                    "tag": crab["tag"],
                    "sex": crab["sex"],
                    "size": size,
                    "fate": fate,
                }
            )
            crabs = [c for c in crabs if c is not crab or fate == "released"]
    effort = [{"date": date, "site": site, "trap": trap, "nights": 1} for date, site, trap in hauls]
    return sorted(log, key=lambda row: (row["date"], len(row["trap"]), row["trap"])), effort


def write_rows(path, rows):
    rows = list(rows)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    return path


if __name__ == "__main__":
    import capture_models
    import fished_population
    import sea
    import settlement
    import stomachs
    import tagging_study
    import three_crabs
    import trawl

    folder = Path(__file__).parents[2] / "resources" / "examples"
    for name, rows in {
        "square": lambda random: with_covariates(list(square_rows(random)), random),
        "petersen": petersen_rows,
        "schnabel": schnabel_rows,
        "depletion": depletion_rows,
        "compare": compare_rows,
        "log": lambda random: season(random)[0],
        "effort": lambda random: season(random)[1],
        "study-log": tagging_study.study_rows,
        "study-sites": tagging_study.site_rows,
        "temperature": sea.temperature_rows,
        "salinity": sea.salinity_rows,
        "hauls": lambda random: trawl.survey(random)[0],
        "specimens": lambda random: trawl.survey(random)[1],
        "counts": settlement.count_rows,
        **capture_models.EXAMPLES,
        "measured-crabs": fished_population.example,
        "crab-sizes": stomachs.crab_sizes,
        "crab-survivors": three_crabs.survivors,
        **{
            f"three-crabs-{name}": lambda _, rows=rows: rows
            for name, rows in three_crabs.study(np.random.default_rng(1989)).items()
        },
        **{
            name: lambda _, rows=rows: rows
            for name, rows in stomachs.study(np.random.default_rng(1989)).items()
        },
    }.items():
        write_rows(folder / f"simulated-{name}.csv", rows(np.random.default_rng(2003)))
