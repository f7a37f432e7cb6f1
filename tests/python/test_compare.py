"""scripts/compare, with a scripted solver whose answers are known, and with the real one."""

import contextlib
import io
import json
import os
import runpy
import sqlite3
import subprocess
import sys
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pytest
from support import ROOT, mirror_tasks, noise_tasks, wait_until, write_json, write_script

SCRIPT = ROOT / "scripts/compare"
MODULE = runpy.run_path(str(SCRIPT))
# It notes each call. On the tasks whose ids match $RIGHT, its second attempt at the first test input is right.
SOLVER = r"""
id=$(cut -d '"' -f 2 "$2")
echo "$WHO $id" >> calls
[ -z "$FAIL" ] || { echo "error: cannot do $id" >&2; exit 1; }
case $id in $RIGHT) grid=1 ;; *) grid=0 ;; esac
entry='{"attempt_1": [[9]], "attempt_2": [['$grid']]}'
echo "{\"$id\": [$entry, $entry]}" > "${4#*=}"
echo "$id" > "${5#*=}"
"""
OLD, NEW = "WHO=old RIGHT=*0 ./solver", "WHO=new 'RIGHT=*[1-4]' ./solver"


def write_set(name: str, count: int) -> None:
    task = {"train": [], "test": [{"input": [[1]]}] * 2}
    ids = [f"{name[-1]}{number}" for number in range(count)]
    write_json(Path(f"data/{name}_challenges.json"), dict.fromkeys(ids, task))
    write_json(Path(f"data/{name}_solutions.json"), {id: [[[1]], [[2]]] for id in ids})


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ARCPRESS_DATA", "data")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    write_script(Path("solver"), SOLVER)
    write_set("study-a", 5)
    write_set("check-b", 2)


def run(*arguments: str, old: str = OLD, new: str = NEW, fails: bool = False) -> str:
    Path("calls").write_text("")
    effort = [] if "--task-time" in arguments else ["--rounds", "1"]
    command = ["compare", "--old", old, "--new", new, "--jobs", "1", *effort, *arguments]
    # In this process, since starting Python would take most of the time.
    with patch("sys.argv", command), patch("signal.signal"), contextlib.redirect_stdout(io.StringIO()) as printed:
        if not fails:
            MODULE["main"]()
            return printed.getvalue()
        with pytest.raises(SystemExit, match=r"^compare: ") as error:
            MODULE["main"]()
        return printed.getvalue() + str(error.value)


def total(*arguments: str, **sides: str) -> dict[str, Any]:
    return json.loads(run("--json", *arguments, **sides))["all"]


def calls() -> list[str]:
    return Path("calls").read_text().splitlines()


def test_the_sides_take_turns_and_each_set_and_all_get_their_figures() -> None:
    printed = json.loads(run("study-a", "data/check-b_challenges.json", "--json"))
    assert calls()[:6] == ["old a0", "new a0", "new a1", "old a1", "old a2", "new a2"]
    found = {
        name: (it["tasks"], it["old"]["score"], it["new"]["score"], it["won"], it["lost"], it["p"], it["verdict"])
        for name, it in (printed["sets"] | {"all": printed["all"]}).items()
    }
    assert found == {
        "study-a": (5, 10, 40, 4, 1, 0.375, "gain"),
        "check-b": (2, 25, 25, 1, 1, 1, "no worse"),
        "all": (7, pytest.approx(100 / 7), pytest.approx(250 / 7), 5, 2, 58 / 128, "gain"),
    }
    assert "_ids" not in json.dumps(printed)


@pytest.mark.parametrize(
    ("won", "lost", "p", "verdict"),
    [
        (0, 0, 1, "no worse"),
        (2, 0, 0.5, "no worse"),
        (3, 0, 0.25, "gain"),
        (0, 5, 2 / 32, "no worse"),
        (0, 6, 2 / 64, "worse"),
        (2, 10, 158 / 4096, "worse"),
        (1000, 1000, 1, "no worse"),
    ],
)
def test_the_sign_test_and_the_verdict(won: int, lost: int, p: float, verdict: str) -> None:
    assert (MODULE["sign_test"](won, lost), MODULE["verdict"](won, lost)) == (p, verdict)


def test_nothing_tells_of_single_tasks_of_a_check_set() -> None:
    printed = run("study-a", "check-b", "--ids", "--keep", "kept")
    assert printed.endswith("study-a won: a1 a2 a3 a4\nstudy-a lost: a0\n") and "b0" not in printed
    assert "_ids" not in run("check-b", "--ids", "--json")
    kept = {path.name: path.read_text().split() for path in Path("kept").iterdir()}
    assert kept == {f"study-a.{side}.journal.jsonl": ["a0", "a1", "a2", "a3", "a4"] for side in ("old", "new")}
    keys = sqlite3.connect("cache/arcpress/compare.sqlite").execute("SELECT key FROM outcomes").fetchall()
    assert {len(key) for (key,) in keys} == {64}
    assert "b0" not in run("check-b", new="FAIL=1 ./solver", fails=True)
    assert "cannot do a0" in run("study-a", new="FAIL=1 ./solver", fails=True)
    assert "at least 20" in run("check-b", "--shard", "1/2", fails=True)
    assert "check set" in run("check-b", "--tasks", "calls", fails=True)


