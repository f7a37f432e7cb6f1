"""A CPU-only solver of ARC tasks, which looks for the shortest program that explains a task's examples.

    result = arcpress.solve("tasks.json", task_time="5s")

All the work is done by the `arcpress` binary, which is installed with this package.
"""

from ._binary import Error
from ._judge import score, validate
from ._result import Attempt, Result, TaskResult
from ._solve import Run, solve, start

__all__ = ["Attempt", "Error", "Result", "Run", "TaskResult", "score", "solve", "start", "validate"]
