"""Running the program, and passing on what it says."""

import contextlib
import functools
import importlib.metadata
import json
import os
import queue
import shutil
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ._errors import CfritError, CfritWarning, InputError

Progress = Callable[[int, int], object]

_NAMES = ("cfrit-sweep", "cfrit-sweep.exe")
_SECONDS_TO_STOP = 10

if sys.platform == "win32":
    # There terminate() cannot be caught. Ctrl-Break can, and reaches only a process that has a group of its own.
    _CREATION_FLAGS = subprocess.CREATE_NEW_PROCESS_GROUP
    _STOP = signal.CTRL_BREAK_EVENT
else:
    _CREATION_FLAGS = 0
    _STOP = signal.SIGTERM


def _program() -> str:
    """The package's own program. With none, the one that CFRIT_SWEEP names, or else the one on the PATH."""
    named = os.environ.get("CFRIT_SWEEP") or "cfrit-sweep"
    found = _installed() or shutil.which(named)
    if found is None:
        raise CfritError(
            f"the cfrit-sweep program is missing, and {named!r} is none; install the package again with pip, or name "
            "the program in CFRIT_SWEEP"
        )
    return str(Path(found).absolute())


@functools.cache
def _installed() -> str | None:
    """The program of this very installation, whatever is on the PATH."""
    try:
        files = importlib.metadata.files("cfrit-sweep") or []
    except importlib.metadata.PackageNotFoundError:
        files = []
    listed = [Path(file.locate()) for file in files if file.name in _NAMES]
    # After pip install --target, the listed path is wrong, and the program lies beside the package.
    beside = [Path(__file__).parent.parent / folder / name for folder in ("bin", "Scripts") for name in _NAMES]
    for path in listed + beside:
        if path.is_file():
            return str(path.resolve())
    return None


def run(
    arguments: Sequence[str], folder: Path, progress: Progress | bool = False, partly: bool = False
) -> dict[str, Any]:
    """Runs a command in `folder`, and returns its JSON answer.

    With `partly`, a failure that still gives an answer is a warning.
    The process has ended and its files are closed when this returns or raises, so that Windows can remove the folder.
    """
    # A system limits the length of a command line, and a list of γ may be long.
    (folder / "arguments.json").write_text(json.dumps([*arguments]), encoding="utf-8")
    with (
        (folder / "answer.json").open("wb") as answer,
        subprocess.Popen(
            [_program(), "--arguments-from", "arguments.json"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=answer,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            creationflags=_CREATION_FLAGS,
        ) as process,
    ):
        try:
            said = _follow(_interruptible(process.stderr or ()), progress)
        except BaseException:
            # A notebook's interrupt reaches only Python.
            _stop(process)
            raise
    printed = (folder / "answer.json").read_bytes()
    if partly and process.returncode == 1 and printed:
        _pass_on([line.replace("error: ", "warning: ", 1) if line.startswith("error: ") else line for line in said], 0)
    else:
        _pass_on(said, process.returncode)
    parsed: dict[str, Any] = json.loads(printed)
    return parsed


def _interruptible(stream: Iterable[str]) -> Iterator[str]:
    """The lines of a pipe. On Windows an interrupt does not end a read, so another thread does the reading."""
    lines: queue.Queue[str | None] = queue.Queue()

    def read() -> None:
        with contextlib.suppress(ValueError, OSError):  # The pipe is closed after an interrupt.
            for line in stream:
                lines.put(line)
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            line = lines.get(timeout=0.1)
        except queue.Empty:
            continue
        if line is None:
            return
        yield line


def _follow(lines: Iterable[str], progress: Progress | bool) -> list[str]:
    """Shows the progress, and returns all else that the program said."""
    said = []
    shown = False
    try:
        for line in lines:
            if not line.startswith("progress: "):
                said.append(line.rstrip("\n"))
            elif callable(progress):
                done, total = line.split()[1].split("/")
                progress(int(done), int(total))
            elif progress:
                shown = True
                print("\r" + line.rstrip(), end="", file=sys.stderr, flush=True)
    finally:
        if shown:
            print(file=sys.stderr)
    return said


def _stop(process: "subprocess.Popen[str]") -> None:
    """Lets the program remove its partial files. With no console to send Ctrl-Break through, it is killed."""
    try:
        process.send_signal(_STOP)
        process.wait(_SECONDS_TO_STOP)
    # CPython's os.kill on Windows can return with its error still set, and that surfaces as a SystemError.
    except (OSError, SystemError, subprocess.TimeoutExpired):
        process.kill()
        process.wait()


def _pass_on(said: list[str], status: int) -> None:
    for line in said:
        if line.startswith("warning: "):
            warnings.warn(line.removeprefix("warning: "), CfritWarning, stacklevel=_callers_level())
    if status != 0:
        message = ("\n" + "\n".join(said)).split("\nerror: ", 1)[-1].split("\n\nFor more information")[0].strip()
        raise (InputError if status == 2 else CfritError)(message or f"the program ended with status {status}")


def _callers_level() -> int:
    """How far up the stack the user's own line is, from the function that calls this one."""
    level, package = 1, str(Path(__file__).parent) + os.sep
    while sys._getframe(level).f_code.co_filename.startswith(package):
        level += 1
    return level
