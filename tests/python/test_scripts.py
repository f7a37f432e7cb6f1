"""scripts/submit, against a mock of Kaggle's client, scripts/rehearse and scripts/refit-weights."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest
from support import ROOT, mirror_tasks, noise_tasks, score, wait_until, write_json, write_script

Submit = Callable[..., tuple[subprocess.CompletedProcess[str], list[str]]]

# The replies are the real client's, which exits with 0 after a refused upload. After an upload the dataset goes through
# the lines of `states`, one for each look, and then stays at the last.
MOCK_CLIENT = """
if [ "$3" = --help ]; then
  [ -z "$CRASH" ] || { printf 'Traceback (most recent call last):\\n%s\\n' "$CRASH" >&2; exit 1; }
  echo "usage: kaggle datasets status [-h] ${OPTIONS-[--format FORMAT]} [dataset]"
  exit
fi
echo "$1 $2" >> calls
case "$1 $2" in
  "datasets status")
    [ -e states ] || { echo "403 Client Error" >&2; exit 1; }
    read -r status version < states
    [ "$(wc -l < states)" = 1 ] || sed -i 1d states
    [ $# = 3 ] && echo "$status" || printf '{"status": "%s", "current_version_number": %s}' "$status" "$version" ;;
  "datasets create") echo "ready 1" > states; echo "Your private Dataset is being created." ;;
  "datasets version")
    echo "${STATES:-ready 2}" | tr , '\\n' > states
    echo "${VERSION_REPLY:-Dataset version is being created.}" ;;
  "kernels push") echo "${PUSH_REPLY:-Kernel version 7 successfully pushed.}" ;;
