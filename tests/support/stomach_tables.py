"""Small tables of stomachs, and the example files."""

from importlib.resources import files

import numpy as np
import pandas as pd


def example(name):
    return pd.read_csv(files("crabwise.resources") / "examples" / f"{name}.csv")


def stomachs(*contents, **columns):
    """Each stomach is {prey: grams} or {prey: (grams, count)}; columns have a value for each."""
    return pd.DataFrame(
        {"stomach": at, "predator_length": 40, "prey": name}
        | dict(zip(("prey_weight", "prey_count"), np.append(amount, 1), strict=False))
        | {
            key: np.broadcast_to(np.array(v, object), len(contents))[at]
            for key, v in columns.items()
        }
        for at, content in enumerate(contents)
        for name, amount in (content or {"Empty": 0}).items()
    )
