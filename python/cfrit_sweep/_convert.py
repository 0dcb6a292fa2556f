"""From Python's values to the program's flags and keys, with no loss."""

import numbers
from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Floats = NDArray[np.float64]
Seconds = float | timedelta | np.timedelta64
States = str | int | Iterable[str | int]


def _has_masked(values: object) -> bool:
    """NumPy drops the masks of the arrays in a list."""
    return any(map(_has_masked, values)) if isinstance(values, list | tuple) else bool(np.ma.is_masked(values))


def _array(name: str, values: object) -> NDArray[Any]:
    """Every array of the caller's passes through here."""
    if _has_masked(values):
        raise InputError(f"{name} has masked values; fill them or cut them off")
    try:
        array = np.asarray(values)
        if array.dtype != object or not all(isinstance(item, numbers.Real | np.bool_) for item in array.flat):
            return array
        if any(isinstance(item, np.timedelta64) for item in array.flat):
            return array
        # pandas gives the numbers of its nullable columns as objects.
        plain = np.array(array.tolist())
    except ValueError as error:
        raise InputError(f"{name} is no array of numbers: {error}") from None
    is_unchanged = all(new == old or old != old for new, old in zip(plain.ravel().tolist(), array.flat, strict=True))
    return plain if is_unchanged else array


def floats(name: str, values: ArrayLike) -> Floats:
    """A copy in doubles. Whatever that would change is refused."""
    given = _array(name, values)
    if given.dtype == object and any(item is None or str(item) == "<NA>" for item in given.flat):
        raise InputError(f"{name} has missing values; fill them or cut them off")
    if given.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {given.dtype}")
    with np.errstate(all="ignore"):
        doubles = np.array(given, dtype=np.float64, order="C")
        if not np.array_equal(doubles.astype(given.dtype), given, equal_nan=True):
            raise InputError(f"{name} holds values that a double cannot; round them with astype(float)")
    return doubles


def vector(name: str, values: ArrayLike) -> Floats:
    array = floats(name, values)
    if array.size not in array.shape:
        raise InputError(f"{name} must be one row or one column, not of shape {array.shape}")
    return array.ravel()


def seconds(time: Seconds | None) -> float | None:
    """A span of time in seconds. A plain number stays as it is."""
    if isinstance(time, np.timedelta64):
        if np.datetime_data(time.dtype)[0] in ("generic", "M", "Y"):
            raise InputError(f"sample_time must be in a unit of fixed length, not {time!r}")
        return float(time / np.timedelta64(1, "s"))
    if isinstance(time, timedelta):
        # pandas' own kind keeps nanoseconds, which total_seconds drops.
        return time / timedelta(seconds=1)
    return time


def labels_of(x: object, count: int) -> list[object]:
    """What the caller calls each of so many states."""
    labels = [*getattr(x, "columns", [getattr(x, "name", None)])]
    return labels if len(labels) == count else [None] * count


def state_names(states: States | None, labels: list[object]) -> list[str] | None:
    """The program knows the states as x1, x2 and so on."""
    if states is None:
        return None
    usual = [f"x{number}" for number in range(1, len(labels) + 1)]
    known: dict[object, str] = {"y": "x1"} if len(labels) == 1 else {}
    known |= {name: name for name in usual} | dict(enumerate(usual, 1))
    known |= {label: name for label, name in zip(labels, usual, strict=True) if isinstance(label, str)}
    listed = [*states] if isinstance(states, Iterable) and not isinstance(states, str) else [states]
    for state in listed:
        if state not in known:
            raise InputError(f"{state!r} is no logged state; choose from {', '.join(map(repr, known))}")
    return [known[state] for state in listed]


def whole(digits: str) -> int:
    """Unlike `int`, this has no limit on the digits."""
    return int(Decimal(digits))


def text(value: object) -> str:
    """A number in as many digits as it takes, or any other value as it prints."""
    if isinstance(value, np.timedelta64) or value is np.ma.masked:
        raise InputError(f"{value!r} is no plain number")
    if isinstance(value, numbers.Integral):
        return format(Decimal(int(value)), "f")
    return repr(float(value)) if isinstance(value, numbers.Real) else str(value)


