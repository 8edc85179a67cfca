"""Simulated double-tagging studies. Run it to write the example of `tag-loss` again."""

import csv
from pathlib import Path

import numpy as np

from support.coverage import Sample, run_sample

LOG_COLUMNS = ("date", "tag", "second_tag", "sex", "size", "fate")


def run_tags(columns, **settings):
    return run_sample("tag-loss", Sample({"tags": columns}, {}, settings))


def run_log(columns, **settings):
    return run_sample("tag-loss", Sample({"captures": columns}, {}, settings))


def tags_left(random, animals, rate, initial=1.0, days=(5, 900), moult_loss=0.0):
    """Of so many that are caught again, those that still have a tag. They moult once a year."""
    days = random.integers(*days, animals, endpoint=True)
    moulted = random.random(animals) < days / 365.25
    kept = initial * np.exp(-rate * days / 365.25) * (1 - moult_loss * moulted)
    left = random.binomial(2, kept)
    columns = {"tags_left": left, "days": days, "moulted": np.where(moulted, "yes", "no")}
    return {name: values[left > 0] for name, values in columns.items()}


def capture_log(random, crabs, rate, initial=1.0, capture=0.12, double=1.0, moult_loss=0.0):
    """Twelve trips, two months apart, with fishers at work between them.

    The number of crabs stays the same. One that has lost its tags is tagged again as a new animal.
    """
    rows, tags, issued = [], [[] for _ in range(crabs)], 1000
    sex, size = random.choice(["m", "f"], crabs), random.normal(105, 12, crabs)

    def shed(crab, kept):
        tags[crab] = [tag for tag in tags[crab] if random.random() < kept]

    def record(crab, day, fate=""):
        measured = round(size[crab] + random.normal(0, 0.4))
        rows.append((str(day), *[*tags[crab], "", ""][:2], sex[crab], measured, fate))

    def recruit(crab):
        tags[crab], size[crab] = [], random.normal(100, 10)

    for month in range(23):
        day = np.datetime64("2023-03-06") + 30 * month
        for crab in np.flatnonzero(random.random(crabs) < (0.01 if month % 2 else capture)):
            if month % 2:
                if tags[crab]:
                    record(crab, day, "returned")
                recruit(crab)
            elif tags[crab]:
                record(crab, day)
            else:
                tags[crab] = [f"{issued + 1}", f"B{issued + 1}"][: 1 + (random.random() < double)]
                issued += 1
                record(crab, day)
                shed(crab, initial)
        for crab in np.flatnonzero(random.random(crabs) < 0.05):
            size[crab] += random.normal(15, 2)
            shed(crab, 1 - moult_loss)
        for crab in np.flatnonzero(random.random(crabs) < 0.03):
            recruit(crab)
        for crab in np.flatnonzero(list(map(bool, tags))):
            shed(crab, np.exp(-rate * 30 / 365.25))
    return dict(zip(LOG_COLUMNS, zip(*rows, strict=True), strict=True))


if __name__ == "__main__":
    log = capture_log(np.random.default_rng(1), 1500, 0.25, 0.95, double=0.45)
    path = Path(__file__).parents[2] / "resources" / "examples" / "simulated-double-tags.csv"
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([log, *zip(*log.values(), strict=True)])
