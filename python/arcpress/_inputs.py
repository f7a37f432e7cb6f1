"""A caller's arguments as files for the binary, which alone tells their forms apart and checks them."""

import json
import os
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeAlias

from ._plain import fields_of, is_pandas, is_row, keyed, labelled, plain, refuse


class TaskObject(Protocol):
    """A task with its pairs as attributes, such as arckit's or a dataclass."""

    @property
    def train(self) -> Any: ...
    @property
    def test(self) -> Any: ...


FilePath: TypeAlias = str | os.PathLike[str]
Tasks: TypeAlias = FilePath | Mapping[Any, Any] | TaskObject | Iterable[Any]


class Inputs(NamedTuple):
    paths: list[str]
    content: dict[str, Any] | list[Any]
    """What was given in memory."""

    def files(self, folder: Path, name: str = "task.json") -> list[str]:
        """The arguments for a command that runs in `folder`. A task with no id is named after the file made there."""
        if self.paths and not self.content:
            return self.paths
        (folder / name).write_text(json.dumps(self.content, separators=(",", ":")))
        return [*self.paths, name]


def inputs(given: Any, place: str) -> Inputs:
    """Raises `TypeError` unless each thing in it is a path, or can be what a file holds."""
    if _is_path(given):
        return Inputs([absolute(given)], [])
    if isinstance(given, Mapping):
        return Inputs([], plain(given, place))
    if is_pandas(given, "Series") and not (given.index.dtype.kind in "iu" and any(map(_is_path, given))):
        return Inputs([], _series(given, place))
    if hasattr(given, "columns") or fields_of(given) is not None:
        content = plain(given, place)
        if isinstance(content, list) and not all(isinstance(row, dict) for row in content):
            refuse(given, place, "tasks")
        return Inputs([], content)
    if not isinstance(given, Iterable) or isinstance(given, bytes):
        refuse(given, place)
    items = list(given)
    rows = [_row(item, f"{place}[{index}]") for index, item in enumerate(items) if not _is_path(item)]
    return Inputs([absolute(item) for item in items if _is_path(item)], rows)


def absolute(path: FilePath) -> str:
    return str(Path(os.path.expanduser(path)).absolute())


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _series(series: Any, place: str) -> dict[str, Any] | list[Any]:
    content: dict[str, Any] | list[Any] = plain(series, place)
    if isinstance(content, list):
        # Solutions and submissions have their ids nowhere but in the index.
        return content if any(map(is_row, content)) else keyed(series.items(), place)
    if any(map(_is_path, series)) and not is_row(content):
        raise TypeError(f"{place}: a file names its own tasks, so give paths in a list, with no labels")
    return content


def _row(item: object, place: str) -> dict[str, Any]:
    # As `dict.items` and `DataFrame.iterrows` give them.
    if isinstance(item, tuple) and len(item) == 2 and fields_of(item) is None:
        label, task = item[0], plain(item[1], f"{place}[1]")
        if is_row(task) and isinstance(label, Hashable) and fields_of(label) is None:
            return labelled(label, task, place)
    elif isinstance(row := plain(item, place), dict):
        return row
    refuse(item, place, "a task, a path or an (id, task) pair")
