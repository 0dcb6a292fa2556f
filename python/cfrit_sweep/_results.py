"""What comes back. The names are those of the program's JSON and CSV, with `class_` for `class`."""

from __future__ import annotations

import csv
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._convert import Floats, whole

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    DataFrame = Any  # pandas is optional, and the hints must resolve without it.


_GAMMAS = ("paper_gamma", "envelope_gamma", "gamma")


def _gain(entries: list[float | str]) -> Floats:
    return np.array([float(entry) for entry in entries])


def _optional(value: float | str | None) -> float | None:
    return None if value is None else float(value)


@dataclass(frozen=True)
class Pair:
    """A key size κ and a quantization gain γ."""

    kappa: int
    gamma: int


@dataclass(frozen=True)
class Choice(Pair):
    """A pair and what comes of it. `error` and `class_` are None if κ is too large to run, or with no data.

    `error` is also None for a pair that overflows among more than 200,000 terms.
    """

    error: float | None
    class_: str | None


@dataclass(frozen=True)
class Guarantee(Choice):
    """The pair that holds for every record within `norms`, which may be given as `envelope=`."""

    bound: float
    norms: dict[str, Any] = field(hash=False)
    data_scale: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Reviewed:
    """How far a gain can be trusted. A number that the data do not give is None, as is the verdict with no data.

    `phase_margin` is in degrees, and `dead_time` in samples. The measures after them are shares.
    """

    verdict: Literal["good", "safe", "unsafe", "unchecked"] | None = None
    sensitivity_peak: float | None = None
    gain_margin: float | None = None
    phase_margin: float | None = None
    dead_time: int | None = None
    smoothed_misfit: float | None = None
    spread: float | None = None
    predicted_error: float | None = None
    wider_error: float | None = None
    relative_residual: float | None = None
    warnings: list[str] = field(default_factory=list)
    warning_kinds: list[str] = field(default_factory=list)


def _review(answer: dict[str, Any]) -> dict[str, Any]:
    measures = ("misfit", "smoothed_misfit", "spread", "predicted_error", "wider_error", "relative_residual")
    margins = ("sensitivity_peak", "gain_margin", "phase_margin")
    others = ("verdict", "dead_time", "warnings", "warning_kinds")
    return {name: _optional(answer.get(name)) for name in measures + margins} | {name: answer[name] for name in others}


@dataclass(frozen=True, eq=False)
class Controller:
    """A gain with built states, as a law. `states` names each entry of the gain.

    With one sensor it is u = ki·Σ T(r - y) - kp·y - kd·dy/dt + Σ past_inputs[k - 1]·u(t - k). With several, `kp`, `ki`
    and `kd` are None. `ti` and `td` are those of a stock PID block, in seconds, or None if no block can run the law.
    """

    states: list[str]
    law: str
    kp: float | None
    ki: float | None
    kd: float | None
    past_inputs: Floats
    sample_time: float | None
    ti: float | None = None
    td: float | None = None


def _controller(answer: dict[str, Any]) -> Controller | None:
    law = answer.get("controller")
    if law is None:
        return None
    numbers = {name: _optional(law[name]) for name in ("kp", "ki", "kd", "ti", "td", "sample_time")}
    return Controller(states=law["states"], law=law["law"], past_inputs=_gain(law["past_inputs"]), **numbers)


@dataclass(frozen=True, eq=False)
class Design(Reviewed):
    """Ways to choose κ and γ. `certified` is proved for this record, and `envelope` for any record within its norms.

    With no data there are only `paper` and `envelope`, and the others are None. An unsafe gain has no `controller`.
    """

    paper: Choice
    certified: Choice
    measured: Choice
    bound: float
    expected_error: float
    data_scale: str
    frit_gain: Floats
    misfit: float | None
    envelope: Guarantee | None = None
    controller: Controller | None = None


@dataclass(frozen=True, eq=False)
class Tuning(Pair, Reviewed):
    """One encrypted run. `gain` is F in u = Fx + v, and `error` its distance from the exact `frit_gain`."""

    gain: Floats
    frit_gain: Floats
    misfit: float | None
    error: float
    class_: str
    scheme: str
    data_scale: str
    controller: Controller | None = None


class _Drawn:
    """A result that a notebook shows as its figure."""

    _figure: dict[str, str | bytes]

    def _repr_svg_(self) -> str | bytes | None:
        return self._figure.get(".svg")

    def _repr_png_(self) -> str | bytes | None:
        return self._figure.get(".png")


@dataclass(frozen=True, eq=False)
class Point(Pair):
    """A row of the results. `chance` is the share of the γ near this one that meet ε, by the model."""

    log10_gamma: float
    class_: str
    error: float
    in_q: bool
    in_gamma: bool
    guarantee_broken: bool
    overflowed_terms: int
    term_bits: int
    gain: Floats
    certified: bool
    error_bound: float
    chance: float


