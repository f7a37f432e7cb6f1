"""`start`: a run beside another solver."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from support import mirror_tasks, noise_tasks, score, wait_until, write_json

EASY, SOLUTIONS = mirror_tasks("easy", 2)
HARD, UNKNOWABLE = noise_tasks("hard")
BAD = {"bad": {"train": [], "test": [{"input": [[1]]}, {"input": []}]}}
ALL_SOLUTIONS = SOLUTIONS | UNKNOWABLE | {"bad": [[[5]], [[5]]]}
THEIRS = json.dumps({"hard-0": [{"attempt_1": UNKNOWABLE["hard-0"][0], "attempt_2": [[3]]}], "stray": []})


def solvers_in(folder):
    """The ids of the live solvers whose temporary folders are in `folder`."""

    def is_solver(process):
        try:
            return (process / "cwd").readlink().parent == folder
        except OSError:
            return False

    return [int(process.name) for process in Path("/proc").glob("[0-9]*") if is_solver(process)]


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def run(api, temporary):
    """A long run, once it is sure of the easy tasks."""
    run = api.start(write_json(Path("tasks.json"), EASY | HARD | BAD), budget="1h", threads=1, memory="1G")
    wait_until(lambda: run.confident(0.6) == list(EASY), seconds=120)
    yield run
    run.merge_into("last.json")


def merged_score(run, path="submission.json"):
    run.merge_into(path)
    return score(json.loads(Path(path).read_text()), ALL_SOLUTIONS)


@pytest.mark.parametrize(("left", "expected"), [(THEIRS, 3 / 4), (THEIRS[:-8], 3 / 4), ("", 2 / 4), ("[1]", 2 / 4)])
def test_a_merge_completes_whatever_the_other_solver_left(run, temporary, left, expected):
    Path("submission.json").write_text(left)
    assert merged_score(run) == merged_score(run) == expected
    assert not left or Path("submission.json.prev").read_text() == left
    assert solvers_in(temporary) == []


def test_a_merge_needs_neither_their_file_nor_the_inputs_nor_the_temporary_folder(api, run, temporary):
    Path("tasks.json").unlink()
    shutil.rmtree(next(temporary.iterdir()))
    assert merged_score(run, "new/submission.json") == 2 / 4
    with pytest.raises(api.Error, match="were deleted"):
        run.stop()


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGSTOP])
def test_the_answers_of_a_solver_that_died_or_froze_still_count(api, run, temporary, monkeypatch, caplog, fate):
    monkeypatch.setattr(api._process, "GRACE_SECONDS", 0.5)
    os.kill(*solvers_in(temporary), fate)
    assert merged_score(run) == 2 / 4 and run.stop().interrupted
    assert "killed by signal 9; its answers so far stand" in caplog.text and solvers_in(temporary) == []


def test_a_merge_with_no_time_at_all_is_valid(api):
    run = api.start(EASY | HARD | BAD, budget=0)
    assert merged_score(run) == 0 and run.confident(0) == []


def test_every_thread_gives_way_and_the_kernels_interrupts_pass_it_by(run, temporary):
    (solver,) = solvers_in(temporary)
    threads = [int(thread.name) for thread in Path(f"/proc/{solver}/task").iterdir()]
    assert {os.getpriority(os.PRIO_PROCESS, thread) for thread in threads} == {19}
    assert Path(f"/proc/{solver}/oom_score_adj").read_text() == "1000\n"
    assert os.getpgid(solver) == solver and os.getsid(solver) == os.getsid(0)


def test_a_task_is_confident_only_if_all_its_test_inputs_are(api):
    task = HARD["hard-0"]
    shown = {"input": task["train"][0]["input"]}
    run = api.start({"all": task | {"test": [shown]}, "half": task | {"test": [shown, *task["test"]]}}, budget=0)
    assert run.confident() == run.confident(1) == ["all"]
    with pytest.raises(api.Error, match="from 0 to 1"):
        run.confident(90)


def test_a_bad_start_raises_at_once(api, temporary):
    with pytest.raises(api.Error, match=r"absent\.json"):
        api.start("absent.json", budget="1h")
    assert not any(temporary.iterdir())


def test_a_run_that_nothing_refers_to_ends(api, temporary):
    run = api.start(HARD, budget="1h", threads=1)
    assert solvers_in(temporary)
    del run
    assert solvers_in(temporary) == [] and not any(temporary.iterdir())


KERNEL = """
import os, sys, threading, arcpress
runs = []
starter = threading.Thread(target=lambda: runs.append(arcpress.start("tasks.json", budget="5m", threads=1)))
starter.start()
starter.join()
if os.fork() == 0:
    sys.exit(len(runs[0].confident()))
assert os.wait()[1] == 0
if os.fork() == 0:
    os.read(int(sys.argv[1]), 1)
    os._exit(0)
print("ready", flush=True)
input()
"""


@pytest.mark.parametrize("ending", ["exit", "kill", "terminate"])
def test_the_solver_outlives_threads_and_forks_but_not_the_kernel(api, temporary, ending):
    write_json(Path("tasks.json"), HARD)
    # The kernel's second fork waits on this pipe, and so lives on after it.
    waited_on, held = os.pipe()
    command = [sys.executable, "-c", KERNEL, str(waited_on)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, pass_fds=[waited_on]) as kernel:
        try:
            assert kernel.stdout.readline() == b"ready\n" and len(solvers_in(temporary)) == 1
            if ending == "exit":
                os.write(kernel.stdin.fileno(), b"\n")
            else:
                getattr(kernel, ending)()
            wait_until(lambda: not solvers_in(temporary))
        finally:
            os.close(held)
            os.close(waited_on)
    wait_until(lambda: not any(temporary.iterdir()))


@pytest.mark.parametrize("call", ["solve(tasks, budget='5m', threads=1)", "start(tasks, budget=0)"])
def test_a_sigterm_to_the_whole_group_leaves_no_folder(api, temporary, call):
    script = f"import arcpress, time; tasks = {HARD}; kept = arcpress.{call}; time.sleep(300)"
    with subprocess.Popen([sys.executable, "-c", script], start_new_session=True) as python:
        try:
            wait_until(lambda: any(temporary.glob("*/journal.jsonl")))
        finally:
            os.killpg(python.pid, signal.SIGTERM)
    assert python.returncode == -signal.SIGTERM
    wait_until(lambda: not any(temporary.iterdir()))
