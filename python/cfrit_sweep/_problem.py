"""A problem, and what can be done with it."""

from __future__ import annotations

import contextlib
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _program, _results
from ._convert import (
    Floats,
    Seconds,
    States,
    axis,
    flags,
    floats,
    labels_of,
    pole_list,
    scan_values,
    seconds,
    state_names,
    text,
    toml,
    vector,
)
from ._errors import InputError
from ._system import plant_keys

if sys.version_info >= (3, 11):
    from typing import Unpack
else:
    from typing_extensions import Unpack


class Reference(TypedDict, total=False):
    """The closed loop that is wanted: the keys of a sweep file's [reference] table."""

    peak: float
    poles: ArrayLike
    plane: Literal["s", "z"]
    transfer: str | Sequence[str]
    numerators: ArrayLike
    denominator: ArrayLike
    gain: ArrayLike


class Limits(TypedDict, total=False):
    """An envelope: the keys of a sweep file's [envelope] table."""

    e_max: float
    w_max: float
    lambda_min: float
    lambda_max: float
    gain_max: float | None
    order: int
    samples: int
    rows: int


class Settings(TypedDict, total=False):
    """The flags that every command takes."""

    tolerance: float
    scheme: Literal["elgamal", "bfv"]
    circuit: Literal["published", "theorem", "lean"]
    data_scale: float | str
    threads: int
    strict: bool
    allow_doubts: bool


_SWITCHES = {"strict": "--strict", "allow_doubts": "--allow-doubts"}


def _known(given: Mapping[str, object], names: Iterable[str]) -> dict[str, Any]:
    for name in given.keys() - names:
        raise TypeError(f"unexpected keyword argument {name!r}")
    return dict(given)


def _reference(given: Reference) -> dict[str, object]:
    return _known(given, Reference.__annotations__) | {"poles": pole_list(given.get("poles"))}


def _grid(
    kappa: object, gamma: object, gamma_log: tuple[float, float] | str | None, scale: float | None, steps: int | None
) -> dict[str, Any]:
    if gamma_log is not None and not isinstance(gamma_log, str):
        if isinstance(gamma_log, range) or np.shape(gamma_log) != (2,):
            raise InputError(f"gamma_log is the first and the last exponent, such as (5, 10), not {gamma_log!r}")
        gamma_log = "..".join(map(text, gamma_log))
    axes = {key: axis(values) for key, values in {"kappa": kappa, "gamma": gamma}.items() if values is not None}
    return axes | {"gamma_log": gamma_log, "gamma_scale": scale, "gamma_steps": steps}


def _files(
    out: str | os.PathLike[str] | None, name: str | None, format: object, size: str | None, title: str | None
) -> dict[str, Any]:
    if out is None and (name or format):
        raise InputError("name and format are those of files; give out, the folder for them")
    folder = None if out is None else str(Path(out).expanduser().absolute())
    return {"format": axis(format) if format else None, "name": name, "size": size, "title": title, "out": folder}


