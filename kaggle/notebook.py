# %% [markdown]
# # arcpress
#
# Runs the arcpress solver, a static binary in the attached dataset, on the competition's test tasks. It needs no GPU
# and no internet. A valid `submission.json` is written first and checked last, whatever the solver does in between.

# %%
import contextlib
import hashlib
import json
import os
import re
import signal
import subprocess
import sys
import time
import traceback
from pathlib import Path
from typing import Any

BEGAN = time.monotonic()

# Written by `arcpress package`.
COMPETITION = ""
BINARY_SHA256 = ""
LIMIT_SECONDS = 0
MARGIN_SECONDS = 0

SAVE_RUN_SECONDS = 120
GRACE_SECONDS = 5  # past its budget, before the solver is killed
MOST_STARTS = 300
FALLBACK = {"attempt_1": [[0]], "attempt_2": [[1]]}

ROOT = Path(os.environ.get("ARCPRESS_KAGGLE_ROOT", "/kaggle")).absolute()
INPUT = ROOT / "input"
WORKING = ROOT / "working"
SUBMISSION = WORKING / "submission.json"
JOURNAL = WORKING / "submission.journal.jsonl"
LOG = WORKING / "arcpress.log"
IS_RERUN = "KAGGLE_IS_COMPETITION_RERUN" in os.environ

# %% [markdown]
# ## The inputs
# Kaggle has moved its mounts before, so files are searched for.


# %%
def find(pattern: str) -> list[Path]:
    """The input files whose names match, the competition's own first."""
    folders = os.walk(INPUT, followlinks=True)
    paths = [Path(folder, name) for folder, _, names in folders for name in names if Path(name).match(pattern)]
    below = {path: path.relative_to(INPUT).parts for path in paths}
    return sorted(paths, key=lambda path: (COMPETITION not in below[path], "datasets" in below[path], path))


def read(path: Path) -> dict[str, Any]:
    """A JSON object, or an empty one if the file holds none."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


def demonstrations(tasks: dict[str, Any]) -> set[str]:
    return {json.dumps(task.get("train"), sort_keys=True) for task in tasks.values() if isinstance(task, dict)}


def is_save_run(challenges: Path, tasks: dict[str, Any]) -> bool:
    """On saving, the test file holds public tasks. Both signs must agree before a run is cut short."""
    if IS_RERUN:
        return False
    files = [challenges.with_name(challenges.name.replace("test_", name)) for name in ("training_", "evaluation_")]
    public = {shown for file in files for shown in demonstrations(read(file))}
    return bool(public) and demonstrations(tasks) <= public


def install_binary() -> Path:
    """Copies the binary out of the inputs, which are read-only and lose their run bits."""
    binary = WORKING / "arcpress"
    found = find("arcpress")
    for source in found:
        binary.write_bytes(source.read_bytes())
        if hashlib.sha256(binary.read_bytes()).hexdigest() == BINARY_SHA256:
            binary.chmod(0o755)
            return binary
    if found:
        raise RuntimeError(f"{found[0]} has the wrong hash: attach the dataset that was packaged with this notebook")
    raise RuntimeError(f"the arcpress binary is missing from {INPUT}: attach its dataset")


# %% [markdown]
# ## The submission


# %%
def is_grid(grid: Any) -> bool:
    return (
        isinstance(grid, list)
        and 1 <= len(grid) <= 30
        and all(isinstance(row, list) and 1 <= len(row) <= 30 and len(row) == len(grid[0]) for row in grid)
        and all(type(cell) is int and 0 <= cell <= 9 for row in grid for cell in row)
    )


def is_entry(entry: Any) -> bool:
    return isinstance(entry, dict) and set(entry) == {"attempt_1", "attempt_2"} and all(map(is_grid, entry.values()))


def write_submission(tasks: dict[str, Any], answers: dict[str, Any]) -> int:
    """Writes each task's answer if it is valid, or else a fallback. Returns the number of fallbacks."""
    submission, fallbacks = {}, 0
    for name, task in tasks.items():
        tests = task.get("test") if isinstance(task, dict) else None
        count = len(tests) if isinstance(tests, list) and tests else 1
        answer = answers.get(name)
        if not (isinstance(answer, list) and len(answer) == count and all(map(is_entry, answer))):
            answer = [FALLBACK] * count
            fallbacks += 1
        submission[name] = answer
    draft = SUBMISSION.with_suffix(".draft")
    draft.write_text(json.dumps(submission))
    draft.replace(SUBMISSION)
    return fallbacks