esac
"""


@pytest.fixture
def submit(binary, tmp_path):
    mock = write_script(tmp_path / "bin/kaggle", MOCK_CLIENT)
    write_script(tmp_path / "bin/sleep", "")

    def run(*arguments, **replies):
        calls = tmp_path / "calls"
        calls.write_text("")
        command = [ROOT / "scripts/submit", "--user", "ada", "--binary", binary, "-o", "my dist", *arguments]
        environment = {"PATH": f"{mock.parent}{os.pathsep}{os.defpath}"} | replies
        result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        return result, [call for call in calls.read_text().splitlines() if call != "datasets status"]

    return run


def test_a_dry_run_packages_and_never_calls_the_client(submit, tmp_path):
    result, _ = submit("--dry-run", "--competition=other-prize")
    assert result.returncode == 0 and (tmp_path / "calls").read_text() == ""
    assert "kaggle competitions submit other-prize" in result.stdout
    assert (tmp_path / "my dist/kernel/arcpress.ipynb").is_file()


def test_a_wheel_reaches_the_dataset(submit, wheel, tmp_path):
    result, _ = submit("--dry-run", "--wheel", wheel)
    assert result.returncode == 0 and (tmp_path / "my dist/dataset" / wheel.name).is_file()


def test_the_dataset_is_created_once_and_then_versioned(submit):
    for upload in ("datasets create", "datasets version"):
        result, calls = submit()
        assert (result.returncode, calls) == (0, [upload, "kernels push"])
        assert "-k ada/arcpress-notebook -v 7 -f submission.json" in result.stdout


@pytest.mark.parametrize(
    ("states", "is_pushed"),
    [
        ("ready 9,ready 9,ready 10,pending 10,pending 10,ready 10", True),
        ("failed 9,ready 10,ready 10", True),
        ("ready 9,ready 10,failed 10", False),
        ("ready 9", False),
    ],
)
def test_the_push_waits_for_the_new_version(submit: Submit, tmp_path: Path, states: str, is_pushed: bool) -> None:
    (tmp_path / "states").write_text("ready 9\n")
    result, calls = submit(STATES=states)
    assert (result.returncode == 0, "kernels push" in calls) == (is_pushed, is_pushed), result.stderr
    assert (tmp_path / "states").read_text().splitlines() == states.split(",")[-1:]
    assert (tmp_path / "calls").read_text().count("datasets status") > len(states.split(","))


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"OPTIONS": ""}, "too old.*Python 3.11"),
        ({"CRASH": "ModuleNotFoundError: No module named 'six'"}, "for want of the module six.*pip install"),
        ({"CRASH": "OSError: no room"}, "does not start: OSError: no room"),
        ({"PATH": os.defpath}, "not installed"),
    ],
)
def test_an_unfit_client_is_named_before_any_work(submit: Submit, tmp_path: Path, fault: dict, words: str) -> None:
    result, calls = submit(**fault)
    assert (result.returncode, calls) == (1, []) and re.search(words, result.stderr)
    assert not (tmp_path / "my dist").exists()


def test_the_docs_install_the_client_as_the_script_says(submit: Submit) -> None:
    result, _ = submit(OPTIONS="")
    command = result.stderr[result.stderr.index("pip install") :]
    assert command in (ROOT / "docs/kaggle.md").read_text()


def test_the_machine_is_passed_on_and_the_closing_is_told(submit: Submit, tmp_path: Path) -> None:
    result, _ = submit("--machine", "NvidiaL4")
    assert json.loads((tmp_path / "my dist/kernel/kernel-metadata.json").read_text())["machine_shape"] == "NvidiaL4"
    assert "has closed" in result.stdout


def test_a_refused_upload_stops_the_push(submit, tmp_path):
    (tmp_path / "states").write_text("ready 1\n")
    result, calls = submit(VERSION_REPLY="Dataset version creation error: no room")
    assert (result.returncode, calls) == (1, ["datasets version"])


@pytest.mark.parametrize(
    "reply", ["Kernel push error: no", "These are not valid competition sources\nKernel version 7 successfully pushed."]
)
def test_a_failed_push_is_a_failure(submit, reply):
    result, _ = submit(PUSH_REPLY=reply)
    assert result.returncode == 1 and "competitions submit" not in result.stdout


def rehearse(binary, tmp_path, *flags):
    challenges, solutions = mirror_tasks("rehearsed")
    files = [write_json(tmp_path / "challenges.json", challenges), write_json(tmp_path / "solutions.json", solutions)]
    command = [sys.executable, ROOT / "scripts/rehearse", *files, "--binary", binary, "--cores", "1", *flags]
    return subprocess.run(command, capture_output=True, text=True), solutions


def test_a_rehearsal_runs_under_the_chosen_limits_and_reports(binary, tmp_path):
    result, solutions = rehearse(binary, tmp_path, "--budget", "5s", "--memory", "512M", "--keep", tmp_path / "kept")
    assert result.returncode == 0, result.stderr
    measures = {name: float(number) for name, number in re.findall(r"^(\D+?)  +([\d.]+)", result.stdout, re.MULTILINE)}
    assert 580 < measures["margin left"] < 605
    assert 0 < measures["peak memory"] < 512 and 0 < measures["core use"] <= 105
    assert measures["core use"] + measures["cores idle"] <= 110
    assert (
        measures["score"]
        == 100
        == round(100 * score(json.loads((tmp_path / "kept/submission.json").read_text()), solutions))
    )
    records = [json.loads(line) for line in (tmp_path / "kept/submission.journal.jsonl").read_text().splitlines()]
    assert measures["job silent"] == round(max(it["end"]["silence"] for it in records if "end" in it), 3)
    header = records[0]["run"]
    assert (header["threads"], header["memory"], header["budget"]) == (1, 512 << 20, 5)


def test_a_rehearsal_that_passes_its_memory_fails(binary, tmp_path):
    result, _ = rehearse(binary, tmp_path, "--budget", "1s", "--memory", "1M")
    assert result.returncode == 1 and "passed the memory limit" in result.stderr


def test_a_terminated_rehearsal_leaves_no_folder_and_no_solver(binary: Path, tmp_path: Path) -> None:
    tasks = write_json(tmp_path / "challenges.json", noise_tasks("noise")[0])
    command = [sys.executable, ROOT / "scripts/rehearse", tasks, "--binary", binary, "--cores", "1"]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(tmp_path)}) as rehearsal:
        try:
            wait_until(lambda: any(tmp_path.glob("*/working/*.journal.jsonl")))
        finally:
            rehearsal.terminate()
    assert list(tmp_path.iterdir()) == [tasks]
    assert subprocess.run(["grep", "-qs", f"{tmp_path}/[a]rcpress-", *Path("/proc").glob("*/cmdline")]).returncode


def test_refitting_learns_every_weight_from_whole_and_cut_tasks(binary, tmp_path):
    challenges, solutions = mirror_tasks("refit")
    write_json(tmp_path / "made_solutions.json", solutions)
    command = [
        sys.executable,
        ROOT / "scripts/refit-weights",
        write_json(tmp_path / "made_challenges.json", challenges),
    ]
    times = ["--time", "300ms", "--cut-time", "300ms"]
    done = subprocess.run([*command, *times, "--binary", binary, "-o", tmp_path / "w"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("of 4 tasks fitted") == 2

    def weights(path):
        return dict(line.split("\t") for line in path.read_text().splitlines()[1:])

    refitted = weights(tmp_path / "w")
    assert refitted.keys() == weights(ROOT / "src/solve/weights.tsv").keys()
    # Every answer that fits is right here, so one is likelier than none.
    assert float(refitted["answer"]) > 0
