"""`solve`, `score` and `validate`, from the installed wheel."""

import inspect
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, mirror_tasks, noise_tasks, score, write_json, write_script

CHALLENGES, SOLUTIONS = mirror_tasks("mirror", 2)
ONE = CHALLENGES["mirror-0"]


class KitTask:
    """A stand-in for arckit's task, whose tests carry their outputs."""

    def __init__(self, id, outputs=None):
        task, self.id = CHALLENGES[id], id
        self.train = [(np.array(pair["input"]), np.array(pair["output"])) for pair in task["train"]]
        tests = zip(task["test"], outputs or SOLUTIONS[id], strict=True)
        self.test = [(np.array(pair["input"]), np.array(output)) for pair, output in tests]


class KitSet:
    def __iter__(self):
        return map(KitTask, CHALLENGES)


def with_grids_as(convert):
    return {
        id: {part: [{side: convert(grid) for side, grid in pair.items()} for pair in task[part]] for part in task}
        for id, task in CHALLENGES.items()
    }


def own_file(id):
    return write_json(Path(f"-folder/{id}.json"), CHALLENGES[id])


FORMS = {
    "a path as text": lambda: str(write_json(Path("--help.json"), CHALLENGES)),
    "a folder": lambda: {own_file(id).parent for id in CHALLENGES}.pop(),
    "paths": lambda: map(own_file, CHALLENGES),
    "lists": lambda: CHALLENGES,
    "small integers": lambda: with_grids_as(lambda grid: np.array(grid, dtype=np.uint8)),
    "floats": lambda: with_grids_as(lambda grid: np.array(grid, dtype=float)),
    "rows of numpy's integers": lambda: with_grids_as(lambda grid: tuple(list(row) for row in np.array(grid))),
    "rows with ids": lambda: [{"id": id} | task for id, task in CHALLENGES.items()],
    "a task set": KitSet,
    "task objects by id": lambda: {id: KitTask(id) for id in CHALLENGES},
    "a path and an object": lambda: [own_file("mirror-0"), KitTask("mirror-1")],
}


@pytest.mark.parametrize("form", FORMS)
def test_tasks_are_taken_in_every_form(api, form):
    result = api.solve(FORMS[form](), rounds=1)
    assert score(result.submission, SOLUTIONS) == 1 and not result.interrupted
    api.validate(result, FORMS[form]())


def test_ids_stay_text_and_are_made_up_only_where_there_is_none(api):
    assert list(api.solve({7: ONE, "007": ONE, "1e5": ONE, "train": ONE}, budget=0)) == ["007", "1e5", "7", "train"]
    assert list(api.solve(ONE, budget=0)) == ["task"]
    assert list(api.solve([ONE, ONE], budget=0)) == ["task-1", "task-2"]
    assert list(api.solve(KitTask("mirror-1"), budget=0)) == ["mirror-1"]


def test_attempts_are_the_command_lines_with_their_confidence_and_programs(api, arcpress):
    write_json(Path("tasks.json"), CHALLENGES)
    arcpress("solve", "tasks.json", "--rounds", "1", "--candidates", "ranked.json")
    result = api.solve(CHALLENGES, rounds=1)
    assert result.submission == json.loads(Path("submission.json").read_text())
    best = [answers[0] for answers in json.loads(Path("ranked.json").read_text())["tasks"]["mirror-1"]]
    assert [first for first, _ in result["mirror-1"]] == [api.Attempt(**answer) for answer in best]
    assert len(best) == 2 and best[0]["program"] and best[0]["confidence"] > 0.5


def test_test_outputs_do_not_reach_the_answers_and_serve_as_solutions(api):
    misleading = KitTask("mirror-0", outputs=[[[7]]])
    result = api.solve(misleading, rounds=1)
    assert result["mirror-0"][0][0].grid == SOLUTIONS["mirror-0"][0]
    assert [api.score(result, task)["score"] for task in (misleading, KitTask("mirror-0"))] == [0, 100]


def test_score_takes_files_and_arrays_and_has_the_commands_flags(api):
    half = {"mirror-0": [{"attempt_1": np.zeros((1, 1), int), "attempt_2": np.array(SOLUTIONS["mirror-0"][0])}]}
    assert api.score(half, KitSet(), lenient=True)["score"] == 50
    assert api.score(half, write_json(Path("solutions.json"), SOLUTIONS), partial=True)["tasks_missing"] == 1
    with pytest.raises(api.Error, match='1 missing, such as "mirror-1"'):
        api.score(half, SOLUTIONS)
    with pytest.raises(api.Error, match=r"empty\.json does not match"):
        api.validate(write_json(Path("empty.json"), {}), CHALLENGES)


