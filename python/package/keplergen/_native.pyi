import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypeAlias

from . import _ufunc

__all__ = [
    "conic",
    "conic_position",
    "conic_state",
    "difference",
    "difference_derivatives",
    "difference_sin_cos",
    "equinoctial",
    "equinoctial_derivatives",
    "equinoctial_sin_cos",
    "gke",
    "gke_derivatives",
    "gke_polar",
    "gke_sin_cos",
    "gke_sin_cos_true",
    "gke_true_derivatives",
    "hyperbolic",
    "hyperbolic_derivatives",
    "hyperbolic_polar",
    "hyperbolic_sinh_cosh",
    "kepler",
    "kepler_derivatives",
    "kepler_polar",
    "kepler_sin_cos",
    "radial_velocity",
    "sin_cos_true",
    "true_derivatives",
]

kepler: _ufunc.Ufunc2To1
kepler_sin_cos: _ufunc.Ufunc2To3
kepler_polar: _ufunc.Ufunc2To3
kepler_derivatives: _ufunc.Ufunc2To3
sin_cos_true: _ufunc.Ufunc2To2
true_derivatives: _ufunc.Ufunc2To4
radial_velocity: _ufunc.Ufunc6To1
hyperbolic: _ufunc.Ufunc2To1
hyperbolic_sinh_cosh: _ufunc.Ufunc2To3
hyperbolic_polar: _ufunc.Ufunc2To3
hyperbolic_derivatives: _ufunc.Ufunc2To3
gke: _ufunc.Ufunc3To1
gke_sin_cos: _ufunc.Ufunc3To3
gke_polar: _ufunc.Ufunc3To3
gke_derivatives: _ufunc.Ufunc3To4
gke_sin_cos_true: _ufunc.Ufunc3To2
gke_true_derivatives: _ufunc.Ufunc3To5
equinoctial: _ufunc.Ufunc3To1
equinoctial_sin_cos: _ufunc.Ufunc3To3
equinoctial_derivatives: _ufunc.Ufunc3To4
difference: _ufunc.Ufunc3To1
difference_sin_cos: _ufunc.Ufunc3To3
difference_derivatives: _ufunc.Ufunc3To4
conic: _ufunc.Ufunc2To1
conic_position: _ufunc.Ufunc2To2
conic_state: _ufunc.Ufunc2To4

__version__: str
ADDRESSES: dict[str, tuple[int, int]]
OPTIONS: list[tuple[str, bool, bool]]

_Floats: TypeAlias = NDArray[np.float64]
_Options: TypeAlias = list[tuple[str, str]]
_Limits: TypeAlias = dict[str, int]
_Printed: TypeAlias = tuple[tuple[str, str, str], list[str]]

class Error(ValueError): ...

class Model:
    def fault(self, state: list[float]) -> str | None: ...
    def warnings(self, state: list[float]) -> list[str]: ...

def model(options: _Options, limits: _Limits) -> tuple[Model, list[str]]: ...
def propagate(model: Model | None, starts: _Floats, times: _Floats, out: _Floats) -> None: ...
def command(words: list[str]) -> int: ...
def series(equation: str, options: _Options, limits: _Limits) -> _Printed: ...
def expand(source: str, options: _Options, limits: _Limits) -> _Printed: ...
def taylor(equation: str, options: _Options, limits: _Limits) -> _Printed: ...
def emit(
    kind: str, subjects: list[str], verify: bool, options: _Options, limits: _Limits
) -> tuple[str, list[str]]: ...
