# The types of the ufuncs, by their numbers of inputs and results.

from typing import Any, Generic, Literal, TypedDict, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from typing_extensions import TypeAlias, Unpack

Number: TypeAlias = float | np.floating[Any] | np.integer[Any]
Scalar: TypeAlias = np.floating[Any]
Array: TypeAlias = NDArray[np.floating[Any]]
Out: TypeAlias = Array | tuple[Array | None, ...] | None

# What a call gives for numbers, and for arrays.
S = TypeVar("S")
A = TypeVar("A")

class Keywords(TypedDict, total=False):
    where: ArrayLike
    casting: Literal["no", "equiv", "safe", "same_kind", "unsafe"]
    order: Literal["K", "A", "C", "F"]
    dtype: DTypeLike
    subok: bool
    signature: str | tuple[DTypeLike | None, ...]

class Ufunc:
    __name__: str
    nin: int
    nout: int
    types: list[str]
    def __getattr__(self, name: str) -> Any: ...

class Of2(Ufunc, Generic[S, A]):
    @overload
    def __call__(self, x1: Number, x2: Number, /) -> S: ...
    @overload
    def __call__(
        self, x1: ArrayLike, x2: ArrayLike, /, out: Out = None, **keywords: Unpack[Keywords]
    ) -> A: ...

class Of3(Ufunc, Generic[S, A]):
    @overload
    def __call__(self, x1: Number, x2: Number, x3: Number, /) -> S: ...
    @overload
    def __call__(
        self,
        x1: ArrayLike,
        x2: ArrayLike,
        x3: ArrayLike,
        /,
        out: Out = None,
        **keywords: Unpack[Keywords],
    ) -> A: ...

class Of6(Ufunc, Generic[S, A]):
    @overload
    def __call__(
        self, x1: Number, x2: Number, x3: Number, x4: Number, x5: Number, x6: Number, /
    ) -> S: ...
    @overload
    def __call__(
        self,
        x1: ArrayLike,
        x2: ArrayLike,
        x3: ArrayLike,
        x4: ArrayLike,
        x5: ArrayLike,
        x6: ArrayLike,
        /,
        out: Out = None,
        **keywords: Unpack[Keywords],
    ) -> A: ...

Ufunc2To1: TypeAlias = Of2[Scalar, Array]
Ufunc2To2: TypeAlias = Of2[tuple[Scalar, Scalar], tuple[Array, Array]]
Ufunc2To3: TypeAlias = Of2[tuple[Scalar, Scalar, Scalar], tuple[Array, Array, Array]]
Ufunc2To4: TypeAlias = Of2[tuple[Scalar, Scalar, Scalar, Scalar], tuple[Array, Array, Array, Array]]
Ufunc3To1: TypeAlias = Of3[Scalar, Array]
Ufunc3To2: TypeAlias = Of3[tuple[Scalar, Scalar], tuple[Array, Array]]
Ufunc3To3: TypeAlias = Of3[tuple[Scalar, Scalar, Scalar], tuple[Array, Array, Array]]
Ufunc3To4: TypeAlias = Of3[tuple[Scalar, Scalar, Scalar, Scalar], tuple[Array, Array, Array, Array]]
Ufunc3To5: TypeAlias = Of3[
    tuple[Scalar, Scalar, Scalar, Scalar, Scalar], tuple[Array, Array, Array, Array, Array]
]
Ufunc6To1: TypeAlias = Of6[Scalar, Array]
