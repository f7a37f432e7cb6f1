"""Finding the binary, calling it, and passing on what it says."""

import contextlib
import functools
import importlib.metadata
import logging
import os
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

LOG = logging.getLogger("arcpress")


class Error(Exception):
    """Bad input, a bad setting or an invalid submission, in the binary's own words."""


@functools.cache
def binary() -> Path:
    """The one installed with this package. Another on the PATH may be of another version."""
    name, site = "arcpress.exe" if os.name == "nt" else "arcpress", Path(__file__).parents[1]
    # `pip install --target` puts it here, and records a wrong place.
    places = [site / "bin" / name]
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        places += [Path(file.locate()) for file in importlib.metadata.files("arcpress") or [] if file.name == name]
    for place in places:
        if place.is_file():
            return place.resolve()
    raise Error(f"the arcpress binary that belongs to the package in {site} is missing: install it again with pip")


def flags(**settings: object) -> list[str]:
    """Settings as flags. Each value is joined to its flag, so that it cannot be taken for another."""
    named = {f"--{name.replace('_', '-')}": value for name, value in settings.items()}
    given = {flag: value for flag, value in named.items() if value is not None and value is not False}
    return [flag if value is True else f"{flag}={value}" for flag, value in given.items()]


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="arcpress-") as folder:
        yield Path(folder)


def call(folder: Path, *arguments: str) -> str:
    """Runs a short command in `folder`, and returns its stdout."""
    done = subprocess.run(
        [binary(), *arguments],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    lines = done.stderr.split("\n")
    relay(lines)
    if done.returncode != 0:
        raise Error(complaint(lines, done.returncode))
    return done.stdout


def relay(lines: Iterable[str]) -> None:
    """Logs the binary's warnings and notes. They are not Python's warnings, which a filter could make fatal."""
    for line in lines:
        kind, _, text = line.partition(": ")
        if kind in ("warning", "note"):
            LOG.warning("arcpress: %s", text)


def complaint(lines: Iterable[str], status: int) -> str:
    """Why the binary failed."""
    errors = (line.removeprefix("error: ") for line in lines if line.startswith("error: "))
    silent = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    return next(errors, f"the solver {silent}")
