"""Python's objects as files for the binary, which alone tells their forms apart and checks them."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Protocol, TypeAlias, runtime_checkable


@runtime_checkable
class TaskObject(Protocol):
    """A task as arckit has it: `train` and `test` hold (input, output) pairs."""

    @property
    def id(self) -> Any: ...
    @property
    def train(self) -> Any: ...
    @property
    def test(self) -> Any: ...


FilePath: TypeAlias = str | os.PathLike[str]
Tasks: TypeAlias = FilePath | Mapping[Any, Any] | TaskObject | Iterable[FilePath | Mapping[Any, Any] | TaskObject]


def task_files(tasks: Tasks, folder: Path) -> list[str]:
    """The paths among `tasks`, and a file in `folder` for the rest. A task with no id is named after that file."""
    if isinstance(tasks, str | os.PathLike | Mapping | TaskObject) or not isinstance(tasks, Iterable):
        return [as_file(tasks, folder, "task.json")]
    items = list(tasks)
    paths = [absolute(item) for item in items if isinstance(item, str | os.PathLike)]
    rows = [item for item in items if not isinstance(item, str | os.PathLike)]
    return [*paths, as_file(rows, folder, "task.json")] if rows or not paths else paths


def as_file(content: object, folder: Path, name: str) -> str:
    """A path to `content` for a command that runs in `folder`. It is written there, unless it is a path already."""
    if isinstance(content, str | os.PathLike):
        return absolute(content)
    (folder / name).write_text(json.dumps(content, default=_plain, separators=(",", ":")))
    return name


def absolute(path: FilePath) -> str:
    return str(Path(os.path.expanduser(path)).absolute())


def _plain(value: object) -> object:
    """One step towards what JSON can hold."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, TaskObject):
        # Under "id", since a task's id is then the same alone and in a list.
        return {"id": str(value.id), "train": [*map(_pair, value.train)], "test": [*map(_pair, value.test)]}
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise TypeError(f"expected tasks, grids or paths, but found {type(value).__name__}: {value!r:.60}")


def _pair(pair: object) -> object:
    return dict(zip(("input", "output"), pair, strict=False)) if isinstance(pair, tuple | list) else pair