def axis(values: object) -> str:
    """A range, a list, one value, or the text of the flag."""
    if isinstance(values, range) and values:
        rising = values if values.step > 0 else values[::-1]
        return f"{text(rising[0])}..{text(rising[-1])}:{text(rising.step)}"
    if hasattr(values, "__array__") and not isinstance(values, np.generic):
        values = _items(_array("an axis", values).ravel())
    if isinstance(values, Iterable) and not isinstance(values, str):
        return ",".join(map(text, values))
    return text(values)


def flags(options: Mapping[str, object]) -> list[str]:
    """Joined by =, a value is never taken for a flag."""
    return [f"--{key.replace('_', '-')}={text(value)}" for key, value in options.items() if value is not None]


def toml(tables: Mapping[str, Mapping[str, object]]) -> str:
    return "".join(
        f"[{name}]\n" + "".join(f"{pair}\n" for pair in _pairs(keys)) for name, keys in tables.items() if _pairs(keys)
    )


def _pairs(keys: Mapping[Any, object]) -> list[str]:
    def name(key: str) -> str:
        return key if key.isascii() and key.isidentifier() else _quoted(key)

    return [f"{name(str(key))} = {_value(key, value)}" for key, value in keys.items() if value is not None]


def _quoted(string: str) -> str:
    return '"' + "".join(c if c.isprintable() and c not in '"\\' else f"\\U{ord(c):08x}" for c in string) + '"'


def _items(array: NDArray[Any]) -> Any:
    """As `tolist`, which would turn a time in nanoseconds into a bare number."""
    if array.dtype.kind in "mM":
        return [*array] if array.ndim else array[()]
    return array.tolist()


def _value(key: object, value: object) -> str:
    # A DataFrame iterates over its column labels, so whatever is an array to NumPy is read as one.
    if hasattr(value, "__array__") and not isinstance(value, np.generic):
        array = _array(str(key), value)
        value = floats(str(key), array).tolist() if array.dtype.kind in "biuf" else _items(array)
    if isinstance(value, timedelta | np.timedelta64):
        if not str(key).endswith("sample_time"):
            raise InputError(f"{key} is no span of time, so it must hold plain numbers, not {value!r}")
        value = seconds(value)
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, bool | np.bool_):
        return str(bool(value)).lower()
    if isinstance(value, numbers.Real):
        return text(value)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, Iterable):
        return "[" + ", ".join(_value(key, item) for item in value) + "]"
    raise InputError(f"{key} must hold real numbers or text, not {value!r}")


def pole_list(poles: ArrayLike | None) -> object:
    """A complex pole becomes the pair of its parts. Text is left for the program to read."""
    if poles is None or isinstance(poles, str):
        return poles
    if _has_masked(poles):
        raise InputError("poles has masked values")
    listed = np.asarray(poles, dtype=object)
    if listed.ndim > 1 and listed.size not in listed.shape:
        raise InputError(f"poles must be a list of real or complex numbers, not of shape {listed.shape}")
    return [[pole.real, pole.imag] if isinstance(pole, numbers.Complex) else pole for pole in listed.ravel()]


def _from_anywhere(path: Path) -> str:
    """The program runs in a folder of its own. What is not found from here, it seeks beside the sweep file."""
    is_here = not path.is_absolute() and (path.exists() or any(Path().glob(str(path))))
    return str(path.absolute() if is_here else path)


def scan_values(key: str, values: object) -> str:
    """What follows KEY= in --vary: a list, one value, or the text of the flag."""
    is_of_files = key in ("data.signals", "data.e", "data.w")
    if isinstance(values, str) and not is_of_files:
        return values
    if hasattr(values, "__array__"):
        values = _items(_array(key, values))
    listed: list[Any] = (
        [*values] if isinstance(values, Iterable) and not isinstance(values, str | Mapping) else [values]
    )
    if is_of_files:
        listed = [_from_anywhere(Path(path)) for path in listed]
    return ",".join(_value(key, pole_list(value) if key == "reference.poles" else value) for value in listed)
