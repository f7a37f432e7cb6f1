"""`score` and `validate`."""

import json
import os
from collections.abc import Mapping
from typing import Any

from ._binary import call, flags
from ._folder import Folder
from ._inputs import FilePath, Inputs, Tasks, inputs
from ._plain import refuse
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
    settings = flags(json=True, partial=bool(partial), lenient=bool(lenient), split=split)
    printed = _judge("score", submission, inputs(solutions, "solutions"), settings)
    return dict(json.loads(printed))


def validate(submission: Result | FilePath | Mapping[str, Any], tasks: Tasks, *, split: str | None = None) -> None:
    """Raises `Error` unless the competition would score the submission."""
    _judge("validate", submission, inputs(tasks, "tasks"), flags(split=split))


def _judge(command: str, submission: object, reference: Inputs, settings: list[str]) -> str:
    given = inputs(submission.submission if isinstance(submission, Result) else submission, "submission")
    if not (isinstance(submission, str | os.PathLike) or isinstance(given.content, dict)):
        refuse(submission, "submission", "a Result, a path or a mapping")
    with Folder() as folder:
        files = [*given.files(folder.path, "submission.json"), *reference.files(folder.path)]
        return call(folder, command, *files, *settings)
