"""Fast, accurate solvers for Kepler's equation, and the generator that derives them.

The solvers are NumPy ufuncs: `kepler`, `sin_cos_true`, `radial_velocity`, `hyperbolic`, `gke`,
`equinoctial`, `conic` and their companions. `propagate` follows satellites. `series`, `expand` and
`taylor` derive exact series, and `emit` writes an evaluator in C or Rust.
"""

from . import _astropy, _native
from ._generator import emit, expand, series, taylor
from ._native import *  # noqa: F403
from ._native import Error, __version__
from ._options import KeplergenWarning
from ._results import Series, Taylor, Term
from ._satellite import propagate

__all__ = [
    "Error",
    "KeplergenWarning",
    "Series",
    "Taylor",
    "Term",
    "__version__",
    "emit",
    "expand",
    "propagate",
    "series",
    "taylor",
]
__all__ += _native.__all__

_astropy.register()
