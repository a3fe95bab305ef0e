"""What a user's type checker sees. mypy reads this file, and nothing runs it."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import assert_type

import keplergen

Array = NDArray[np.floating[Any]]

assert_type(keplergen.kepler(1.0, 0.5), np.floating[Any])
assert_type(keplergen.sin_cos_true([1.0, 2.0], 0.5), tuple[Array, Array])
assert_type(keplergen.series("kepler", order={"e": 2}).terms[0].coefficient, Fraction)
keplergen.gke(1.0, 0.5)  # type: ignore[call-overload]
