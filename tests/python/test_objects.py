"""Tasks in the objects that people hold them in."""

import collections
import dataclasses
import enum
import io
import json
import uuid
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
import pydantic
import pytest
from support import mirror_tasks, write_json

CHALLENGES, SOLUTIONS = mirror_tasks("mirror", 2)
# A test input that is a demonstration is answered with no search, so a run with no time shows what was read.
TASKS = {id: task | {"test": [{"input": task["train"][0]["input"]}]} for id, task in CHALLENGES.items()}
ANSWERS = {id: task["train"][0]["output"] for id, task in TASKS.items()}
FIRST, SECOND = TASKS.values()
ROWS = [{"id": id} | task for id, task in TASKS.items()]
TEXT = json.dumps(TASKS)

Puzzle = collections.namedtuple("Puzzle", "id train test")
Backwards = collections.namedtuple("Backwards", "output input")
Example = collections.namedtuple("Example", "x y")


@dataclasses.dataclass(frozen=True, slots=True)
class Pair:
    input: Any
    output: Any = None


@dataclasses.dataclass
class Member:
    task_id: str
    train: Any
    test: Any
    collection: Any


class PairModel(pydantic.BaseModel):
    input: list[list[int]]
    output: list[list[int]] | None = None


class TaskModel(pydantic.BaseModel):
    id: str | None = None
    train: list[PairModel]
    test: list[PairModel]


class Table:
    """Like a frame of polars, which yields its columns if it is iterated."""

    columns = ("id", "train", "test")

    def __iter__(self):
        return iter(self.columns)


class Polars(Table):
    def to_dicts(self):
        return ROWS


def frame() -> pd.DataFrame:
    return pd.DataFrame.from_dict(TASKS, orient="index")


def with_pairs(make):
    return {id: {part: [make(*pair.values()) for pair in task[part]] for part in task} for id, task in TASKS.items()}


def members() -> list[Member]:
    collection: list[Member] = []
    collection += [Member(id, **task, collection=collection) for id, task in TASKS.items()]
    return collection


FORMS = {
    "a series": lambda: pd.read_json(io.StringIO(TEXT), typ="series"),
    "a series of rows": lambda: pd.Series(ROWS),
    "a series of paths": lambda: pd.Series([write_json(Path(f"{id}.json"), task) for id, task in TASKS.items()]),
    "a task to a row": frame,
    "a task to a column": lambda: pd.read_json(io.StringIO(TEXT)),
    "a column of ids": lambda: pd.DataFrame(ROWS, index=[5, 5]).assign(seen=pd.Timestamp(0), note=pd.NA),
    "a column of ids by another name": lambda: frame().reset_index(names="task_id"),
    "a column of tasks": lambda: pd.DataFrame({"name": list(TASKS), "data": list(TASKS.values())}),
    "rows taken from a frame": lambda: [frame().loc[id] for id in TASKS],
    "iterrows": lambda: frame().iterrows(),
    "itertuples": lambda: frame().itertuples(),
    "items": TASKS.items,
    "another library's frame": Polars,
    "named tuples": lambda: [Puzzle(id, **task) for id, task in with_pairs(lambda *grids: grids).items()],
    "dataclasses that refer to their set": members,
    "models": lambda: [TaskModel(**row) for row in ROWS],
    "a model of the whole set": lambda: pydantic.RootModel[dict[str, TaskModel]](TASKS),
    "plain objects": lambda: [SimpleNamespace(name=id, **task) for id, task in TASKS.items()],
    "pairs as tuples": lambda: with_pairs(lambda *grids: grids),
    "pairs as arrays": lambda: with_pairs(lambda *grids: np.array(grids)),
    "pairs as dataclasses": lambda: with_pairs(Pair),
    "pairs by name": lambda: with_pairs(lambda input, output=None: Backwards(output, input)),
    "pairs by position": lambda: with_pairs(lambda input, output=None: Example(input, output)),
    "pairs as frames": lambda: {id: {part: pd.DataFrame(task[part]) for part in task} for id, task in TASKS.items()},
    "grids as frames": lambda: with_pairs(lambda *grids: [pd.DataFrame(grid) for grid in grids]),
    "bare test inputs": lambda: with_pairs(lambda *grids: grids if len(grids) == 2 else grids[0]),
    "a bundle of frames": lambda: {"train": frame()[:1], "test": frame()},
}


def answers(api, tasks):
    return {id: task[0][0].grid for id, task in api.solve(tasks, budget=0, threads=1).items()}


@pytest.mark.parametrize("form", FORMS)
def test_each_task_keeps_its_id_and_its_grids(api, form):
    assert answers(api, FORMS[form]()) == ANSWERS


