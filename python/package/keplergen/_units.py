"""Numbers that carry a unit or a mask, in the package's own units. No units library is imported."""

from __future__ import annotations

import datetime
from typing import Any

import numpy as np

# Units as astropy, Pint and unyt all spell them. A pure number may be an angle in radians.
NUMBER, ANGLE, SECONDS = ("",), ("rad", ""), ("s",)
KM, SPEED, MU = ("km",), ("km/s",), ("km**3/s**2",)

BARE = frozenset({float, int, str, np.float64})
DATES = (datetime.date, np.datetime64)


def is_sequence(value: object) -> bool:
    return isinstance(value, (list, tuple))


def kind(value: object) -> str:
    """NumPy's letter for the type of the elements, if it has any."""
    return str(getattr(getattr(value, "dtype", None), "kind", ""))


def has_unit(value: Any) -> bool:
    """Whether it is a quantity, a column with a unit, a duration or a date, or lists any."""
    if is_sequence(value):
        return not BARE.issuperset(map(type, value)) and any(map(has_unit, value))
    return (
        isinstance(value, (datetime.timedelta, *DATES))
        or kind(value) in ("m", "M")
        or any(getattr(value, name, None) is not None for name in ("unit", "units", "to_value"))
    )


def has_mask(value: Any) -> bool:
    if is_sequence(value):
        return not BARE.issuperset(map(type, value)) and any(map(has_mask, value))
    # In pandas `mask` is a method.
    return isinstance(getattr(value, "mask", None), (np.ndarray, np.bool_))


def magnitude(value: Any, units: tuple[str, ...], name: str) -> Any:
    """What has a unit as numbers, in the first of `units` that fits it."""
    if isinstance(value, DATES) or kind(value) == "M" or hasattr(value, "isot"):
        raise TypeError(
            f"`{name}` takes no date; subtract the epoch, as in `dates - epoch`, to get a duration"
        )
    if units == SECONDS and isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if units == SECONDS and kind(value) == "m":
        durations = np.asarray(value)
        if np.datetime_data(durations.dtype)[0] in ("Y", "M", "generic"):
            raise TypeError(f"`{name}` is a {durations.dtype}, of no fixed length; give it in days")
        return durations / np.timedelta64(1, "s")
    for unit in units:
        try:
            converted = getattr(value, "quantity", value).to(unit)
        except Exception:  # Each library has errors of its own.
            continue
        number = converted.magnitude if hasattr(converted, "magnitude") else converted.value
        return getattr(number, "unmasked", number)
    own = getattr(value, "unit", None) or getattr(value, "units", None) or type(value).__name__
    wanted = " or ".join(f"a number of {unit}" if unit else "a pure number" for unit in units)
    raise TypeError(f"`{name}` cannot be converted from {str(own) or 'no unit'}; give {wanted}")


def plain(value: Any, units: tuple[str, ...], name: str) -> Any:
    """`value` without its unit, and with any mask as NumPy's. `name` is its argument."""
    if is_sequence(value):
        if not (has_unit(value) or has_mask(value)):
            return value
        return stacked([plain(item, units, name) for item in value])
    number = magnitude(value, units, name) if has_unit(value) else value
    mask = next((own.mask for own in (value, number) if has_mask(own)), None)
    # astropy's times have a mask even where nothing is masked.
    if mask is None or not getattr(value, "masked", True):
        return number
    return np.ma.masked_array(np.asarray(getattr(number, "unmasked", number)), mask)


def stacked(items: list[Any]) -> Any:
    return np.ma.stack(items) if has_mask(items) else np.array(items)


def plain_states(value: Any) -> Any:
    """States in km and km/s. With units, one is six quantities or a position and a velocity."""
    if not has_unit(value):
        return plain(value, NUMBER, "state")
    parts = list(value) if is_sequence(value) else []
    if len(parts) == 6 and not any(is_sequence(x) or getattr(x, "ndim", 0) for x in parts):
        parts = [parts[:3], parts[3:]]
    if len(parts) == 2 and not (is_sequence(parts[0]) and len(parts[0]) != 3):
        vectors = [plain(parts[0], KM, "state"), plain(parts[1], SPEED, "state")]
        if all(np.shape(vector)[-1:] == (3,) for vector in vectors):
            return (np.ma if has_mask(vectors) else np).concatenate(vectors, axis=-1)
    elif parts and all(is_sequence(part) or not has_unit(part) for part in parts):
        return stacked([plain_states(part) for part in parts])
    raise TypeError(
        "`state` cannot have one unit; give `(position, velocity)`, each with a unit of its own "
        "and a last axis of 3, or numbers in km and km/s"
    )
