"""The wheel: installing it offline, shipping it in the dataset, and the example notebook that uses it."""

import json
import os
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import papermill
import pytest
from support import ROOT, mirror_tasks, noise_tasks, score, write_json

SOLVE_SAMPLES = """
import arcpress
result = arcpress.solve("samples/challenges.json", rounds=3)
print(arcpress.score(result, "samples/solutions.json")["score"])
"""


def test_the_wheel_installs_alone_with_no_index_and_no_rust_and_solves_and_packages(wheel, binary, tmp_path):
    venv.create(tmp_path / "fresh", with_pip=True)
    shutil.copytree(ROOT / "samples", tmp_path / "samples")

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env={"PATH": str(tmp_path / "fresh/bin")}, text=True)

    run("pip", "install", "--no-index", wheel)
    assert run("python", "-c", SOLVE_SAMPLES) == "100.0\n"
    run("arcpress", "package", "--user", "ada")
    assert (tmp_path / "dist/dataset/arcpress").read_bytes() == binary.read_bytes()


def test_one_typed_wheel_serves_every_python_from_3_10(wheel):
    with zipfile.ZipFile(wheel) as archive:
        (metadata,) = [archive.read(name).decode() for name in archive.namelist() if name.endswith("/METADATA")]
        assert "arcpress/py.typed" in archive.namelist()
    assert "-py3-none-" in wheel.name and "Requires-Python: >=3.10" in metadata and "Requires-Dist" not in metadata


def test_the_dataset_and_the_zip_hold_the_wheel_and_its_binary(arcpress, wheel, binary, tmp_path):
    arcpress("package", "--user", "ada", "--wheel", wheel, "-o", tmp_path)
    with zipfile.ZipFile(tmp_path / "arcpress-kaggle.zip") as archive:
        assert archive.read(wheel.name) == (tmp_path / "dataset" / wheel.name).read_bytes() == wheel.read_bytes()
        assert archive.read("arcpress") == binary.read_bytes()


def test_a_wheel_that_would_fail_on_kaggle_is_refused(arcpress, wheel, binary, tmp_path):
    def refusal(name, *flags):
        return arcpress("package", "--user", "ada", "--wheel", name, *flags, cwd=tmp_path, status=1).stderr

    assert "cannot read absent.whl" in refusal("absent.whl")
    for name in ("arcpress.whl", wheel.name.replace(".whl", " (1).whl"), wheel.name.replace("linux", "macosx_11_0")):
        assert "pip needs its own name" in refusal(shutil.copy(wheel, tmp_path / name))
    (tmp_path / wheel.name).write_bytes(wheel.read_bytes()[:-100])
    assert "cut short" in refusal(wheel.name)
    with zipfile.ZipFile(tmp_path / wheel.name, "w") as archive:
        archive.write(shutil.which("sh"), f"arcpress-{wheel.name.split('-')[1]}.data/scripts/arcpress")
    assert "linked dynamically" in refusal(wheel.name)
    (tmp_path / "other").write_bytes(binary.read_bytes() + b"\0")
    assert "another binary" in refusal(wheel, "--binary", "other")
    assert not (tmp_path / "dist").exists()


def test_the_example_notebook_survives_a_solver_that_dies_half_way(arcpress, wheel, tmp_path, monkeypatch):
    (easy, _), (hard, _) = mirror_tasks("easy", 2), noise_tasks("hard", 5)
    # Their answers are shown, so they are confident at once, however little time a background run gets.
    solutions = {id: [task["train"][0]["output"]] for id, task in easy.items()}
    for task in easy.values():
        task["test"] = [{"input": task["train"][0]["input"]}]
    write_json(tmp_path / "input/competitions/prize/arc-agi_test_challenges.json", easy | hard)
    arcpress("package", "--user", "ada", "--wheel", wheel, cwd=tmp_path)
    shutil.copytree(tmp_path / "dist/dataset", tmp_path / "input/datasets/ada/arcpress-binary")
    (tmp_path / "site").mkdir()
    for name in ("PIP_TARGET", "PYTHONPATH"):
        monkeypatch.setenv(name, str(tmp_path / "site"))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.defpath}")

    parameters = {"INPUT": str(tmp_path / "input"), "HEAD_START": 0}
    done = papermill.execute_notebook(
        ROOT / "python/example.ipynb", None, parameters, cwd=tmp_path, progress_bar=False, execution_timeout=120
    )

    outputs = [output for cell in done.cells for output in cell.get("outputs", [])]
    assert any("<img" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert any("can skip 2 tasks" in output.get("text", "") for output in outputs)
    with pytest.raises(json.JSONDecodeError):
        json.loads((tmp_path / "submission.json.prev").read_text())
    submission = json.loads((tmp_path / "submission.json").read_text())
    # The stand-in got as far as two of the five, and its answer is the input.
    assert all(submission[id][0]["attempt_1"] == hard[id]["test"][0]["input"] for id in ("hard-0", "hard-1"))
    assert score({id: submission[id] for id in easy}, solutions) == 1 and submission.keys() == (easy | hard).keys()
