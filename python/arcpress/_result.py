"""What a run found. A result holds all that it needs, so it outlives the run's files and can be pickled."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, overload

from ._display import Evidence, Row, overview, picture


@dataclass(frozen=True)
class Attempt:
    """One answer to one test input. A fallback has no program, and a confidence of 0."""

    grid: list[list[int]]
    confidence: float
    """The estimated chance that the grid is right."""
    program: str | None
    """The best program that gives the grid, for people to read."""


class TaskResult(Sequence[tuple[Attempt, Attempt]]):
    """The two attempts at each test input of one task. In a notebook it draws itself."""

    def __init__(self, attempts: list[tuple[Attempt, Attempt]], evidence: Evidence) -> None:
        self._attempts = attempts
        self._evidence = evidence

    @overload
    def __getitem__(self, test: int) -> tuple[Attempt, Attempt]: ...
    @overload
    def __getitem__(self, test: slice) -> Sequence[tuple[Attempt, Attempt]]: ...
    def __getitem__(self, test: int | slice) -> tuple[Attempt, Attempt] | Sequence[tuple[Attempt, Attempt]]:
        return self._attempts[test]

    def __len__(self) -> int:
        return len(self._attempts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TaskResult) and self._attempts == other._attempts

    def __repr__(self) -> str:
        return repr(self._attempts)

    def _repr_html_(self) -> str:
        return picture(self._evidence)


class Result(Mapping[str, TaskResult]):
    """The answers by task id, in sorted order. In a notebook it draws itself."""

    def __init__(self, tasks: dict[str, TaskResult], interrupted: bool) -> None:
        self._tasks = tasks
        self._interrupted = interrupted

    @property
    def interrupted(self) -> bool:
        """Whether the run was stopped, or died, before its limits ended it."""
        return self._interrupted

    @property
    def submission(self) -> dict[str, list[dict[str, list[list[int]]]]]:
        """The attempts in the competition's format, ready for `json.dump`."""
        return {
            id: [{"attempt_1": first.grid, "attempt_2": second.grid} for first, second in task]
            for id, task in self.items()
        }

    def __getitem__(self, id: str) -> TaskResult:
        return self._tasks[id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tasks)

    def __len__(self) -> int:
        return len(self._tasks)

    def __repr__(self) -> str:
        return f"<arcpress.Result: {self._summary()}>"

    def _repr_html_(self) -> str:
        rows = [Row(task._evidence, [first.confidence for first, _ in task]) for task in self.values()]
        return overview(self._summary(), rows)

    def _summary(self) -> str:
        return f"{len(self)} task{'' if len(self) == 1 else 's'}{', interrupted' if self.interrupted else ''}"


def result_from(tasks: bytes, submission: bytes, candidates: bytes, journal: bytes, interrupted: bool) -> Result:
    """From the content of a run's files."""
    entries, ranked = json.loads(submission), json.loads(candidates)["tasks"]
    header, *records = journal.split(b"\n")
    records_of = _by_task(records)
    results = {}
    for id, task in json.loads(tasks).items():
        attempts = [
            (_attempt(entry["attempt_1"], answers), _attempt(entry["attempt_2"], answers))
            for entry, answers in zip(entries[id], ranked[id], strict=True)
        ]
        results[id] = TaskResult(attempts, Evidence(id, task, b"\n".join([header, *records_of[id]])))
    return Result(results, interrupted)


def _attempt(grid: list[list[int]], answers: list[dict[str, Any]]) -> Attempt:
    found = (Attempt(grid, answer["confidence"], answer["program"]) for answer in answers if answer["grid"] == grid)
    return next(found, Attempt(grid, 0.0, None))


def _by_task(lines: list[bytes]) -> defaultdict[str, list[bytes]]:
    """A journal's lines, dealt out so that drawing one task need not read them all."""
    by_task = defaultdict(list)
    for line in lines:
        # The last line may be torn.
        with contextlib.suppress(ValueError):
            match json.loads(line):
                case {"task": {"id": id}} | {"end": {"task": id}}:
                    by_task[id].append(line)
    return by_task
