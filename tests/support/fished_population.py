"""A fished crab population simulated animal by animal, with none of the program's mathematics."""

from dataclasses import dataclass

import numpy as np

START = np.datetime64("2024-01-15")


def logistic(size, l50, l95):
    return 1 / (1 + np.exp(-np.log(19) * (size - l50) / (l95 - l50)))


@dataclass(frozen=True)
class Stock:
    l_infinity: float = 160
    k: float = 0.6
    mortality: float = 0.45
    fishing: float = 0.5
    selection: tuple = (40, 52)
    maturity: tuple = (100, 118)
    weight_b: float = 3.05
    # Each animal's own L∞ as a share of the mean, and its birthday in years, have these SDs.
    spread: float = 0.05
    season: float = 0.06

    @property
    def z(self):
        return self.mortality + self.fishing

    def catch(self, random, time, effort):
        """The sizes that the gear brings up at this time of the year, from so many recruits."""
        cohorts = np.arange(int(6 / self.z + 1 / self.k) + 2)
        cohort = cohorts.repeat(random.poisson(effort * np.exp(-self.mortality * cohorts)))
        age = time % 1 + cohort - 0.3 - random.normal(0, self.season, len(cohort))
        final = self.l_infinity * random.normal(1, self.spread, len(cohort))
        lived = final[:, None] * -np.expm1(-self.k * age.clip(0)[:, None] * _STEPS)
        fished = self.fishing * age * logistic(lived, *self.selection).mean(axis=1)
        size = final * -np.expm1(-self.k * age.clip(0))
        chance = np.exp(-fished - self.mortality * (age - cohort + 0.6)) * (age > 0)
        return size[random.random(len(size)) < chance * logistic(size, *self.selection)]

    def lengths(self, random, count=300, months=range(12)):
        """With the same effort each time, which gives `count` animals on average."""
        days = START + np.round(30.44 * np.array(months)).astype(int)
        times = (days - np.datetime64("2024-01-01")).astype(float) / 365.25
        usual = np.mean([len(self.catch(random, time, 200)) for time in times]) / 200
        sizes = [self.catch(random, time, count / usual) for time in times]
        dates = days.repeat(list(map(len, sizes)))
        return {"date": dates, "length": np.concatenate(sizes).round().clip(1).astype(int)}

    def animals(self, random, count=300, months=range(12)):
        date, size = self.lengths(random, count, months).values()
        month, n = date.astype("M8[M]").astype(int) % 12, len(size)
        sex = random.choice(["M", "F"], n)
        mature = random.random(n) < logistic(size, *self.maturity)
        season = np.cos(2 * np.pi * (month - 2) / 12)
        weight = 6e-5 * size**self.weight_b * np.exp(random.normal(0, 0.08, n))
        berried = mature & (sex == "F") & (random.random(n) < 0.3 + 0.25 * season)
        return {
            "date": date,
            "sex": sex,
            "size": size,
            "weight_g": np.maximum(weight.round(1), 0.1),
            "mature": np.where(mature, "yes", "no"),
            "berried": np.where(sex == "F", np.where(berried, "yes", "no"), ""),
        }


_STEPS = (np.arange(24) + 0.5) / 24


def claws(random, count, l50=100, gap=0.2, scatter=0.05):
    """Claws that are larger by `gap`, on the log scale, once mature."""
    size = random.uniform(50, 150, count).round()
    mature = random.random(count) < logistic(size, l50, l50 + 25)
    part = 0.06 * size**1.2 * np.exp(gap * mature + random.normal(0, scatter, count))
    return {"size": size, "part": part.round(1)}


def example(random):
    animals = Stock().animals(random)
    headers = ("Date", "Sex", "Size (mm)", "Weight (g)", "Mature", "Berried")
    return [dict(zip(headers, row, strict=True)) for row in zip(*animals.values(), strict=True)]