@pytest.mark.parametrize(
    ("tasks", "settings", "words"),
    [
        ("absent.json", {}, r"absent\.json: .*No such file"),
        ({"a": None}, {}, "null"),
        ({"train": CHALLENGES, "eval": CHALLENGES}, {}, "--split"),
        (ONE, {"task_time": "soon"}, "invalid value 'soon' for '--task-time"),
        (ONE, {"budget": -1}, "--budget"),
        (ONE, {"memory": 24}, "as in 512M or 24G"),
        (ONE, {"rounds": 1, "task_time": 1}, "cannot be used with"),
    ],
)
def test_errors_have_the_binarys_message_and_leave_no_file(api, monkeypatch, tmp_path, tasks, settings, words):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(api.Error, match=words):
        api.solve(tasks, **settings)
    assert not any(tmp_path.iterdir())


@pytest.fixture
def lost_statuses():
    """While SIGCHLD is ignored, every child seems to end with 0."""
    usual = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    yield
    signal.signal(signal.SIGCHLD, usual)


def test_a_failure_is_one_even_if_its_status_is_lost(api, lost_statuses, caplog):
    result = api.solve(ONE, rounds=1)
    api.validate(result, ONE)
    assert not result.interrupted and not caplog.text
    with pytest.raises(api.Error, match="does not match"):
        api.validate({"task": []}, ONE)
    with pytest.raises(api.Error, match="soon"):
        api.solve(ONE, task_time="soon")
    Path("folder.json").mkdir()
    with pytest.raises(api.Error, match=r"folder\.json"):
        api.start(ONE, budget=0).merge_into("folder.json")


def test_a_silent_death_is_a_failure_even_if_its_status_is_lost(api, lost_statuses, monkeypatch, caplog):
    run = api.start(noise_tasks("noise")[0], budget="1h", threads=1)
    os.kill(run._solver._process.pid, signal.SIGKILL)
    assert run.stop().interrupted and "ended before it had finished" in caplog.text
    monkeypatch.setattr(api._binary, "_installed", lambda: write_script(Path("dying").absolute(), "kill -KILL $$"))
    for command in (lambda: api.validate({}, ONE), lambda: run.merge_into("submission.json"), lambda: api.solve(ONE)):
        with pytest.raises(api.Error, match="ended before it had finished"):
            command()


def test_a_bad_task_gets_a_warning_and_fallbacks(api, caplog):
    bad = {"train": ONE["train"], "test": [{"input": [[1]]}, {"input": [[1, 2], [3]]}]}
    result = api.solve(
        {"eval": CHALLENGES | {"bad": bad}, "train": CHALLENGES}, split="eval", task_time=timedelta(0, 1)
    )
    assert 'task "bad" gets fallback attempts: test pair 2' in caplog.text
    assert [(first.confidence, first.program) for first, _ in result["bad"]] == [(0, None)] * 2
    assert score(result.submission, SOLUTIONS | {"bad": [[[5]], [[5]]]}) == 2 / 3


def test_a_result_leaves_no_file_and_still_draws_after_pickling(api, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    result = api.solve(ONE)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and "<img" in copy._repr_html_()
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_progress_is_shown_and_an_interrupt_keeps_the_answers(api, send):
    hard, unknowable = noise_tasks("noise")
    write_json(Path("tasks.json"), CHALLENGES | hard)
    script = """if True:
        import arcpress, ipykernel, json, signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        result = arcpress.solve("tasks.json", budget="1h", threads=1)
        print(json.dumps([result.interrupted, result.submission]))"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], start_new_session=True, **pipes) as python:
        try:
            shown = b""
            while b"\r2 of 3 tasks fitted" not in shown:
                shown += (more := python.stderr.read1())
                assert more, shown
            send(python.pid, signal.SIGINT)
            printed, warned = python.communicate(timeout=60)
        finally:
            python.kill()
    interrupted, submission = json.loads(printed)
    assert interrupted and b"interrupted" in warned and score(submission, SOLUTIONS | unknowable) == 2 / 3


def test_progress_ends_with_the_outcome_and_can_be_switched_off(api, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    hard, _ = noise_tasks("noise")
    api.solve(hard, budget=1.5, threads=1, progress=False)
    assert capsys.readouterr().err == ""
    assert not api.solve(hard, budget=4, threads=1).interrupted
    assert re.search(r"left\s*\r\d of 1 tasks fitted in .*\n$", capsys.readouterr().err)


def test_the_docs_name_every_public_item_and_parameter(api):
    page = (ROOT / "docs/python.md").read_text()
    functions = [api.solve, api.start, api.score, api.validate, api.Run.confident]
    names = {*api.__all__, *(name for function in functions for name in inspect.signature(function).parameters)}
    names |= {name for kind in (api.Run, api.Result, api.TaskResult) for name in vars(kind) if name[0] != "_"}
    assert [name for name in names - {"self"} if name not in page] == []
