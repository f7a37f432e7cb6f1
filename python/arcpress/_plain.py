"""The objects that people hold, as the dicts and lists that the binary reads.

Whatever JSON could have held is left for the binary to judge, so that one bad task costs only itself. Libraries are
known by their habits, and none is imported.
"""

import dataclasses
import json
import os
import sys
from collections.abc import Iterable, Mapping, Set
from typing import Any, NoReturn

from ._binary import Error

# The keys of a task's demonstrations and tests.
PARTS = (("train", "test"), ("fewshots", "question"))
# An object with one of these fields is read by its fields, even if it can also be iterated.
TELLING_FIELDS = {"train", "fewshots", "input", "attempt_1"}
# The last of the keys under which the binary looks for a row's id.
LEAST_ID_KEY = "arc"
SCALARS = {type(None), bool, int, float, str}


def plain(value: Any, place: str) -> Any:
    """`place` names the value in errors."""
    if type(value) in SCALARS or (type(value) is list and SCALARS.issuperset(map(type, value))):
        return value
    if _is_missing(value):
        return None
    if is_pandas(value, "Series"):
        return _series(value, place)
    if is_pandas(value, "DataFrame"):
        return _frame(value, place)
    if isinstance(value, Mapping):
        return keyed(value.items(), place)
    if (fields := fields_of(value)) is not None:
        return _record(fields, place)
    # numpy and torch, polars' frames, and Arrow's tables.
    for method in ("tolist", "to_dicts", "to_pylist"):
        if hasattr(value, method):
            return plain(getattr(value, method)(), place)
    if isinstance(value, int | float | str):
        return value
    # A set has no order, and an unknown kind of table may yield the names of its columns.
    if isinstance(value, Iterable) and not isinstance(value, bytes | Set) and not hasattr(value, "columns"):
        return [plain(item, f"{place}[{index}]") for index, item in enumerate(value)]
    refuse(value, place)


def refuse(value: object, place: str, expected: str = "tasks, grids or paths") -> NoReturn:
    raise TypeError(f"{place}: expected {expected}, but found {type(value).__name__}: {value!r:.60}")


def keyed(items: Iterable[tuple[Any, Any]], place: str) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in items:
        name = _text(key)
        if members.setdefault(name, value) is not value:
            first, second = (plain(either, f"{place}[{name!r}]") for either in (members[name], value))
            if first != second:
                raise Error(f"{place}: {name!r} is the key of two different values")
    converted = {key: plain(members[key], f"{place}[{key!r}]") for key in _parts(members)}
    if task := _task(converted):
        # The other members may hold anything, even the set that holds this task. Only an id among them counts.
        return {key: _as_id(value) for key, value in members.items() if key not in task} | task
    if "id" in members and not _is_container(members["id"]):
        converted["id"] = _as_id(members["id"])
    return {key: converted[key] if key in converted else plain(it, f"{place}[{key!r}]") for key, it in members.items()}


def labelled(label: Any, row: dict[str, Any], place: str, is_named: bool = False) -> dict[str, Any]:
    """The row with its label as its id. A number in an index with no name may be a mere position, so it gives way."""
    if hasattr(label, "__index__") and not is_named:
        return row if row.get(LEAST_ID_KEY) is not None else row | {LEAST_ID_KEY: _text(label)}
    name = _text(label)
    if row.get("id") is not None and _text(row["id"]) != name:
        raise TypeError(f"{place} is labelled {name!r} but has the id {row['id']!r}: drop one of the two")
    return row | {"id": name}


def is_row(value: object) -> bool:
    """Whether plain data is a task, bare or wrapped."""
    return isinstance(value, dict) and any(map(_is_task, [value, *value.values()]))