class Problem:
    """Data and a reference model. Make one with a `from_` method; the program checks it when it is first used."""

    def __init__(self, source: Path | str, arrays: Mapping[str, Floats]) -> None:
        self._source = source
        self._arrays = arrays

    @classmethod
    def from_log(
        cls,
        u: ArrayLike,
        x: ArrayLike,
        *,
        sample_time: Seconds | None = None,
        offset: Literal["rest", "fit"] | ArrayLike | None = None,
        input_shift: int | None = None,
        derivative: States | None = None,
        integral: States | None = None,
        past_inputs: int | None = None,
        envelope: Limits | None = None,
        **reference: Unpack[Reference],
    ) -> Problem:
        """The input u, of N samples, and the states x, of shape (N, n) or (n, N).

        `offset` is the operating point: "rest" if the log begins settled, "fit" if it need not, or the levels.
        `derivative` and `integral` build states from those of x: by number from 1, as "x1", "x2" and so on, by their
        pandas labels, or as "y" if there is only one.
        """
        inputs, states = vector("u", u), np.atleast_2d(floats("x", x))
        if states.ndim != 2 or len(inputs) not in states.shape:
            raise InputError(f"u has {len(inputs)} samples, but x has shape {np.shape(x)}")
        columns = states.T if len(states) == len(inputs) else states
        named = {f"x{number}": column for number, column in enumerate(columns, 1)}
        data = {"signals": "data.npz", "input": "u", "states": [*named], "offset": offset}
        data |= {"sample_time": seconds(sample_time), "input_shift": input_shift}
        labels = labels_of(x, len(columns))
        data |= {"derivative": state_names(derivative, labels), "integral": state_names(integral, labels)}
        data |= {"past_inputs": past_inputs}
        tables: dict[str, Mapping[str, object]] = {"data": data, "reference": _reference(reference)}
        return cls(toml(tables | {"envelope": envelope or {}}), {"u": inputs} | named)

    @classmethod
    def from_plant(
        cls,
        a: Any,
        b: ArrayLike | None = None,
        *,
        excitation: ArrayLike | Mapping[str, Any],
        sample_time: Seconds | None = None,
        continuous: bool | None = None,
        initial_gain: ArrayLike | None = None,
        envelope: Limits | None = None,
        **reference: Unpack[Reference],
    ) -> Problem:
        """A plant to simulate: the arrays a and b, or a python-control or SciPy state-space system.

        `excitation` is the signal v, or the keys of a sweep file's [excitation] table.
        """
        if b is None:
            plant = plant_keys(a, seconds(sample_time), continuous)
        else:
            plant = {"a": a, "b": b, "continuous": continuous, "sample_time": seconds(sample_time)}
        tables = {
            "plant": plant | {"initial_gain": initial_gain},
            "excitation": excitation
            if isinstance(excitation, Mapping)
            else {"values": vector("excitation", excitation)},
            "reference": _reference(reference),
            "envelope": envelope or {},
        }
        return cls(toml(tables), {})

    @classmethod
    def from_matrices(cls, e: ArrayLike, w: ArrayLike, *, envelope: Limits | None = None) -> Problem:
        """E, and W with a row for each value of E and a column for each entry of the gain."""
        data = {"e": "data.npz", "e_variable": "E", "w": "data.npz", "w_variable": "W"}
        return cls(toml({"data": data, "envelope": envelope or {}}), {"E": vector("e", e), "W": floats("w", w)})

    @classmethod
    def from_envelope(cls, **limits: Unpack[Limits]) -> Problem:
        """Limits on the norms, with no data. Only `design` works on it."""
        return cls(toml({"envelope": _known(limits, Limits.__annotations__)}), {})

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Problem:
        """A sweep file. It is read again at each use."""
        return cls(Path(path).expanduser().absolute(), {})

    def design(self, *, margin: float | None = None, **settings: Unpack[Settings]) -> _results.Design:
        """Chooses κ and γ: for this record, and for any record within its envelope or within `margin` of it."""
        with self._command(settings) as (folder, arguments):
            return _results.design(_program.run(["design", *arguments, *flags({"margin": margin})], folder))

    def boundary(
        self,
        *,
        out: str | os.PathLike[str] | None = None,
        name: str | None = None,
        format: str | Iterable[str] | None = None,
        size: str | None = None,
        title: str | None = None,
        **settings: Unpack[Settings],
    ) -> _results.Boundary:
        """Tries every γ up to the certified one, or a sample if they are too many. Files are kept only with `out`."""
        options = _files(out, name, format, size, title)
        with self._command(settings) as (folder, arguments):
            if out is None:
                options |= {"out": folder, "format": "svg", "size": size or "170x128mm"}
            answer = _program.run(["boundary", *arguments, *flags(options)], folder)
            return _results.boundary(answer, kept=out is not None)

    def tune(
        self,
        *,
        kappa: int | None = None,
        gamma: int | float | str | None = None,
        group: Literal["ffdhe2048", "ffdhe3072", "ffdhe4096"] | None = None,
        backend: str | None = None,
        **settings: Unpack[Settings],
    ) -> _results.Tuning:
        """Does one encrypted run, by default at the envelope's pair, or with no envelope at the certified one.

        A pair that fails raises `CfritError`. So does a gain whose verdict is "unsafe", unless `allow_doubts` is set.
        """
        pair = flags({"kappa": kappa, "gamma": gamma, "group": group, "backend": backend})
        with self._command(settings) as (folder, arguments):
            return _results.tuning(_program.run(["tune", *arguments, *pair, "--no-plots", "--out=."], folder))

    def sweep(
        self,
        *,
        kappa: int | Iterable[int] | str | None = None,
        gamma: float | Iterable[float] | str | None = None,
        gamma_log: tuple[float, float] | str | None = None,
        gamma_scale: float | None = None,
        gamma_steps: int | None = None,
        engine: Literal["encrypted", "plain"] | None = None,
        backend: str | None = None,
        progress: _program.Progress | bool = True,
        out: str | os.PathLike[str] | None = None,
        name: str | None = None,
        format: str | Iterable[str] | None = None,
        size: str | None = None,
        title: str | None = None,
        **settings: Unpack[Settings],
    ) -> _results.Sweep:
        """Runs a grid. An axis that is not given is the sweep file's, or is chosen to suit the problem.

        `gamma_log` is the first and the last exponent. `progress` may be a function of the points done and their total.
        Files are kept only if `out` names a folder; an interrupted sweep then resumes at the same call.
        """
        options = _grid(kappa, gamma, gamma_log, gamma_scale, gamma_steps) | {"engine": engine, "backend": backend}
        options |= _files(out, name, format, size, title)
        if isinstance(self._source, str):
            given = (f"{key}={value!r}" for key, value in {**options, **settings}.items() if value is not None)
            options["repeat_with"] = f"problem.sweep({', '.join(given)})"
        with self._command(settings) as (folder, arguments):
            if out is None:
                options |= {"out": folder, "format": "svg", "size": size or "170x128mm"}
            answer = _program.run([*arguments, *flags(options), "--progress"], folder, progress)
            return _results.sweep(answer, kept=out is not None)

    def scan(
        self,
        vary: Mapping[str, object] | None = None,
        *,
        share: float | None = None,
        group: Literal["ffdhe2048", "ffdhe3072", "ffdhe4096"] | None = None,
        kappa: int | Iterable[int] | str | None = None,
        gamma: float | Iterable[float] | str | None = None,
        gamma_log: tuple[float, float] | str | None = None,
        gamma_scale: float | None = None,
        gamma_steps: int | None = None,
        engine: Literal["encrypted", "plain"] | None = None,
        backend: str | None = None,
        progress: _program.Progress | bool = True,
        out: str | os.PathLike[str] | None = None,
        name: str | None = None,
        format: str | Iterable[str] | None = None,
        size: str | None = None,
        title: str | None = None,
        x: str | None = None,
        y: str | None = None,
        x_label: str | None = None,
        **settings: Unpack[Settings],
    ) -> _results.Scan:
        """Runs a case for each combination of values, as in `scan({"tolerance": [1e-3, 1e-5]})`.

        The keys are a sweep file's, with dots. With no `vary`, they are those of its [scan] table. The grid is that of
        the shares, and `share` asks for its least pair that is usable on that share of the records. A case that fails
        keeps its row, and draws a warning.
        """
        options = _grid(kappa, gamma, gamma_log, gamma_scale, gamma_steps) | {"engine": engine, "backend": backend}
        options |= _files(out, name, format, size, title)
        options |= {"share": share, "group": group, "x": x, "y": y, "x_label": x_label}
        varied = [f"--vary={key}={scan_values(key, values)}" for key, values in (vary or {}).items()]
        with self._command(settings) as (folder, arguments):
            if out is None:
                options |= {"out": folder, "format": "svg", "size": size or "170x128mm"}
            command = ["scan", *arguments, *varied, *flags(options), "--progress"]
            return _results.scan(_program.run(command, folder, progress, partly=True), kept=out is not None)

    @contextlib.contextmanager
    def _command(self, settings: Settings) -> Iterator[tuple[Path, list[str]]]:
        """A folder that only its owner can open, with the data in it, and the arguments that every command has."""
        options = _known(settings, Settings.__annotations__)
        switches = [flag for name, flag in _SWITCHES.items() if options.pop(name, False)]
        arguments = ["--json", *switches, *flags(options)]
        with tempfile.TemporaryDirectory(prefix="cfrit-sweep-") as name:
            folder = Path(name).absolute()
            if isinstance(self._source, Path):
                yield folder, [str(self._source), *arguments]
                return
            (folder / "problem.toml").write_text(self._source, encoding="utf-8")
            if self._arrays:
                np.savez(folder / "data.npz", **self._arrays)  # type: ignore[arg-type]
            yield folder, ["problem.toml", *arguments]
