"""`solve`, which waits for the solver, and `start`, which leaves it running."""

import contextlib
import json
from datetime import timedelta
from pathlib import Path
from typing import TypeAlias

from ._binary import LOG, Error, call, flags
from ._folder import Folder
from ._inputs import FilePath, Tasks, absolute, inputs
from ._process import CANDIDATES, JOURNAL, POLL_SECONDS, SUBMISSION, TASKS, Solver
from ._progress import Progress
from ._result import Result, result_from

Time: TypeAlias = str | float | timedelta

DEFAULT_TASK_TIME = "5s"


def solve(
    tasks: Tasks,
    *,
    task_time: Time | None = None,
    budget: Time | None = None,
    rounds: int | None = None,
    threads: int | None = None,
    memory: str | int | None = None,
    split: str | None = None,
    progress: bool = True,
) -> Result:
    """Answers tasks: a path, one task, a mapping or a table of tasks, or an iterable of paths and tasks.

    The settings are the flags of `arcpress solve`. A time is text such as "1h30m", or seconds. With no limit given,
    each task gets 5 s. An interrupt returns the answers so far, with `interrupted` set.
    """
    given = inputs(tasks, "tasks")
    if not (given.paths or given.content):
        return Result({}, interrupted=False)
    if task_time is None and budget is None and rounds is None:
        task_time = DEFAULT_TASK_TIME
    limits = flags(task_time=_time(task_time), budget=_time(budget), rounds=rounds, threads=threads, memory=memory)
    solver = Solver(given, limits + flags(split=split), background=False)
    with contextlib.closing(solver):
        solver.wait_until_begun()
        line = Progress()
        try:
            has_ended = False
            while not has_ended:
                has_ended = solver.has_ended(POLL_SECONDS)
                if progress:
                    line.show(solver.progress)
            line.end()
        except KeyboardInterrupt:
            line.end()
            LOG.warning("arcpress: interrupted; the result has the answers so far")
        return _stop(solver)


def start(
    tasks: Tasks,
    *,
    budget: Time,
    threads: int | None = None,
    memory: str | int | None = None,
    split: str | None = None,
) -> "Run":
    """Starts solving in the background, at the lowest priority, for at most `budget` of wall clock.

    It returns once the tasks are read. Keep the `Run`: the solver ends when nothing refers to that any more.
    """
    settings = flags(budget=_time(budget), threads=threads, memory=memory, split=split)
    solver = Solver(inputs(tasks, "tasks"), settings, background=True)
    try:
        solver.wait_until_begun()
        return Run(solver)
    except BaseException:
        solver.close()
        raise


class Run:
    """The solver at work beside another. `start` makes one."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        # Kept in memory, so that a merge works even if the temporary folder is wiped.
        self._tasks = solver.read(TASKS)
        self._candidates = solver.read(CANDIDATES)

    def confident(self, threshold: float = 0.9) -> list[str]:
        """The sorted ids of the tasks whose first attempts so far all have at least this confidence."""
        if not 0 <= threshold <= 1:
            raise Error(f"the threshold is {threshold}, where it is a chance from 0 to 1")
        tasks = json.loads(self._latest_candidates())["tasks"].items()
        return [id for id, tests in tasks if all(ranked and ranked[0]["confidence"] >= threshold for ranked in tests)]

    def merge_into(self, path: FilePath) -> None:
        """Stops the run, and makes a complete, valid submission of whatever the other solver left at `path`.

        Their first attempts stay. The file as they left it is kept, with `.prev` added to its name.
        """
        self._solver.stop()
        path = absolute(path)
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        with Folder() as folder:
            (folder.path / TASKS).write_bytes(self._tasks)
            (folder.path / CANDIDATES).write_bytes(self._latest_candidates())
            call(folder, "merge", path, *flags(candidates=CANDIDATES, challenges=TASKS, output=path))

    def stop(self) -> Result:
        """Stops the run, and returns its own answers."""
        return _stop(self._solver)

    def _latest_candidates(self) -> bytes:
        self._candidates = self._solver.read(CANDIDATES) or self._candidates
        return self._candidates


def _stop(solver: Solver) -> Result:
    solver.stop()
    tasks, submission, candidates, journal = map(solver.read, (TASKS, SUBMISSION, CANDIDATES, JOURNAL))
    if not (tasks and submission and candidates):
        raise Error(f"the run's files in {solver.folder} were deleted")
    return result_from(tasks, submission, candidates, journal, solver.was_cut_short())


def _time(time: Time | None) -> str | None:
    if time is None or isinstance(time, str):
        return time
    seconds = time.total_seconds() if isinstance(time, timedelta) else time
    return f"{seconds:.3f}s"
