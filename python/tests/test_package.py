"""The installed package, against the command line that is installed with it. The data are simulated."""

import _thread
import inspect
import json
import os
import signal
import stat
import subprocess
import sys
import tempfile
import threading
import typing
from datetime import timedelta
from pathlib import Path
from unittest import mock

import control
import numpy as np
import pandas
import pytest
import scipy.signal

import cfrit_sweep
from cfrit_sweep import CfritError, CfritWarning, InputError, Problem, _program

pytestmark = pytest.mark.filterwarnings("error::cfrit_sweep.CfritWarning")

SWEEPS = Path(__file__).parents[2] / "sweeps"
A, B = np.array([[0.0, 1.0], [-2.0, -3.0]]), np.array([[0.0], [1.0]])
POLES = [-3 + 1j, -3 - 1j]
PRBS = {"samples": 40, "prbs": {"amplitude": 1, "seed": 3}}
PLANT = """
[plant]
a = [[0, 1], [-2, -3]]
b = [0, 1]
continuous = true
sample_time = 0.1
[excitation]
samples = 40
prbs = { amplitude = 1, seed = 3 }
[reference]
poles = ["-3±1i"]
"""


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch):
    """An empty working folder, and a folder for temporary files that must be empty again at the end."""
    for name in ("work", "temporary"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    yield tmp_path / "temporary"
    assert not list((tmp_path / "temporary").iterdir())


def command_line(*arguments):
    program = Path(sys.executable).with_name("cfrit-sweep")
    return json.loads(subprocess.run([program, *arguments, "--json"], capture_output=True, check=True).stdout)


def record():
    held = scipy.signal.cont2discrete((A, B, np.eye(2), np.zeros((2, 1))), 0.1)
    u = np.random.default_rng(1).normal(size=40)
    return u, scipy.signal.dlsim(held, u)[2]


def logged(u=None, x=None):
    default_u, default_x = record()
    u, x = default_u if u is None else u, default_x if x is None else x
    return Problem.from_log(u, x, sample_time=0.1, poles=POLES, plane="s")


@pytest.mark.parametrize("scheme", ["elgamal", "bfv"])
def test_a_log_gives_the_command_lines_gain(scheme):
    u, x = record()
    tuning = logged().tune(scheme=scheme)
    assert not list(Path().iterdir())
    np.savetxt("log.csv", np.column_stack([u, x]), delimiter=",", header="u,x1,x2", comments="")
    Path("log.toml").write_text(
        '[data]\nsignals = "log.csv"\nsample_time = 0.1\n[reference]\npoles = ["-3±1i"]\nplane = "s"', encoding="utf-8"
    )
    expected = command_line("tune", "log.toml", "--scheme", scheme, "--no-plots")
    assert tuning.gain.tolist() == expected["gain"]
    assert (tuning.kappa, tuning.gamma) == (expected["kappa"], int(expected["gamma"]))
    assert logged(pandas.Series(u), x.T).tune(scheme=scheme).gain.tolist() == expected["gain"]


def test_arrays_and_systems_are_one_plant():
    Path("plant.toml").write_text(PLANT, encoding="utf-8")
    expected = command_line("design", "plant.toml")
    parts = (A, B, np.eye(2), np.zeros((2, 1)))
    common = {"sample_time": 0.1, "excitation": PRBS, "poles": POLES}
    problems = [
        Problem.from_file("plant.toml"),
        Problem.from_plant(A, B, continuous=True, **common),
        Problem.from_plant(control.ss(*parts), **common),
        Problem.from_plant(scipy.signal.StateSpace(*parts), **common),
    ]
    for design in (problem.design() for problem in problems):
        assert design.frit_gain.tolist() == expected["frit_gain"]
        assert design.certified.gamma == int(expected["certified"]["gamma"])

    held = control.ss(*parts).sample(0.1)
    for system in (held, scipy.signal.StateSpace(*parts).to_discrete(0.1)):
        gain = Problem.from_plant(system, excitation=record()[0], poles=POLES, plane="s").design().frit_gain
        np.testing.assert_allclose(gain, -control.place(held.A, held.B, np.exp(0.1 * np.array(POLES)))[0], rtol=1e-8)


def test_a_system_that_is_unclear_is_refused():
    for system, more, message in [
        (control.tf([1], [1, 2]), {}, "what the states are"),
        (control.ss(A, B, [1, 0], 0, dt=None), {}, "whether it is continuous"),
        (control.ss(A, B, [1, 0], 0, dt=0.2), {"sample_time": 0.1}, "contradicts"),
    ]:
        with pytest.raises(InputError, match=message):
            Problem.from_plant(system, excitation=PRBS, poles=POLES, **more)


def test_numbers_cross_without_loss():
    e = 0.1 + 2.0**-55
    problem = Problem.from_matrices([e, e], [[1], [1]])
    assert problem.design().frit_gain.tolist() == [-e]
    gammas = [2**64 + 1, 10**5000 + 1]
    sweep = problem.sweep(kappa=64, gamma=gammas, engine="plain")
    assert [point.gamma for point in sweep.points] == gammas
    assert sweep.to_pandas()["gamma"].tolist() == gammas
    for changed in (np.array([2**53 + 1, 1]), np.array([1j, 1]), np.ma.masked_equal([1, 2], 2), ["1", "2"]):
        with pytest.raises(InputError):
            Problem.from_matrices(changed, [[1], [1]])


def test_a_sweep_is_the_command_lines_csv():
    problem = Problem.from_file(SWEEPS / "logged.toml")
    grid = {"kappa": range(60, 200, 50), "gamma_log": (3, 8), "gamma_steps": 3, "engine": "plain"}
    sweep = problem.sweep(**grid)
    assert not list(Path().iterdir())
    assert "overflow boundary" in sweep._repr_svg_()
    flags = ["--kappa=60,110,160", "--gamma-log=3..8", "--gamma-steps=3", "--engine=plain", "--no-plots"]
    expected = command_line(SWEEPS / "logged.toml", *flags)
    table = pandas.read_csv(expected["results"], converters=dict.fromkeys(["log10_gamma", "error", "f1", "f2"], float))
    pandas.testing.assert_frame_equal(sweep.to_pandas(), table.astype({"gamma": object}), check_exact=True)
    assert sweep.counts == expected["counts"]

    kept = logged().sweep(**grid, out="my out", name="--rig", format=["html"])
    assert [path.name for path in kept.files] == ["--rig.csv", "--rig.json", "--rig.html"]
    assert "problem.sweep(kappa=" in Path("my out/plots/--rig.html").read_text(encoding="utf-8")


def test_refusals_and_warnings_are_the_programs():
    u, x = record()
    with pytest.raises(InputError, match="unstable"):
        Problem.from_log(u, x, sample_time=0.1, poles=[1, -2], plane="s").tune()
    with pytest.raises(InputError, match="NaN"):
        logged(np.where(np.arange(40) == 7, np.nan, u)).tune()
    with pytest.raises(ValueError, match="16 to 4096"):
        logged().tune(kappa=3)
    with pytest.raises(CfritError, match="overflow"):
        logged().tune(kappa=16)
    with pytest.raises(TypeError, match="tolerence"):
        logged().design(tolerence=1e-3)
    with pytest.raises(InputError, match="40 samples"):
        logged(u, x[1:])
    with pytest.warns(CfritWarning) as caught:
        design = logged(np.roll(u, 5)).design()
    assert design.warning_kinds == ["misfit", "spread", "predicted-error"]
    assert [str(warning.message) for warning in caught] == design.warnings
    assert {warning.filename for warning in caught} == {__file__}


def test_a_long_sweep_shows_progress_keeps_its_data_private_and_can_be_interrupted(temporary):
    seen = []

    def interrupt(done, total):
        (folder,) = temporary.iterdir()
        seen.append((done, total, stat.S_IMODE(folder.stat().st_mode)))
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        logged().sweep(kappa=128, gamma=range(10**6, 10**6 + 50_000), backend="reference", progress=interrupt)
    signal.signal(signal.SIGINT, previous)
    ((done, total, mode),) = seen
    assert (0 < done < total, total, mode) == (True, 50_000, 0o700)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_the_readmes_example_runs(monkeypatch):
    monkeypatch.chdir(SWEEPS.parent)
    examples = Path("README.md").read_text(encoding="utf-8").split("```python")[1:]
    names = {}
    for example in examples:
        exec(example.split("```")[0], names)
    assert names["tuning"].predicted_error < 0.1


def test_the_manuals_example_runs(capsys):
    manual = (SWEEPS.parent / "docs" / "python.md").read_text(encoding="utf-8")
    exec(manual.split("```python")[1].split("```")[0], {})
    assert "'feasible':" in capsys.readouterr().out


def test_the_figures_and_the_fit_are_the_command_lines():
    design = Problem.from_file(SWEEPS / "oven.toml").design(strict=True)
    answer = command_line("design", SWEEPS / "oven.toml")
    for name in ("verdict", "sensitivity_peak", "gain_margin", "phase_margin", "dead_time"):
        assert getattr(design, name) == answer[name]
    for name in ("smoothed_misfit", "spread", "predicted_error"):
        assert 0 < getattr(design, name) == answer[name] < 0.15


def test_strict_makes_a_doubt_a_failure_and_a_shift_mends_it():
    u, x = record()
    late = Problem.from_log(u[:-1], x[1:], poles=[0.7, 0.8], plane="z")
    with pytest.warns(CfritWarning):
        assert "input-shift" in late.design().warning_kinds
    with pytest.warns(CfritWarning), pytest.raises(CfritError, match="input-shift"):
        late.tune(strict=True)
    mended = Problem.from_log(np.r_[0, u[:-1]], x, poles=[0.7, 0.8], plane="z", input_shift=-1)
    assert mended.design(strict=True).predicted_error < 1e-6


def test_an_unsafe_gain_raises_unless_doubts_are_allowed():
    _, u, y = np.loadtxt(SWEEPS / "duct.csv", delimiter=",", skiprows=2, unpack=True)
    problem = Problem.from_log(u, y, sample_time=0.1, offset="rest", integral="y", poles=[-2, -2.5], plane="s")
    with pytest.warns(CfritWarning), pytest.raises(CfritError, match="unsafe: the loop is unstable") as raised:
        problem.tune(scheme="bfv")
    assert not isinstance(raised.value, InputError)
    with pytest.warns(CfritWarning):
        design = problem.design(scheme="bfv")
    with pytest.warns(CfritWarning):
        tuning = problem.tune(scheme="bfv", allow_doubts=True)
    with pytest.warns(CfritWarning):
        (row,) = problem.scan({"tolerance": [1e-3]}, scheme="bfv", engine="plain", progress=False).rows
    assert (design.verdict, design.controller, design.sensitivity_peak) == ("unsafe", None, np.inf)
    assert (tuning.verdict, tuning.dead_time, tuning.gain_margin) == ("unsafe", 3, 0)
    assert tuning.controller.kp > 0
    assert (row["verdict"], row["sensitivity_peak"]) == ("unsafe", np.inf)


def test_the_manuals_pi_holds_its_setpoint():
    manual = (SWEEPS.parent / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    exec(manual.split("## A PI or a PID")[1].split("```python")[1].split("```")[0], names)
    # 0.9 - 0.5 kp + 1 = 0.8 + 0.7, and (0.9 - 0.5 kp) + 0.5 * 0.1 ki = 0.8 * 0.7.
    law = names["law"]
    assert (law.kp, law.ki, law.kd) == pytest.approx((0.8, 1.2, 0), abs=1e-4)
    assert law.states == ["x1", "integral of x1"]


@pytest.mark.parametrize("name", ["speed", "x2", 2, ["speed"]])
def test_a_built_state_is_named_by_label_or_number(name):
    u, x = record()
    frame = pandas.DataFrame(x, columns=["angle", "speed"])
    keys = {"sample_time": 0.1, "poles": [0.7, 0.8, 0.5], "plane": "z"}
    assert Problem.from_log(u, frame, derivative=name, **keys).design().controller.states[2] == "derivative of x2"
    with pytest.raises(InputError, match="0 is no logged state"):
        Problem.from_log(u, frame, derivative=[0], **keys)


def test_whatever_numpy_converts_is_read_by_its_values():
    def gain(convert):
        keys = {"excitation": PRBS, "continuous": True, "sample_time": 0.1}
        return Problem.from_plant(convert(A), convert(B), gain=convert([[-5.0, -2.0]]), **keys).design().frit_gain

    for convert in (pandas.DataFrame, np.array):
        assert gain(convert) == pytest.approx([-5, -2])


@pytest.mark.parametrize("tenth", [timedelta(milliseconds=100), np.timedelta64(100, "ms"), pandas.Timedelta("100ms")])
def test_a_timedelta_serves_as_the_sample_time(tenth):
    gains = [
        Problem.from_log(*record(), sample_time=t, poles=POLES, plane="s").design().frit_gain for t in (tenth, 0.1)
    ]
    assert np.array_equal(*gains)


def test_a_list_of_gammas_may_be_longer_than_a_command_line():
    gammas = [10**300 + k for k in range(500)]
    sweep = Problem.from_matrices([1, 2], [[2], [4]]).sweep(kappa=64, gamma=gammas, engine="plain", scheme="bfv")
    assert [point.gamma for point in sweep.points] == gammas


def test_every_type_hint_resolves():
    for name in cfrit_sweep.__all__:
        kind = getattr(cfrit_sweep, name)
        for member in [kind, *(member for _, member in inspect.getmembers(kind, inspect.isroutine))]:
            if getattr(member, "__annotations__", None):
                assert typing.get_type_hints(member)


def test_an_interrupt_that_wakes_no_read_still_stops_a_silent_run():
    """`interrupt_main` sends no signal, just as a notebook's interrupt does not on Windows. The run takes hours."""
    problem = Problem.from_plant(
        A, B, excitation={"samples": 50_000, "prbs": {}}, continuous=True, sample_time=0.1, poles=POLES
    )
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        problem.tune(group="ffdhe4096", backend="reference")
    signal.signal(signal.SIGINT, earlier)


def test_the_program_is_found_under_its_name_and_folder_on_windows(tmp_path, monkeypatch):
    program = tmp_path / "Scripts" / "cfrit-sweep.exe"
    program.parent.mkdir()
    program.touch()
    monkeypatch.setattr(cfrit_sweep._program, "__file__", str(tmp_path / "cfrit_sweep" / "_program.py"))
    monkeypatch.setattr("importlib.metadata.files", lambda _: [])
    assert cfrit_sweep._program._installed.__wrapped__() == str(program.resolve())


def test_an_envelope_gives_one_pair_with_and_without_data():
    e, w = [0.5, -0.75, 0.5, 0.5], np.array([[1.0, 0.5], [-0.25, 2.0], [0.0, -1.5], [0.75, 0.125]])
    near = Problem.from_matrices(e, w).design(margin=2).envelope
    assert near.norms["w_max"] == 4
    assert near.error <= near.bound <= 1e-5

    alone = Problem.from_envelope(**near.norms).design()
    assert (alone.envelope.kappa, alone.envelope.gamma, alone.certified) == (near.kappa, near.gamma, None)
    tuning = Problem.from_matrices(e, 1.5 * w, envelope=near.norms).tune()
    assert (tuning.kappa, tuning.gamma) == (near.kappa, near.gamma)
    with pytest.raises(InputError, match=r"w_max is 4\.0, but the record has 6\.0"):
        Problem.from_matrices(e, 3 * w, envelope=near.norms).tune()


def test_a_scan_has_a_row_for_each_case_and_warns_of_one_that_fails():
    excitation = {"samples": 30, "prbs": {}, "noise": {"std": 0.01}}
    problem = Problem.from_plant([[0.9, 0.1], [0, 0.8]], [0, 1], excitation=excitation, poles=[0.5, 0.6])
    with pytest.warns(CfritWarning, match="1 of 2 cases failed"):
        frame = problem.scan({"reference.poles": [[0.5 + 0.1j, 0.5 - 0.1j], [2, 3]]}).to_pandas()
    assert frame["error"][0] <= 1e-5
    assert "unstable" in frame["failure"][1]

    scan = problem.scan({"excitation.noise.seed": range(3)}, engine="plain")
    assert [row["excitation.noise.seed"] for row in scan.rows] == [0, 1, 2]
    assert scan.rows[0]["gamma"] == problem.design().certified.gamma
    assert scan.common.gamma == scan.to_pandas()["gamma"].max()
    assert "κ (bits)" in scan._repr_svg_()


def test_a_failed_ctrl_break_does_not_hide_the_interrupt():
    process = mock.Mock(**{"send_signal.side_effect": SystemError("returned a result with an exception set")})
    _program._stop(process)
    process.kill.assert_called_once()


def test_a_fitted_offset_needs_no_rest():
    u = np.repeat([1.0, -0.5, 2.0, 0.0, 1.5], 20)
    x = scipy.signal.lfilter([0, 0.2], [1, -0.9], u)
    tuning = Problem.from_log(u[7:] + 3, x[7:] - 40, offset="fit", poles=[0.7], plane="z").tune(scheme="bfv")
    assert tuning.frit_gain == pytest.approx([-1.0])
    assert not tuning.warning_kinds


def test_the_guides_law_is_the_tuned_one_and_holds_the_simulated_duct_at_its_setpoint():
    guide = (SWEEPS.parent / "docs" / "one-sensor.md").read_text(encoding="utf-8")
    rig = {}
    exec(guide.split("```python")[1].split("```")[0], rig)
    _, u, y = np.loadtxt(SWEEPS / "duct.csv", delimiter=",", skiprows=2, unpack=True)
    keys = {"sample_time": 0.1, "offset": "rest", "integral": ["y"], "derivative": ["y"]}
    law = Problem.from_log(u, y, peak=1.6, **keys).tune(scheme="bfv").controller
    assert [rig["KP"], rig["TI"], rig["TD"]] == pytest.approx([law.kp, law.ti, law.td], abs=1e-3)

    u, y = [0.0] * 5, [0.0] * 2
    for _ in range(150):
        u.append(rig["control"](53, 52 + y[-1]) - 40)
        y.append(1.76996018 * y[-1] - 0.77880078 * y[-2] + 0.00368348 * u[-4] + 0.003389 * u[-5])
    assert max(y) < 1.35
    assert y[-1] == pytest.approx(1, abs=1e-4)


def test_a_scan_of_records_gives_the_share_table_and_the_pair_for_a_share():
    problem = Problem.from_file(SWEEPS / "noisy.toml")
    scan = problem.scan({"excitation.noise.seed": range(4)}, share=0.5, engine="plain")
    least = next(point for point in scan.shares if point["usable"] >= 2)
    assert (scan.for_share.kappa, scan.for_share.gamma) == (least["kappa"], least["gamma"])
    assert least["error_median"] <= least["error_max"]


def test_with_no_program_of_its_own_the_package_takes_the_named_one_or_the_paths(monkeypatch):
    program = Path(cfrit_sweep._program._installed())
    problem = Problem.from_matrices([1, 2], [[2], [4]])
    monkeypatch.setattr(cfrit_sweep._program, "_installed", lambda: None)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("CFRIT_SWEEP", str(program))
    assert problem.design().frit_gain == [-0.5]
    monkeypatch.delenv("CFRIT_SWEEP")
    with pytest.raises(CfritError, match="CFRIT_SWEEP"):
        problem.design()
    monkeypatch.setenv("PATH", str(program.parent))
    assert problem.design().frit_gain == [-0.5]


def test_masks_and_missing_values_are_refused_and_nullable_columns_are_read():
    u, x = record()
    frame = pandas.DataFrame(x).astype("Float64")
    assert np.array_equal(logged(u, frame).design().frit_gain, logged(u, x).design().frit_gain)
    frame.iloc[3, 0] = pandas.NA
    with pytest.raises(InputError, match="missing values"):
        logged(u, frame)
    masked = [np.ma.array(column, mask=np.arange(len(u)) == 5) for column in np.transpose(x)]
    with pytest.raises(InputError, match="masked values"):
        logged(u, masked)


@pytest.mark.parametrize(
    "times",
    [
        np.array([50, 100], "timedelta64[ms]").astype("timedelta64[ns]"),
        [np.timedelta64(50, "ms"), timedelta(milliseconds=100)],
        pandas.to_timedelta([50, 100], unit="ms"),
    ],
)
def test_a_scan_reads_spans_of_time_in_seconds(times):
    problem = Problem.from_file(SWEEPS / "motor.toml")
    with mock.patch.object(_program, "run", side_effect=InputError("stop")) as run, pytest.raises(InputError):
        problem.scan({"plant.sample_time": times})
    assert "--vary=plant.sample_time=0.05,0.1" in run.call_args.args[0]
    with pytest.raises(InputError, match="no span of time"):
        problem.scan({"tolerance": times})


def test_a_boundary_has_its_pairs_its_bins_and_its_figure():
    problem = Problem.from_file(SWEEPS / "motor.toml")
    found = problem.boundary(tolerance=1e-3, scheme="bfv")
    design = problem.design(tolerance=1e-3, scheme="bfv")
    assert (found.first.gamma, found.certified.gamma) == (design.measured.gamma, design.certified.gamma)
    assert found.exhaustive
    assert [pair.chance for pair in found.chances] == [0.5, 0.9, 0.99]
    assert found.first.gamma < found.chances[0].gamma < found.threshold.gamma <= found.certified.gamma
    assert sum(found.budget.values()) == pytest.approx(1)
    assert found.to_pandas()["tried"].sum() == found.certified.gamma
    assert "threshold" in found._repr_svg_()

    gammas = [found.threshold.gamma - 1, found.threshold.gamma, found.certified.gamma]
    points = problem.sweep(kappa=100, gamma=gammas, tolerance=1e-3, scheme="bfv", engine="plain").points
    assert [(point.error <= 1e-3, point.certified) for point in points] == [(False, False), (True, False), (True, True)]