def is_pandas(value: object, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def fields_of(value: Any) -> dict[str, Any] | None:
    """The fields of a pydantic model, a named tuple, a dataclass, or any object that is a task or a pair."""
    if isinstance(value, type | list | Mapping) or hasattr(value, "columns") or is_pandas(value, "Series"):
        return None
    if hasattr(type(value), "model_fields") or hasattr(type(value), "__fields__"):
        return dict(iter(value))
    names = [*getattr(value, "_fields", ())]
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
    for usual in (*PARTS, ("input",)):
        if all(hasattr(value, name) for name in usual):
            names += [*usual, "id", "output", *getattr(value, "__dict__", ()), *getattr(value, "__slots__", ())]
    if not names or (TELLING_FIELDS.isdisjoint(names) and (isinstance(value, Iterable) or hasattr(value, "tolist"))):
        return None
    return {name: getattr(value, name) for name in names if not name.startswith("__") and hasattr(value, name)}


def _record(fields: dict[str, Any], place: str) -> Any:
    if fields.keys() in ({"root"}, {"__root__"}):
        return plain(next(iter(fields.values())), place)
    row = keyed(fields.items(), place)
    # As `DataFrame.itertuples` gives it.
    return labelled(fields["Index"], row, place) if "Index" in fields and is_row(row) else row


def _series(series: Any, place: str) -> Any:
    if series.index.dtype.kind not in "iu":
        row = keyed(series.items(), place)
        return labelled(series.name, row, place) if _is_task(row) and series.name is not None else row
    return _rows(series.index, plain(series.tolist(), place), place)


def _frame(frame: Any, place: str) -> Any:
    # A task to a column is how `pandas.read_json` lays out a challenges file.
    if _parts(frame.index) and not _parts(frame.columns):
        return keyed(((name, dict(column.items())) for name, column in frame.items()), place)
    cells = list(frame.itertuples(index=False, name=None))
    if all(dtype.kind in "iuf" for dtype in frame.dtypes):
        return plain(cells, place)
    labels = [f"{place}.loc[{label!r}]" for label in frame.index]
    rows = [keyed(zip(frame.columns, row, strict=True), label) for label, row in zip(labels, cells, strict=True)]
    if rows and "input" not in frame.columns and not any(map(is_row, rows)):
        raise TypeError(f"{place}: expected lists of pairs under train and test, but found {[*frame.columns]!r:.60}")
    return _rows(frame.index, rows, place)


def _rows(index: Any, rows: list[Any], place: str) -> list[Any]:
    """Tasks take their ids from the index. Pairs and the rows of a grid need none."""
    if not any(map(is_row, rows)):
        return rows
    is_named = index.name is not None
    return [
        labelled(label, row if isinstance(row, dict) else {}, f"{place}.loc[{label!r}]", is_named)
        for label, row in zip(index, rows, strict=True)
    ]


def _parts(keys: Any) -> tuple[str, ...]:
    return next((parts for parts in PARTS if all(part in keys for part in parts)), ())


def _task(parts: dict[str, Any]) -> dict[str, Any] | None:
    """The parts with every pair as a dict, if they hold pairs. Sets and tasks may be named `train` and `test` too."""
    if not any(isinstance(part, list) and any(map(_is_pair, part)) for part in parts.values()):
        return None
    return {key: [*map(_as_pair, part)] if isinstance(part, list) else part for key, part in parts.items()}


def _is_task(value: object) -> bool:
    return isinstance(value, dict) and _task({key: value[key] for key in _parts(value)}) is not None


def _is_pair(item: object) -> bool:
    return "input" in item if isinstance(item, dict) else isinstance(item, list) and any(map(_is_grid, item))


def _as_pair(item: Any) -> Any:
    if _is_grid(item):
        return {"input": item}
    # A longer list goes on as it is, and is reported as a bad pair.
    if isinstance(item, list) and len(item) <= 2:
        return dict(zip(("input", "output"), item, strict=False))
    return item


def _is_grid(value: object) -> bool:
    match value:
        case [[cell, *_], *_]:
            return not isinstance(cell, list | dict)
    return False


def _is_missing(value: object) -> bool:
    return type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and value != value)


def _is_container(value: object) -> bool:
    return (isinstance(value, Iterable) and not isinstance(value, str | bytes)) or fields_of(value) is not None


def _as_id(value: object) -> str | None:
    is_none = value is None or isinstance(value, bool) or _is_missing(value)
    return None if is_none or (_is_container(value) and not isinstance(value, tuple)) else _text(value)


def _text(key: object) -> str:
    if key is None or isinstance(key, bool):
        return json.dumps(key)
    # `str` would give the name of an enum's member, where JSON has its value.
    if isinstance(key, str):
        return str.__str__(key)
    return os.fsdecode(key) if isinstance(key, bytes) else str(key)
