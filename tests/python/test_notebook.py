"""The generated notebook, run by papermill as Kaggle runs it, with the real binary and with ones that misbehave."""

import hashlib
import json
import os
import shutil
import sys
import time
from pathlib import Path

import nbformat
import papermill
import pytest
from support import COMPETITION, mirror_tasks, score, write_json, write_script

LAYOUTS = {
    "flat": (COMPETITION, "arcpress-binary"),
    "nested": (f"competitions/{COMPETITION}", "datasets/ada/arcpress-binary"),
}
RERUN = "KAGGLE_IS_COMPETITION_RERUN"
FULL_BUDGET = 12 * 3600 - 600
# For a script in the binary's place: turns the notebook's fallbacks into answers.
ANSWER = "sed -i s/1]]/2]]/g submission.json"


class Kaggle:
    """A mock of Kaggle's folders, with all six competition files and the packaged dataset."""

    def __init__(self, root, dist, monkeypatch, layout="nested"):
        self.root, self.monkeypatch = root, monkeypatch
        self.data, dataset = (root / "input" / mount for mount in LAYOUTS[layout])
        self.notebook = nbformat.read(dist / "kernel/arcpress.ipynb", as_version=4)
        self.binary = dataset / "arcpress"
        shutil.copytree(dist / "dataset", dataset)
        self.binary.chmod(0o444)
        for name in ("training", "evaluation"):
            challenges, solutions = mirror_tasks(name)
            write_json(self.data / f"arc-agi_{name}_challenges.json", challenges)
            write_json(self.data / f"arc-agi_{name}_solutions.json", solutions)
        write_json(self.data / "sample_submission.json", {"training-0": [{"attempt_1": [[0]], "attempt_2": [[0]]}]})
        self.ask("hidden")
        (root / "working").mkdir()
        for name in (RERUN, "ARCPRESS_BUDGET", "ARCPRESS_MEMORY"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("ARCPRESS_KAGGLE_ROOT", str(root))
        monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.defpath}")

    def ask(self, prefix, count=4):
        challenges, self.solutions = mirror_tasks(prefix, count)
        write_json(self.data / "arc-agi_test_challenges.json", challenges)

    def swap_binary(self, script, trusted=True):
        """Puts a shell script in the binary's place. It notes its arguments first."""
        packaged = hashlib.sha256(self.binary.read_bytes()).hexdigest()
        self.binary.unlink()
        write_script(self.binary, f'echo "$@" >> calls\n{script}').chmod(0o444)
        if trusted:
            for cell in self.notebook.cells:
                cell.source = cell.source.replace(packaged, hashlib.sha256(self.binary.read_bytes()).hexdigest())

    def run(self, rerun="1", budget=None):
        """Returns what the notebook printed. Raises if it does not end normally."""
        for name, value in ((RERUN, rerun), ("ARCPRESS_BUDGET", budget)):
            if value is not None:
                self.monkeypatch.setenv(name, value)
        nbformat.write(self.notebook, self.root / "notebook.ipynb")
        done = papermill.execute_notebook(
            self.root / "notebook.ipynb", None, cwd=self.root / "working", progress_bar=False, execution_timeout=90
        )
        return "".join(output.get("text", "") for cell in done.cells for output in cell.get("outputs", []))

    def score(self):
        return score(json.loads((self.root / "working/submission.json").read_text()), self.solutions)

    def calls(self):
        calls = self.root / "working/calls"
        return [line.split() for line in calls.read_text().splitlines()] if calls.exists() else []

    def first_budget(self):
        call = self.calls()[0]
        return int(call[call.index("--budget") + 1].removesuffix("s"))


@pytest.fixture
def kaggle(tmp_path, dist, monkeypatch):
    return Kaggle(tmp_path, dist, monkeypatch)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_test_file_is_solved_in_either_layout(tmp_path, dist, monkeypatch, layout):
    kaggle = Kaggle(tmp_path, dist, monkeypatch, layout)
    assert "WARNING" not in kaggle.run(budget="5s")
    assert kaggle.score() == pytest.approx(1)


def test_with_no_time_every_task_still_has_two_grids(kaggle):
    kaggle.ask("hidden", count=480)
    assert "WARNING" not in kaggle.run(budget="0s")
    assert kaggle.score() < 1


def test_a_copy_of_the_data_in_a_dataset_is_not_taken_for_the_competition(kaggle):
    write_json(kaggle.root / "input/a-copy/arc-agi_test_challenges.json", mirror_tasks("training")[0])
    kaggle.swap_binary("")
    kaggle.run()
    assert kaggle.score() == 0


def test_the_fallback_is_on_disk_before_the_binary_starts(kaggle):
    kaggle.swap_binary("cp submission.json first.json")
    kaggle.run()
    assert score(json.loads((kaggle.root / "working/first.json").read_text()), kaggle.solutions) == 0


@pytest.mark.parametrize("count", [4, 480])
def test_the_budget_counts_from_the_start_keeps_ten_minutes_and_ignores_the_task_count(kaggle, count):
    kaggle.ask("hidden", count)
    kaggle.notebook.cells.insert(-1, nbformat.v4.new_code_cell("time.sleep(2)"))
    kaggle.swap_binary("")
    kaggle.run()
    assert FULL_BUDGET - 30 < kaggle.first_budget() <= FULL_BUDGET - 2


