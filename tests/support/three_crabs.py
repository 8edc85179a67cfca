"""Simulated cod that eat three crabs in the Bering Sea, after the design of Livingston (1989)."""

from datetime import date, timedelta

import numpy as np

from crabwise.core.geo.coast import land_in
from crabwise.core.geo.shapes import covers

KING, TANNER, SNOW = "Red king crab", "Tanner crab", "Snow crab"
# The latitude of the ice edge, and how common the king crab and the snow crab are.
YEARS = {1981: (59.4, 1.0, 0.6), 1984: (58.0, 0.6, 0.85), 1985: (57.0, 0.45, 1.15)}
# Each other prey's mean weight in grams, and its chance of being in a stomach.
OTHERS = {
    "Pollock": (45, 0.25),
    "Flatfish": (20, 0.1),
    "Shrimp": (2, 0.3),
    "Hermit crabs": (5, 0.15),
    "Worms": (1, 0.3),
    "Amphipods": (0.2, 0.3),
}
WEIGHTS = {TANNER: (0.00027, 3.022134), SNOW: (0.000267, 3.097253)}


def stations(random, count):
    """On the shelf, which runs north-west from Bristol Bay."""
    land, found = land_in((-178, 54, -158, 62)).buffer(0.3), []
    while len(found) < count:
        x, y = random.uniform(-176, -159.5), random.uniform(55, 60.8)
        edge = 54.8 + 0.42 * max(-166 - x, 0)
        if edge < y < min(edge + 4, 58.3 + 0.5 * max(-164 - x, 0)) and not covers(
            land, np.array([[x, y]])
        ):
            found.append((round(x, 2), round(y, 2)))
    return found


def chances(x, y, year):
    """That a small cod and a large one have eaten each crab."""
    ice, king, snow = YEARS[year]
    bay = np.exp(-(((x + 162) / 2.6) ** 2) - ((y - 57) / 1.4) ** 2)
    south = np.exp(-(((x + 166.5) / 4) ** 2) - ((y - 56) / 1.3) ** 2)
    north = 1 / (1 + np.exp(-3 * (y - ice + 0.6))) / (1 + np.exp(x + 166))
    return {
        KING: king * bay * np.array([0.3, 0.9]),
        TANNER: south * np.array([0.75, 0.4]),
        SNOW: snow * north * np.array([0.45, 0.65]),
    }


def meal(random, prey, length, local_size):
    """Its weight, its count, whether it is of legs alone, and the widths that can be measured."""
    if prey == KING:
        is_legs = random.random() < 0.3
        return random.gamma(4, 3 if is_legs else 0.4 * length), 1, is_legs, []
    middle = np.log(0.3 * length + (9 if prey == SNOW else 4)) + local_size
    widths = random.lognormal(middle, 0.25, 1 + random.poisson(1)).round()
    a, b = WEIGHTS[prey]
    return (a * widths**b).sum(), len(widths), False, widths


def sample_haul(random, key, about, sheets):
    """The cod of one haul find the same patch of crabs."""
    local = chances(about["longitude"], about["latitude"], key["year"])
    patch, local_size = random.gamma(4, 0.25, 3), random.normal(0, 0.15)
    females = random.beta(6.6, 5.4)
    for stomach in range(1, 11):
        length = int(np.clip(random.normal(57, 14), 30, 100))
        meals = {
            name: (count * grams * random.lognormal(0, 0.4) * (length / 50) ** 2, count, False, [])
            for name, (grams, chance) in OTHERS.items()
            if random.random() < chance and (count := 1 + random.poisson(2 / grams**0.7))
        }
        for (prey, chance), luck in zip(local.items(), patch, strict=True):
            if random.random() < luck * chance[int(length >= 60)]:
                meals[prey] = meal(random, prey, length, local_size)
        for prey, (grams, count, is_legs, widths) in (meals or {"Empty": (0, 0, 0, [])}).items():
            row = {"predator_length": length, "prey": prey}
            amounts = {"prey_weight": round(grams, 1), "prey_count": count}
            legs = {"legs_only": "yes" if is_legs else "no"}
            sheets["stomachs"].append(key | {"stomach": stomach} | row | amounts | legs | about)
            sheets["sizes"] += [
                key | row | {"width": int(width), "sex": "f" if random.random() < females else "m"}
                for width in widths
            ]


def study(random):
    sheets = {name: [] for name in ("stomachs", "sizes", "survey", "catches", "lengths")}
    for year, (ice, *_) in YEARS.items():
        for haul, (x, y) in enumerate(sorted(stations(random, 70), reverse=True), 1):
            place = {"latitude": y, "longitude": x}
            cold = 2.2 / (1 + np.exp(-2 * (y - ice + 0.6)))
            about = place | {
                "temperature": round(4.2 - cold + random.normal(0, 0.5), 1),
                "date": date(year, 5, 8) + timedelta(int(1.9 * haul)),
            }
            sample_haul(random, {"year": year, "haul": haul}, about, sheets)
            sheets["catches"].append({"year": year, **place, "cpue": round(random.gamma(2, 4000))})
        sheets["survey"] += [
            {"year": year, "prey": prey, "width": width, "sex": sex}
            | {"frequency": random.poisson(most * np.exp(-(((width - mode) / 20) ** 2)))}
            for prey, mode in ((TANNER, 55), (SNOW, 47))
            for sex, most in (("f", 110), ("m", 90))
            for width in range(12, 95, 5)
        ]
        sheets["lengths"] += [
            {"year": year, "predator_length": length}
            | {"frequency": random.poisson(200 * np.exp(-(((length - 55) / 20) ** 2)))}
            for length in range(22, 100, 5)
        ]
    return sheets


def survivors(random):
    """Millions eaten at age 1 are drawn; the survivors then give the paper's percentages."""
    for prey, percents in ((TANNER, (84, 95, 94)), (SNOW, (28, 57, 27))):
        for year, usual, percent in zip(YEARS, (2000, 1300, 3700), percents, strict=True):
            eaten = round(usual * random.lognormal(0, 0.15))
            left = round(eaten * (100 - percent) / percent)
            yield {
                "year": year,
                "prey": prey,
                "age": 1,
                "eaten": eaten * 10**6,
                "survivors": left * 10**6,
            }