def test_one_object_is_one_task(api):
    for task in (Puzzle(**ROWS[0]), TaskModel(**ROWS[0]), frame().loc["mirror-0"], pd.DataFrame(ROWS).iloc[0]):
        assert answers(api, task) == {"mirror-0": ANSWERS["mirror-0"]}
    assert list(answers(api, TaskModel(**FIRST))) == ["task"]


def test_any_key_or_id_becomes_text(api):
    kind = enum.Enum("Kind", {"NAME": "value"}, type=str)
    texts = {np.int64(3): "3", Path("a/b"): "a/b", uuid.UUID(int=1): str(uuid.UUID(int=1)), b"raw": "raw", 1.5: "1.5"}
    texts |= {("set", 2): "('set', 2)", kind.NAME: "value"}
    for tasks in (dict.fromkeys(texts, FIRST), [FIRST | {"id": id} for id in texts]):
        assert list(answers(api, tasks)) == sorted(texts.values())


def test_numbers_in_an_index_are_ids_unless_they_may_be_positions(api):
    assert list(answers(api, pd.Series({7: FIRST, 9: SECOND}))) == ["7", "9"]
    assert list(answers(api, frame().reset_index(drop=True))) == ["0", "1"]
    numbered = frame().assign(number=[7, 9], name=["a", "b"])
    assert list(answers(api, numbered.set_index("number"))) == ["7", "9"]
    assert list(answers(api, numbered.set_index("number").rename_axis(None))) == ["a", "b"]


@pytest.mark.parametrize("tasks", [{7: FIRST, "7": SECOND}, pd.Series([FIRST, SECOND], index=["7", "7"])])
def test_two_tasks_under_one_id_are_an_error(api, tasks):
    with pytest.raises(api.Error, match="'7' is the key of two different values"):
        api.solve(tasks)


@pytest.mark.parametrize(
    ("tasks", "words"),
    [
        (None, "tasks: .* found NoneType"),
        (b"tasks.json", "found bytes"),
        ([FIRST, 3], r"tasks\[1\]: .* found int"),
        ([(FIRST["train"], FIRST["test"])], r"tasks\[0\]: expected a task"),
        ({"a": object()}, r"tasks\['a'\]: .* found object"),
        ({"a": FIRST | {"test": [{"input": [{1, 2}]}]}}, r"\['a'\]\['test'\]\[0\]\['input'\]\[0\]: .* found set"),
        (Table(), "found Table"),
        (pd.DataFrame([[1, 2]]), "found DataFrame"),
        (pd.DataFrame({"path": ["a.json"]}), r"train and test, but found \['path'\]"),
        (frame().map(json.dumps), "expected lists of pairs"),
        (frame().assign(id=["a", "b"]), "labelled 'mirror-0' but has the id 'a'"),
        (pd.Series({"a": "a.json"}), "give paths in a list"),
    ],
)
def test_the_rest_is_a_type_error_that_names_the_place(api, tasks, words):
    with pytest.raises(TypeError, match=words):
        api.solve(tasks)


def test_no_tasks_give_an_empty_result_but_no_run_that_could_empty_a_submission(api):
    for nothing in ([], {}, iter(()), frame()[:0], pd.Series()):
        assert api.solve(nothing).submission == {}
    with pytest.raises(api.Error, match="no tasks in it"):
        api.start([], budget=1)


def test_a_bad_task_in_a_frame_costs_only_itself(api, caplog):
    tasks = pd.DataFrame([*ROWS, {"id": "gap"}, {"id": "triple", "train": [[[[1]]] * 3], "test": FIRST["test"]}])
    assert answers(api, tasks).items() >= ANSWERS.items()
    assert 'task "gap" gets fallback' in caplog.text and 'task "triple" gets fallback' in caplog.text


def test_a_merge_on_a_series_keeps_the_other_solvers_answers(api):
    theirs = {id: [{"attempt_1": [[9, 8]], "attempt_2": [[9, 8]]}] for id in TASKS}
    api.start(pd.Series(TASKS), budget=0).merge_into(write_json(Path("submission.json"), theirs))
    merged = json.loads(Path("submission.json").read_text())
    assert merged == {id: [{"attempt_1": [[9, 8]], "attempt_2": ANSWERS[id]}] for id in TASKS}


@pytest.mark.parametrize("ids", [["train", "test"], [0, 1]])
def test_submissions_and_solutions_may_be_series(api, ids):
    solutions = pd.Series(list(SOLUTIONS.values()), index=ids)
    submission = solutions.map(lambda grids: [{"attempt_1": [[0]], "attempt_2": np.array(grid)} for grid in grids])
    assert api.score(submission, solutions)["score"] == 100
    with pytest.raises(TypeError, match="submission: "):
        api.score(["a.json", "b.json"], solutions)
