"""Finding the binary, calling it, and passing on what it says."""

import contextlib
import functools
import importlib.metadata
import importlib.resources
import logging
import os
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ._folder import Folder

NAME = "arcpress.exe" if os.name == "nt" else "arcpress"
LOG = logging.getLogger("arcpress")


class Error(Exception):
    """Bad input, a bad setting or an invalid submission, in the binary's own words."""


@functools.cache
def _installed() -> Any:
    """The binary of this package, on disk or in a zip. Another on the PATH may be of another version."""
    carried = importlib.resources.files("arcpress") / "bin" / NAME
    if carried.is_file():
        return carried.resolve() if isinstance(carried, Path) else carried
    # An editable installation has it among the scripts only.
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("arcpress") or []:
            if file.name == NAME and (script := Path(str(file.locate()))).is_file():
                return script.resolve()
    raise Error(f"the binary {carried} is missing: install arcpress again with pip")


def binary(folder: Folder) -> Path:
    """A path that can be run. A package may have lost its run bits and be read-only: then it is a copy in `folder`."""
    installed = _installed()
    if isinstance(installed, Path) and os.access(installed, os.X_OK):
        return installed
    copy = folder.path / NAME
    copy.write_bytes(installed.read_bytes())
    copy.chmod(0o700)
    if not os.access(copy, os.X_OK):
        raise Error(f"neither {installed} nor a copy in {folder.path.parent} may be run: set TMPDIR to another folder")
    return copy


def flags(**settings: object) -> list[str]:
    """Settings as flags. Each value is joined to its flag, so that it cannot be taken for another."""
    named = {f"--{name.replace('_', '-')}": value for name, value in settings.items()}
    given = {flag: value for flag, value in named.items() if value is not None and value is not False}
    return [flag if value is True else f"{flag}={value}" for flag, value in given.items()]


def call(folder: Folder, *arguments: str) -> str:
    """Runs a short command in `folder`, and returns its stdout."""
    done = subprocess.run(
        [binary(folder), *arguments],
        cwd=folder.path,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        pass_fds=folder.hold,
    )
    lines = done.stderr.split("\n")
    relay(lines)
    # Each command ends by printing its result, or by saying what it wrote.
    has_finished = bool(done.stdout) or any(line.startswith("wrote ") for line in lines)
    if fault := failure(lines, done.returncode, has_finished):
        raise Error(fault)
    return done.stdout


def relay(lines: Iterable[str]) -> None:
    """Logs the binary's warnings and notes. They are not Python's warnings, which a filter could make fatal."""
    for line in lines:
        kind, _, text = line.partition(": ")
        if kind in ("warning", "note"):
            LOG.warning("arcpress: %s", text)


def failure(lines: Iterable[str], status: int, has_finished: bool) -> str | None:
    """Why the binary failed, if it did.

    A status of 0 proves nothing: `subprocess` gives it too if the host ignores SIGCHLD, or reaps its children itself.
    """
    for line in lines:
        if line.startswith("error: "):
            return line.removeprefix("error: ")
    if status != 0:
        return f"the solver was killed by signal {-status}" if status < 0 else f"the solver ended with status {status}"
    return None if has_finished else "the solver ended before it had finished"
