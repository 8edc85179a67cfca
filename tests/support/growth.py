"""Tagged animals grown one moult at a time, with none of the program's sums."""

from dataclasses import dataclass

import numpy as np

from support.coverage import Sample, run_sample

NEW_YEAR = np.datetime64("2020-01-01")


@dataclass(frozen=True)
class Moulter:
    a: float
    b: float
    sd: float

    def moulted(self, random, size):
        return size + random.normal(self.a - self.b * size, self.sd)


@dataclass(frozen=True)
class Yearly(Moulter):
    l50: float
    cv: float
    # The day of the year on which they moult.
    season: int = 60

    def grown(self, random, size, start, end):
        for _ in range(int((end - self.season) // 365.25 - (start - self.season) // 365.25)):
            if random.random() < 1 / (1 + np.exp((size - self.l50) / (self.cv * self.l50))):
                size = self.moulted(random, size)
        return size


@dataclass(frozen=True)
class Frequent(Moulter):
    # Of ln moults a day on size.
    intercept: float
    slope: float

    def per_year(self, size):
        return 365.25 * np.exp(self.intercept + self.slope * size)

    def grown(self, random, size, start, end):
        while (start := start + random.exponential(365.25 / self.per_year(size))) < end:
            size = self.moulted(random, size)
        return size


KING = Yearly(24, 0.08, 3, 140, 0.07)
SHORE = Frequent(5, -0.12, 1.1, -3.6, -0.03)


def rng(seed=1):
    return np.random.default_rng(seed)


def fit(columns, **settings):
    sheet = "pairs" if "size_1" in columns else "captures"
    return run_sample("tag-growth", Sample({sheet: columns}, {}, settings))


def yearly_pairs(random, n, crab=KING, sizes=(100, 165), years=(1, 1, 2, 3), error=0.5):
    before, out = random.uniform(*sizes, n), random.choice(years, n)
    after = [crab.grown(random, x, 0, 365.25 * t) for x, t in zip(before, out, strict=True)]
    return _measured(random, before, after, error) | {"years": out}


def frequent_pairs(random, n, crab=SHORE, sizes=(25, 70), days=(10, 200), error=0.3):
    before, out = random.uniform(*sizes, n), random.integers(*days, n)
    after = [crab.grown(random, x, 0, t) for x, t in zip(before, out, strict=True)]
    return _measured(random, before, after, error, 1) | {"days": out}


def _measured(random, before, after, error, decimals=0):
    sizes = np.round(random.normal([before, after], error), decimals)
    return {"size_1": sizes[0], "size_2": sizes[1]}


def capture_log(random, n, crab=KING, sizes=(100, 165), gap=(30, 700), captures=3, error=0.5):
    """Each animal is first caught on any day of 2020, and again after each gap."""
    rows = []
    for tag in range(n):
        size, day = random.uniform(*sizes), random.integers(366)
        for _ in range(captures):
            rows.append((NEW_YEAR + day, f"T{tag}", round(random.normal(size, error), 1)))
            start, day = day, day + random.integers(*gap)
            size = crab.grown(random, size, start, day)
    return dict(zip(("date", "tag", "size"), zip(*sorted(rows), strict=True), strict=True))


def smooth_pairs(random, n, l_infinity=170, k=0.3, sizes=(60, 160), sd=4):
    before, years = random.uniform(*sizes, n), random.uniform(0.5, 3, n)
    after = before + (l_infinity - before) * (1 - np.exp(-k * years)) + random.normal(0, sd, n)
    return {"size_1": before.round(1), "size_2": after.round(1), "years": years.round(3)}