@dataclass(frozen=True, eq=False)
class Sweep(Reviewed, _Drawn):
    """A grid's points, by κ and then by γ. `files` are those written to `out`. A notebook shows the 2-D figure."""

    counts: dict[str, int]
    certified: Pair
    frit_gain: Floats
    misfit: float | None
    files: list[Path]
    points: list[Point] = field(repr=False)
    _figure: dict[str, str | bytes] = field(repr=False)

    def to_pandas(self) -> DataFrame:
        """The columns of the CSV. `gamma` holds Python integers, which never overflow."""
        import pandas

        def row(point: Point) -> dict[str, object]:
            cells: dict[str, object] = {}
            for name, cell in vars(point).items():
                if name == "gain":
                    cells |= {f"f{number}": entry for number, entry in enumerate(cell, 1)}
                elif name != "gamma":
                    cells[name.rstrip("_")] = cell
            return cells

        frame = pandas.DataFrame([row(point) for point in self.points])
        frame.insert(1, "gamma", pandas.Series([point.gamma for point in self.points], dtype=object))
        return frame


@dataclass(frozen=True)
class Common(Pair):
    """One pair for many records of a scan, under one data scale."""

    data_scale: str


@dataclass(frozen=True, eq=False)
class Scan(_Drawn):
    """A row for each case. `common` and `envelope` are None, and `shares` is empty,
    unless the cases differ only in their data.

    `shares` has a row for each point of the grid. `for_share` is the least of them that serves
    the share that was asked for.
    """

    failed: int
    common: Common | None
    envelope: Guarantee | None
    warnings: list[str]
    warning_kinds: list[str]
    files: list[Path]
    rows: list[dict[str, Any]] = field(repr=False)
    _figure: dict[str, str | bytes] = field(repr=False)
    shares: list[dict[str, Any]] = field(default_factory=list, repr=False)
    for_share: Common | None = None

    def to_pandas(self) -> DataFrame:
        """The columns of the CSV. Each γ is a Python integer, which never overflows."""
        return _frame(self.rows, _GAMMAS)


@dataclass(frozen=True)
class Chance(Pair):
    """A pair near which this share of the γ meet ε, by the model."""

    chance: float


@dataclass(frozen=True, eq=False)
class Boundary(Reviewed, _Drawn):
    """Which γ meet ε. `first` is the least, and every γ from `threshold` on does.

    Unless `exhaustive`, the γ were sampled: `first` is the least that was found, and `threshold` is None.
    """

    first: Pair
    chances: list[Chance]
    threshold: Pair | None
    certified: Pair
    exhaustive: bool
    budget: dict[str, float]
    data_scale: str
    frit_gain: Floats
    misfit: float | None
    files: list[Path]
    bins: list[dict[str, Any]] = field(repr=False)
    _figure: dict[str, str | bytes] = field(repr=False)

    def to_pandas(self) -> DataFrame:
        """The columns of the CSV. Each γ is a Python integer, which never overflows."""
        return _frame(self.bins, ("gamma_from", "gamma_to"))


def _frame(rows: list[dict[str, Any]], gammas: tuple[str, ...]) -> DataFrame:
    import pandas

    frame = pandas.DataFrame([row | dict.fromkeys(gammas) for row in rows])
    for name in gammas:
        frame[name] = pandas.Series([row[name] for row in rows], dtype=object)
    return frame


def _pair(pair: dict[str, Any]) -> Pair:
    return Pair(pair["kappa"], whole(pair["gamma"]))


def _choice(pair: dict[str, Any]) -> Choice:
    return Choice(pair["kappa"], whole(pair["gamma"]), _optional(pair.get("error")), pair.get("class"))


def _guarantee(pair: dict[str, Any] | None) -> Guarantee | None:
    if pair is None:
        return None
    return Guarantee(
        **vars(_choice(pair)), bound=pair["bound"], norms=pair["norms"], data_scale=str(pair["data_scale"])
    )


def design(answer: dict[str, Any]) -> Design:
    # These keep the types that they have with data, so that programs which read them need no test for None.
    of_data: dict[str, Any] = dict.fromkeys(["certified", "measured", "bound", "expected_error", "frit_gain"])
    if "certified" in answer:
        of_data = {
            "certified": _choice(answer["certified"]),
            "measured": _choice(answer["measured"]),
            "bound": float(answer["certified"]["bound"]),
            "expected_error": float(answer["certified"]["expected_error"]),
            "frit_gain": _gain(answer["frit_gain"]),
        }
    return Design(
        paper=_choice(answer["paper"]),
        envelope=_guarantee(answer["envelope"]),
        data_scale=str(answer["data_scale"]),
        controller=_controller(answer),
        **of_data,
        **_review(answer),
    )


