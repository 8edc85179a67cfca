"""Simulated trawl surveys."""

import numpy as np

# Table 2 of Roa and Bahamonde (1993): each year-class's number, mean length and SD.
YEAR_CLASSES = {
    "m": ((2177, 24, 2.7), (2776, 35, 2.5), (783, 40, 2.3)),
    "f": ((1907, 23, 2.0), (2216, 32, 2.6), (290, 39, 2.1)),
}
WEIGHT = {"m": (0.00042, 3.08), "f": (0.00062, 2.98)}


def position(east, north, origin=(-73.0, -36.0)):
    """From km to longitude and latitude, keeping areas."""
    latitude = origin[1] + north / 110.96
    return origin[0] + east / (111.45 * np.cos(np.radians(latitude))), latitude


def survey(random):
    """A long bed off central Chile, with the paper's area, mean catch and year-classes."""
    places = []
    while len(places) < 71:
        across, along = random.uniform(-1, 1, 2)
        if across**2 + along**2 < 0.8 and all(
            np.hypot(10 * (across - a), 42 * (along - b)) > 2.4 for a, b in places
        ):
            places.append((across, along))
    angles = np.arcsin(np.linspace(-1, 1, 15))
    ring = 1.2 * np.cos(angles), 1.08 * np.sin(angles)
    places += [(side * x, y) for x, y in zip(*ring, strict=True) for side in (-1, 1)][1:-1]
    across, along = np.array(places).T
    east, north = 10.77 * across + 14 * along - 3, 42 * along
    rates = random.gamma(2.5, 1, len(places)) * np.where(
        np.arange(len(places)) < 71, 1.2 - across**2, 0
    )
    rates *= 578.3 / rates[:71].mean()
    hauls, specimens = [], []
    for haul, at in enumerate(np.argsort(along), 1):
        distance, (longitude, latitude) = (
            round(random.normal(2.55, 0.1), 2),
            position(east[at], north[at]),
        )
        sample = list(animals(random, along[at], 143)) if rates[at] else []
        hauls.append(
            {
                "haul": haul,
                "latitude": round(latitude, 4),
                "longitude": round(longitude, 4),
                "distance_km": distance,
                "width_m": 19.3,
                "catch_kg": round(rates[at] * distance),
                "sample_kg": round(sum(row.pop("grams") for row in sample) / 1000, 2) or "",
                "random": "random" if at < 71 else "edge",
                "survey": 1991,
                # The shelf falls away to the west, and further in the south.
                "depth_m": round(152 - 14 * along[at] - (52 - 17 * along[at]) * across[at]),
            }
        )
        specimens += [{"haul": haul, **row} for row in sample]
    return hauls, specimens


def animals(random, along, count):
    """The youngest are commonest in the south. One in fifteen is weighed."""
    kinds = [(sex, age, *each) for sex, own in YEAR_CLASSES.items() for age, each in enumerate(own)]
    shares = np.array([n * (1 + (0.6 if age else -0.9) * along) for _, age, n, *_ in kinds])
    for at in random.choice(len(kinds), count, p=shares / shares.sum()):
        sex, _, _, mean, sd = kinds[at]
        length = random.normal(mean, sd)
        grams = WEIGHT[sex][0] * length ** WEIGHT[sex][1] * random.lognormal(0, 0.08)
        mature = random.logistic(24, 1.5) < length
        clutch = ("berried" if random.random() < 0.85 else "spent") if mature else "none"
        yield {
            "sex": sex,
            "length": round(length),
            "weight_g": round(grams, 1) if random.random() < 1 / 15 else "",
            "clutch": clutch if sex == "f" else "",
            "grams": grams,
        }


def patchy(random, hauls=250):
    """Random hauls on 60 km square with a few round beds, and the true biomass in tonnes."""
    centres, radii = random.uniform(13, 47, (4, 2)), random.uniform(5, 11, 4)

    def density(places):
        inside = 1 - ((places[:, None] - centres) ** 2).sum(axis=2) / radii**2
        return 10 * np.sqrt(inside.clip(0)).sum(axis=1)

    grid = np.stack(np.meshgrid(*[np.arange(0.125, 60, 0.25)] * 2), axis=-1).reshape(-1, 2)
    places = random.uniform(0, 60, (hauls, 2))
    catch = (
        1000
        * 0.02
        * density(places)
        * random.gamma(2, 0.5, hauls)
        * (random.random(hauls) < 0.9)
        / 0.9
    )
    longitude, latitude = position(*places.T, origin=(-80, -36))
    columns = {"latitude": latitude, "longitude": longitude, "swept_km2": 0.02, "catch_kg": catch}
    return columns, density(grid).mean() * 3600
