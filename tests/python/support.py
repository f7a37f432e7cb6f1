"""Made-up tasks, and a scorer that shares no code with arcpress."""

import json
import random
import time
from collections.abc import Callable
from pathlib import Path
from subprocess import CompletedProcess

ROOT = Path(__file__).resolve().parents[2]
COMPETITION = "made-up-prize"
MARKUP = '</script><img src=x onerror="window.ran=1">&amp;\'<!--'

Arcpress = Callable[..., CompletedProcess[str]]


def mirrored(grid):
    return [row[::-1] for row in grid]


def noise(rng, side):
    return [[rng.randrange(10) for _ in range(side)] for _ in range(side)]


def mirror_tasks(prefix, count=4):
    """Challenges and solutions for easy tasks, which have 1, 2, 3 and 4 test inputs in turn."""
    rng = random.Random(prefix)
    challenges, solutions = {}, {}
    for number in range(count):
        shown = [noise(rng, side) for side in (3, 4, 5)]
        asked = [noise(rng, 4) for _ in range(number % 4 + 1)]
        challenges[f"{prefix}-{number}"] = {
            "train": [{"input": grid, "output": mirrored(grid)} for grid in shown],
            "test": [{"input": grid} for grid in asked],
        }
        solutions[f"{prefix}-{number}"] = [mirrored(grid) for grid in asked]
    return challenges, solutions


def noise_tasks(prefix, count=1):
    """Challenges and solutions that no search can settle."""
    rng = random.Random(prefix)
    challenges, solutions = {}, {}
    for name in (f"{prefix}-{number}" for number in range(count)):
        pairs = [{"input": noise(rng, 9), "output": noise(rng, 9)} for _ in range(4)]
        challenges[name], solutions[name] = {"train": pairs, "test": [{"input": noise(rng, 9)}]}, [noise(rng, 9)]
    return challenges, solutions


def wait_until(condition, seconds=60):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def write_json(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content))
    return path


def write_script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def score(submission, solutions):
    """The mean share of right outputs. Fails on anything that the competition would not score."""
    assert submission.keys() == solutions.keys()
    total = 0
    for name, expected in solutions.items():
        for entry, right in zip(submission[name], expected, strict=True):
            assert entry.keys() == {"attempt_1", "attempt_2"}
            for grid in entry.values():
                assert 1 <= len(grid) <= 30 and 1 <= len(grid[0]) <= 30
                assert all(len(row) == len(grid[0]) and set(row) <= set(range(10)) for row in grid)
            total += (right in entry.values()) / len(expected)
    return total / len(solutions)
