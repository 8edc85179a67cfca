"""Simulated cod stomachs, and the survey that went with them."""

import numpy as np

YEARS = {2019: 0.7, 2021: 1.0, 2023: 1.5}
# Each other prey's mean weight in grams.
OTHERS = {"Shrimp": 1.2, "Amphipods": 0.15, "Worms": 0.8, "Pollock": 30}


def crab_width(random, predator_length):
    return round(float(random.lognormal(np.log(0.36 * predator_length + 3), 0.3)), 1)


def study(random):
    """Crabs are eaten in a cold patch of the Bering Sea, more so each year and by small cod."""
    sheets = {
        name: []
        for name in ("stomachs", "prey-sizes", "survey-sizes", "predator-catches", "predator-sizes")
    }
    for year, abundance in YEARS.items():
        for haul in range(1, 41):
            place = {
                "latitude": round(random.uniform(55.4, 58.2), 3),
                "longitude": round(random.uniform(-169.3, -162.5), 3),
            }
            near = np.exp(
                -(((place["latitude"] - 56.6) / 0.8) ** 2) - ((place["longitude"] + 166) / 2.2) ** 2
            )
            about = {**place, "temperature": round(4.6 - 2.5 * near + random.normal(0, 0.5), 1)}
            sheets["predator-catches"].append(
                {"year": year, **place, "cpue": round(random.gamma(2, 4000))}
            )
            for stomach in range(1, 9):
                length = int(np.clip(random.normal(57, 14), 24, 100))
                row = {"year": year, "haul": haul, "stomach": stomach, "predator_length": length}
                meals = {
                    name: (count * grams * random.lognormal(0, 0.4) * (length / 50) ** 2, count)
                    for name, grams in OTHERS.items()
                    if random.random() < 0.45 and (count := 1 + random.poisson(3 / grams**0.7))
                }
                if random.random() < abundance * near * (0.65 if length < 60 else 0.4):
                    widths = [crab_width(random, length) for _ in range(1 + random.poisson(1))]
                    meals["Tanner crab"] = (sum(0.00027 * w**3.022134 for w in widths), len(widths))
                    sheets["prey-sizes"] += [
                        {
                            "year": year,
                            "predator_length": length,
                            "prey": "Tanner crab",
                            "width": width,
                            "sex": random.choice(["m", "f"]),
                            "haul": haul,
                        }
                        for width in widths
                    ]
                sheets["stomachs"] += [
                    row
                    | {"prey": name, "prey_weight": round(grams, 2), "prey_count": count}
                    | about
                    for name, (grams, count) in (meals or {"Empty": (0, 0)}).items()
                ]
        sheets["survey-sizes"] += [
            {
                "year": year,
                "width": width,
                "sex": sex,
                "frequency": random.poisson(60 * np.exp(-(((width - 48) / 22) ** 2))),
            }
            for sex in "mf"
            for width in range(12, 95, 5)
        ]
        sheets["predator-sizes"] += [
            {
                "year": year,
                "predator_length": length,
                "frequency": random.poisson(200 * np.exp(-(((length - 55) / 20) ** 2))),
            }
            for length in range(22, 100, 5)
        ]
    return sheets


def crab_sizes(random):
    """To go with the paper's tables, whose own measurements were not printed."""
    for year in (1981, 1984, 1985):
        for prey, scale in (("Tanner crab", 1), ("Snow crab", 1.25)):
            for length in sorted(random.integers(30, 90, 50).tolist()):
                yield {
                    "year": year,
                    "predator_length": length,
                    "prey": prey,
                    "width": crab_width(random, scale * length),
                }