def test_a_budget_from_the_environment_is_handed_over_whole(kaggle):
    kaggle.swap_binary("")
    kaggle.run(budget="12s")
    assert kaggle.first_budget() == 12


@pytest.mark.parametrize(
    ("rerun", "asked", "is_short"),
    [(None, "training", True), (None, "evaluation", True), (None, "hidden", False), ("", "training", False)],
)
def test_only_the_save_run_is_short(kaggle, rerun, asked, is_short):
    kaggle.ask(asked, count=2)
    kaggle.swap_binary(ANSWER)
    kaggle.run(rerun)
    assert kaggle.first_budget() == 120 if is_short else kaggle.first_budget() > FULL_BUDGET - 30


def test_a_binary_that_crashes_is_resumed(kaggle, binary):
    kaggle.swap_binary(f'[ -e crashed ] && exec "{binary}" "$@"\ntouch crashed\nkill -SEGV $$')
    assert "WARNING" not in kaggle.run(budget="6s")
    assert ["--resume" in call for call in kaggle.calls()] == [False, True]
    assert kaggle.score() == pytest.approx(1)


def test_a_binary_that_always_crashes_and_spoils_the_file_leaves_fallbacks(kaggle):
    kaggle.swap_binary("echo '{\"hidden-0\": [' > submission.json\nkill -KILL $$")
    assert "the solver died with status -9" in kaggle.run()
    assert kaggle.score() == 0


def test_valid_answers_are_kept_beside_malformed_ones(kaggle):
    right = {"attempt_1": kaggle.solutions["hidden-0"][0], "attempt_2": [[0]]}
    halves = [{"attempt_1": [[1]]}, {"attempt_2": [[1]]}]
    answers = {"hidden-0": [right], "hidden-1": halves, "hidden-2": [], "stranger": [right]}
    kaggle.swap_binary(f"echo '{json.dumps(answers)}' > submission.json")
    assert "no valid answer to 3 tasks" in kaggle.run()
    assert kaggle.score() == 1 / 4


def test_a_binary_that_hangs_is_killed_and_its_answers_are_kept(kaggle, binary):
    kaggle.swap_binary(f'trap "" TERM INT\necho $$ > pid\n"{binary}" "$@"\nexec sleep 300')
    began = time.monotonic()
    assert "overran and was killed" in kaggle.run(budget="3s")
    assert time.monotonic() - began < 60
    assert not Path("/proc", (kaggle.root / "working/pid").read_text().strip()).exists()
    assert kaggle.score() == pytest.approx(1)


def test_a_flood_of_output_does_not_stall_the_binary(kaggle):
    kaggle.swap_binary("seq 500000\nseq 500000 >&2\ntouch finished")
    printed = kaggle.run(budget="30s")
    assert (kaggle.root / "working/finished").exists()
    assert len(printed) < 2000


@pytest.mark.parametrize("fault", ["missing", "wrong hash"])
@pytest.mark.parametrize("saving", [True, False])
def test_a_bad_dataset_fails_the_save_run_but_not_the_scored_one(kaggle, fault, saving):
    kaggle.swap_binary("", trusted=False)
    if fault == "missing":
        kaggle.binary.unlink()
    if saving:
        kaggle.ask("training")
        with pytest.raises(papermill.PapermillExecutionError, match=fault):
            kaggle.run(rerun=None)
    else:
        assert fault in kaggle.run()
    assert kaggle.calls() == []
    assert kaggle.score() == 0


def test_saving_without_the_competition_attached_fails(kaggle):
    shutil.rmtree(kaggle.data)
    with pytest.raises(papermill.PapermillExecutionError, match=f"attach the competition {COMPETITION}"):
        kaggle.run(rerun=None)


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        ("kill -ILL $$", "died with status -4"),
        (f"{ANSWER}; exit 1", "died with status 1"),
        (f"{ANSWER}; exec sleep 300", "overran"),
        ("", "answered nothing"),
        ("echo {} > submission.json", "answered nothing"),
    ],
)
def test_a_save_run_fails_if_the_solver_dies_or_answers_nothing(kaggle: Kaggle, script: str, fault: str) -> None:
    kaggle.ask("evaluation")
    kaggle.swap_binary(script)
    with pytest.raises(papermill.PapermillExecutionError, match=fault):
        kaggle.run(rerun=None, budget="2s")


def test_the_real_solver_passes_a_save_run_only_with_answers_of_its_own(kaggle: Kaggle) -> None:
    kaggle.ask("training")
    with pytest.raises(papermill.PapermillExecutionError, match="answered nothing"):
        kaggle.run(rerun=None, budget="0s")
    assert "WARNING" not in kaggle.run(rerun=None, budget="5s")
    assert kaggle.score() == pytest.approx(1)


def test_a_solver_whose_threads_are_all_stuck_is_started_again(kaggle: Kaggle) -> None:
    kaggle.swap_binary(f"[ -e stuck ] || {{ touch stuck; exit 1; }}\n{ANSWER}")
    # Even where its exit status would be lost.
    kaggle.notebook.cells.insert(-1, nbformat.v4.new_code_cell("signal.signal(signal.SIGCHLD, signal.SIG_IGN)"))
    assert "WARNING" not in kaggle.run()
    assert ["--resume" in call for call in kaggle.calls()] == [False, True]
