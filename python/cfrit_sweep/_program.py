"""Running the program, and passing on what it says."""

import functools
import importlib.metadata
import json
import os
import subprocess
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ._errors import CfritError, CfritWarning, InputError

Progress = Callable[[int, int], object]


@functools.cache
def _installed() -> str:
    """The program of this very installation, whatever is on the PATH."""
    try:
        files = importlib.metadata.files("cfrit-sweep") or []
    except importlib.metadata.PackageNotFoundError:
        files = []
    beside = [Path(__file__).parent.parent / "bin" / name for name in ("cfrit-sweep", "cfrit-sweep.exe")]
    listed = [Path(file.locate()) for file in files if file.name in ("cfrit-sweep", "cfrit-sweep.exe")]
    for path in listed + beside:
        if path.is_file():
            return str(path.resolve())
    raise CfritError("the cfrit-sweep program is missing; install the package again with pip")


def run(arguments: Sequence[str], folder: Path, progress: Progress | bool = False) -> dict[str, Any]:
    """Runs a command in `folder`, and returns its JSON answer."""
    said: list[str] = []
    shown = False
    # A system limits the length of a command line, and a list of γ may be long.
    (folder / "arguments.json").write_text(json.dumps([*arguments]), encoding="utf-8")
    with (folder / "answer.json").open("w+", encoding="utf-8") as answer:
        with subprocess.Popen(
            [_installed(), "--arguments-from", "arguments.json"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=answer,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                for line in process.stderr or ():
                    if not line.startswith("progress: "):
                        said.append(line.rstrip("\n"))
                    elif callable(progress):
                        done, total = line.split()[1].split("/")
                        progress(int(done), int(total))
                    elif progress:
                        shown = True
                        print("\r" + line.rstrip(), end="", file=sys.stderr, flush=True)
            except BaseException:
                # A notebook's interrupt reaches only Python.
                process.terminate()
                process.wait()
                raise
            finally:
                if shown:
                    print(file=sys.stderr)
        _pass_on(said, process.returncode)
        answer.seek(0)
        parsed: dict[str, Any] = json.load(answer)
        return parsed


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