def test_a_baseline_is_reused_only_while_all_that_it_depends_on_is_the_same(monkeypatch: pytest.MonkeyPatch) -> None:
    def reused(*arguments: str, old: str = f"{OLD} --set=table=weights") -> int:
        count = total("study-a", "--shard", "1/5", *arguments, old=old)["reused"]
        assert calls() == ["old a0", "new a0"][count:]
        return count

    assert [reused(), reused(), reused("--no-reuse"), reused("--keep", "kept")] == [0, 1, 0, 0]
    assert [reused("--rounds", "2"), reused(old=OLD), reused(old=f"A=1 {OLD}")] == [0, 0, 0]
    challenges = Path("data/study-a_challenges.json")
    for change in (
        lambda: Path("weights").write_text("1"),
        lambda: write_script(Path("solver"), f"{SOLVER}\n"),
        lambda: challenges.write_text(challenges.read_text().replace("[[1]]", "[[3]]")),
        lambda: monkeypatch.setenv("ARCPRESS_PRIOR", "folds"),
    ):
        change()
        assert reused() == 0
    assert reused() == 1


def test_a_side_against_itself_always_runs_twice() -> None:
    for _ in range(2):
        assert total("study-a", old=NEW)["reused"] == 0 and len(calls()) == 10


def test_a_timed_result_is_reused_only_at_the_speed_at_which_it_was_taken(monkeypatch: pytest.MonkeyPatch) -> None:
    reusable = MODULE["reusable"]
    monkeypatch.setitem(reusable.__globals__, "probe", lambda: 1.0)
    slow, near, fast = (MODULE["Outcome"](1, 1, seconds) for seconds in (1.1, 1.02, 0.9))
    assert reusable([slow, near, fast], is_exact=False) is near and reusable([slow, fast], is_exact=False) is None

    for effort, expected in ((["--task-time", "1s"], 0), ([], 5)):
        run("study-a", *effort)
        with sqlite3.connect("cache/arcpress/compare.sqlite") as cache:
            cache.execute("UPDATE outcomes SET probe_seconds = 100")
        assert total("study-a", *effort)["reused"] == expected


@pytest.mark.parametrize(
    "listed",
    [
        b"set\tid\tbits\nstudy-a\ta1\t19\nother\ta2\t20\nstudy-a\ta3\t21\n",
        b'\xef\xbb\xbf"ID";"note"\r\n"a1";x\r\n;\r\n"a3";y\r\n',
        "# mine\na1\n\na3".encode("utf-16"),
        b"a3 a1\n",
    ],
)
def test_a_file_chooses_the_tasks(listed: bytes) -> None:
    Path("ids").write_bytes(listed)
    run("study-a", "--tasks", "ids")
    assert calls() == ["old a1", "new a1", "new a3", "old a3"]


def test_bad_input_is_named_before_anything_runs() -> None:
    Path("ids").write_text("a1\nz9\n")
    write_json(Path("data/check-b_solutions.json"), {"b0": []})
    assert "ids: the sets lack 1 of its tasks, such as 'z9'" in run("study-a", "--tasks", "ids", fails=True)
    assert "no data/absent_challenges.json" in run("absent", fails=True)
    assert "check-b_solutions.json: a task needs one grid" in run("study-a", "check-b", fails=True)
    assert "--new: 'A=1' names no program" in run("study-a", new="A=1", fails=True)


def test_a_stopped_comparison_ends_its_solvers_and_records_no_cut_run(tmp_path: Path) -> None:
    write_script(Path("slow"), "echo $$ > started; mv started pid; exec sleep 300")
    command = [sys.executable, SCRIPT, "study-a", "--rounds=1", "--jobs=1", "--old", OLD, "--new", "./slow"]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(tmp_path)}) as compare:
        try:
            wait_until(Path("pid").exists)
        finally:
            compare.terminate()
    assert not Path("/proc", Path("pid").read_text().strip()).exists() and not any(tmp_path.glob("arcpress-*"))
    assert total("study-a")["reused"] == 1


def test_the_real_solver_ties_with_itself_and_loses_without_time(binary: Path, arcpress: Any) -> None:
    for kind, easy, hard in zip(("challenges", "solutions"), mirror_tasks("easy", 6), noise_tasks("hard"), strict=True):
        write_json(Path(f"data/made_{kind}.json"), easy | hard)
    same = total("made", "--jobs=2", "--keep=kept", old=str(binary), new=str(binary))
    assert (same["won"], same["lost"], same["new"]["score"]) == (0, 0, pytest.approx(600 / 7))
    assert same["new"]["cpu_seconds"] > 0
    hurried = total("made", old=str(binary), new=f"{binary} --budget 0s")
    assert (hurried["lost"], hurried["verdict"], hurried["reused"]) == (6, "worse", 7)
    files = ["--challenges=data/made_challenges.json", "--solutions=data/made_solutions.json"]
    printed = arcpress("report", "kept/made.new.journal.jsonl", "--against=kept/made.old.journal.jsonl", *files).stdout
    assert "85.7" in printed