def has_answers() -> bool:
    """Whether any attempt is more than a fallback. The solver's own fallbacks show only in its journal."""
    if all(entry == FALLBACK for answer in read(SUBMISSION).values() for entry in answer):
        return False
    return not JOURNAL.exists() or b'"candidates":[' in JOURNAL.read_bytes()


# %% [markdown]
# ## The solver
# Its output goes to a file, since a full pipe would freeze it. If it dies, or gives up because all its threads are
# stuck, it is resumed from its journal.


# %%
def seconds_in(duration: str) -> float:
    """The length of a duration such as 90s or 1h30m."""
    units = {"ms": 0.001, "s": 1, "min": 60, "m": 60, "h": 3600}
    term = r"\s*(\d+(?:\.\d+)?)(ms|s|min|m|h)"
    if not re.fullmatch(f"({term})+", duration):
        raise ValueError(f"{duration!r} is not a duration such as 90s or 1h30m")
    return sum(float(number) * units[unit] for number, unit in re.findall(term, duration))


def run_until(deadline: float, command: list[str]) -> int | None:
    """The command's exit status, or None if it had to be killed."""
    with LOG.open("ab") as log:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)
    try:
        return process.wait(deadline - time.monotonic())
    except subprocess.TimeoutExpired:
        return None
    finally:
        with contextlib.suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, signal.SIGKILL)
            process.wait(GRACE_SECONDS)


def solve(binary: Path, challenges: Path, budget: str) -> str | None:
    """Returns what went wrong, if the last start did not end well."""
    deadline = time.monotonic() + seconds_in(budget)
    # If SIGCHLD were ignored, every exit status would read as 0. Only the main thread may set it.
    with contextlib.suppress(ValueError):
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    command = [str(binary), "solve", str(challenges), "-o", str(SUBMISSION)]
    if memory := os.environ.get("ARCPRESS_MEMORY"):
        command += ["--memory", memory]
    flags = ["--budget", budget]
    for _ in range(MOST_STARTS):
        status = run_until(deadline + GRACE_SECONDS, command + flags)
        left = deadline - time.monotonic()
        if status == 0 or left < 1:
            break
        flags = ["--budget", f"{int(left)}s", "--resume"]
    print(*LOG.read_text(errors="replace").splitlines()[-20:], sep="\n")
    if status == 0:
        return None
    return "the solver overran and was killed" if status is None else f"the solver died with status {status}"


def warn(message: str) -> None:
    print(f"WARNING: {message}", file=sys.stderr)


# %% [markdown]
# ## The run
# An exception would cost the scored run its score, so none leaves this cell then. In the save run a missing or wrong
# binary does raise one, as does a solver that dies or answers nothing, so that the version cannot be submitted.


# %%
def main() -> None:
    challenges = next(iter(find("*test_challenges.json")), None)
    tasks = read(challenges) if challenges else {}
    WORKING.mkdir(parents=True, exist_ok=True)
    write_submission(tasks, {})
    saving, fault = not IS_RERUN and not tasks, None
    try:
        if not (challenges and tasks):
            raise RuntimeError(f"no test challenges in {INPUT}: attach the competition {COMPETITION}")
        saving = is_save_run(challenges, tasks)
        binary = install_binary()
        left = max(0, int(LIMIT_SECONDS - MARGIN_SECONDS - (time.monotonic() - BEGAN)))
        budget = os.environ.get("ARCPRESS_BUDGET") or f"{min(left, SAVE_RUN_SECONDS) if saving else left}s"
        print(f"{'Save' if saving else 'Full'} run: {len(tasks)} tasks from {challenges}, with a budget of {budget}")
        fault = solve(binary, challenges, budget)
    except Exception:
        if saving:
            raise
        warn(traceback.format_exc())
    if fallbacks := write_submission(tasks, read(SUBMISSION)):
        warn(f"the solver left no valid answer to {fallbacks} tasks, which have fallbacks")
    if saving and (fault or not has_answers()):
        raise RuntimeError(f"{fault or 'the solver answered nothing'}, so this version must not be submitted")
    if fault:
        warn(fault)
    print(f"Wrote {len(tasks)} tasks to {SUBMISSION} after {time.monotonic() - BEGAN:.0f} s")


main()
