"""Valid arguments for each ufunc."""

import numpy as np

import keplergen

NAMES = [name for name in keplergen.__all__ if isinstance(getattr(keplergen, name), np.ufunc)]
ANGLE = (-9, 9)
# By the first word of the name. The others are Kepler's equation.
RANGES = {
    "hyperbolic": [ANGLE, (1.1, 5)],
    "gke": [ANGLE, (0, 0.6), (-5e-4, 3e-4)],
    "equinoctial": [ANGLE, (-0.6, 0.6), (-0.6, 0.6)],
    "difference": [ANGLE, (-0.6, 0.6), (-0.6, 0.6)],
    "conic": [ANGLE, (0, 2)],
    "radial": [(0, 100), (1, 20), (0, 20), (0, 0.9), ANGLE, (1, 2)],
}


def sample(name: str, count: int) -> np.ndarray:
    """A row for each argument."""
    ranges = RANGES.get(name.split("_")[0], [ANGLE, (0, 0.9)])
    random = np.random.default_rng(0)
    return np.array([random.uniform(low, high, count) for low, high in ranges])
