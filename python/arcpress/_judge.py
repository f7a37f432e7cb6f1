"""`score` and `validate`."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._binary import call, flags, scratch
from ._inputs import FilePath, Tasks, as_file, task_files
from ._result import Result


def score(
    submission: Result | FilePath | Mapping[str, Any],
    solutions: Tasks,
    *,
    partial: bool = False,
    lenient: bool = False,
    split: str | None = None,
) -> dict[str, Any]:
    """What `arcpress score --json` prints: `score` in percent, `tasks_solved` and more.

    The solutions are `{id: [grid]}`, or tasks that carry their test outputs, in any form that `solve` takes.
    """
    with scratch() as folder:
        settings = flags(json=True, partial=bool(partial), lenient=bool(lenient), split=split)
        printed = call(folder, "score", _file(submission, folder), *task_files(solutions, folder), *settings)
    return dict(json.loads(printed))


def validate(submission: Result | FilePath | Mapping[str, Any], tasks: Tasks, *, split: str | None = None) -> None:
    """Raises `Error` unless the competition would score the submission."""
    with scratch() as folder:
        call(folder, "validate", _file(submission, folder), *task_files(tasks, folder), *flags(split=split))


def _file(submission: object, folder: Path) -> str:
    return as_file(submission.submission if isinstance(submission, Result) else submission, folder, "submission.json")