def tuning(answer: dict[str, Any]) -> Tuning:
    return Tuning(
        answer["kappa"],
        whole(answer["gamma"]),
        gain=_gain(answer["gain"]),
        frit_gain=_gain(answer["frit_gain"]),
        **_review(answer),
        error=float(answer["error"]),
        class_=answer["class"],
        scheme=answer["scheme"],
        controller=_controller(answer),
        data_scale=str(answer["data_scale"]),
    )


def _figure(written: list[Path], stem: str) -> dict[str, str | bytes]:
    """What a notebook shows."""
    paths = {path.suffix: path for path in written if path.stem == stem}
    if ".svg" in paths:
        return {".svg": paths[".svg"].read_text(encoding="utf-8")}
    return {".png": paths[".png"].read_bytes()} if ".png" in paths else {}


def _table(path: str) -> list[dict[str, str]]:
    """The rows of a results file that holds no text of the user's, in either style."""
    lines = Path(path).read_text(encoding="ascii").splitlines()
    if ";" in lines[0]:
        lines = [line.replace(",", ".").replace(";", ",") for line in lines]
    return [*csv.DictReader(lines)]


def _common(pair: dict[str, Any] | None) -> Common | None:
    return None if pair is None else Common(pair["kappa"], whole(pair["gamma"]), str(pair["data_scale"]))


def _share(row: dict[str, str]) -> dict[str, Any]:
    return {name: float(cell) if name.startswith(("error", "log10")) else whole(cell) for name, cell in row.items()}


def _case(row: dict[str, Any]) -> dict[str, Any]:
    gammas = {name: row[name] and whole(row[name]) for name in _GAMMAS}
    return row | gammas | {"sensitivity_peak": _optional(row["sensitivity_peak"])}


def scan(answer: dict[str, Any], kept: bool) -> Scan:
    """`kept` says whether the files outlive this call."""
    written = [Path(path) for path in answer["written"]]
    return Scan(
        failed=answer["failed"],
        common=_common(answer["common"]),
        for_share=_common(answer["for_share"]),
        shares=[_share(row) for row in _table(answer["share"])] if answer["share"] else [],
        envelope=_guarantee(answer["envelope"]),
        warnings=answer["warnings"],
        warning_kinds=answer["warning_kinds"],
        files=written if kept else [],
        rows=[_case(row) for row in answer["rows"]],
        _figure=_figure(written, Path(answer["results"]).stem),
    )


def sweep(answer: dict[str, Any], kept: bool) -> Sweep:
    """`kept` says whether the files outlive this call."""
    written = [Path(path) for path in answer["written"]]
    return Sweep(
        counts=answer["counts"],
        certified=_pair(answer["certified"]),
        frit_gain=_gain(answer["frit_gain"]),
        **_review(answer),
        files=written if kept else [],
        points=[_point(row, len(answer["frit_gain"])) for row in _table(answer["results"])],
        _figure=_figure(written, Path(answer["results"]).stem + "-2d"),
    )


def boundary(answer: dict[str, Any], kept: bool) -> Boundary:
    """`kept` says whether the files outlive this call."""
    written = [Path(path) for path in answer["written"]]
    return Boundary(
        first=_pair(answer["first"]),
        chances=[Chance(**vars(_pair(pair)), chance=pair["chance"]) for pair in answer["chances"]],
        threshold=answer["threshold"] and _pair(answer["threshold"]),
        certified=_pair(answer["certified"]),
        exhaustive=answer["exhaustive"],
        budget=answer["budget"],
        data_scale=str(answer["data_scale"]),
        frit_gain=_gain(answer["frit_gain"]),
        **_review(answer),
        files=written if kept else [],
        bins=[_bin(row) for row in _table(answer["results"])],
        _figure=_figure(written, Path(answer["results"]).stem),
    )


def _bin(row: dict[str, str]) -> dict[str, Any]:
    real = ("log10_gamma", "share", "chance")
    return {name: _optional(cell or None) if name in real else whole(cell) for name, cell in row.items()}


def _point(row: dict[str, str], order: int) -> Point:
    return Point(
        int(row["kappa"]),
        whole(row["gamma"]),
        log10_gamma=float(row["log10_gamma"]),
        class_=row["class"],
        error=float(row["error"]),
        in_q=row["in_q"] == "true",
        in_gamma=row["in_gamma"] == "true",
        guarantee_broken=row["guarantee_broken"] == "true",
        overflowed_terms=int(row["overflowed_terms"]),
        term_bits=int(row["term_bits"]),
        gain=_gain([row[f"f{number}"] for number in range(1, order + 1)]),
        certified=row["certified"] == "true",
        error_bound=float(row["error_bound"]),
        chance=float(row["chance"]),
    )
