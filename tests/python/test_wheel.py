"""The wheel: installing it offline, shipping it in the dataset, and the example notebook that uses it."""

import ast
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
    venv.create(tmp_path / "fresh")
    shutil.copytree(ROOT / "samples", tmp_path / "samples")

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env={"PATH": str(tmp_path / "fresh/bin")}, text=True)

    run(sys.executable, "-m", "pip", "--python", tmp_path / "fresh/bin/python", "install", "--no-index", wheel)
    assert run("python", "-c", SOLVE_SAMPLES) == "100.0\n"
    run("arcpress", "package", "--user", "ada")
    assert (tmp_path / "dist/dataset/arcpress").read_bytes() == binary.read_bytes()


def test_one_typed_wheel_serves_every_python_from_3_10(wheel):
    with zipfile.ZipFile(wheel) as archive:
        (metadata,) = [archive.read(name).decode() for name in archive.namelist() if name.endswith("/METADATA")]
        assert "arcpress/py.typed" in archive.namelist()
    assert "-py3-none-" in wheel.name and "Requires-Python: >=3.10" in metadata and "Requires-Dist" not in metadata


def test_the_wheel_and_its_binary_have_one_version_past_the_shared_0_1_0(wheel, arcpress):
    version = wheel.name.split("-")[1]
    assert version != "0.1.0" and arcpress("--version").stdout.split()[1] == version


def test_the_wheel_has_a_tag_that_pypi_accepts_and_a_true_record(wheel, tmp_path):
    platforms = wheel.stem.split("-")[-1]
    assert all(platform.startswith(("manylinux", "musllinux")) for platform in platforms.split("."))
    # This checks the hash of every file.
    subprocess.check_call([sys.executable, "-m", "wheel", "unpack", "--dest", tmp_path, wheel])
    tags = next(tmp_path.glob("*/*.dist-info/WHEEL")).read_text()
    assert {line.split("-")[-1] for line in tags.splitlines() if line.startswith("Tag")} == {*platforms.split(".")}


@pytest.mark.parametrize("form", ["beside another package", "with no run bits", "zipped"])
def test_the_package_carries_its_binary(wheel, site, tmp_path, form):
    place = tmp_path / "site"
    if form == "beside another package":
        (place / "bin").mkdir(parents=True)
        subprocess.check_call([sys.executable, "-m", "pip", "install", "-q", "--no-index", "--target", place, wheel])
    elif form == "with no run bits":
        shutil.copytree(site / "arcpress", place / "arcpress", copy_function=shutil.copyfile)
    else:
        place = wheel
    (tasks, _), temporary = mirror_tasks("carried", 1), tmp_path / "temporary"
    temporary.mkdir()
    script = f"import arcpress; arcpress.validate(arcpress.solve({tasks}, budget=0), {tasks}); print('valid')"
    environment = {"PYTHONPATH": place, "TMPDIR": temporary}
    assert subprocess.check_output([sys.executable, "-S", "-c", script], env=environment) == b"valid\n"
    assert not any(temporary.iterdir())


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


def test_both_notebooks_find_their_files_by_the_same_code():
    def finder(source):
        return next(ast.dump(node) for node in ast.parse(source).body if getattr(node, "name", "") == "find")

    cells = ("".join(cell["source"]) for cell in json.loads((ROOT / "python/example.ipynb").read_text())["cells"])
    assert finder(next(cell for cell in cells if "def find" in cell)) == finder(
        (ROOT / "kaggle/notebook.py").read_text()
    )


def test_the_example_notebook_survives_a_solver_that_dies_half_way(arcpress, wheel, tmp_path, monkeypatch):
    (easy, _), (hard, _) = mirror_tasks("easy", 2), noise_tasks("hard", 5)
    # Their answers are shown, so they are confident at once, however little time a background run gets.
    solutions = {id: [task["train"][0]["output"]] for id, task in easy.items()}
    for task in easy.values():
        task["test"] = [{"input": task["train"][0]["input"]}]
    write_json(tmp_path / "input/competitions/prize/arc-agi_test_challenges.json", easy | hard)
    for decoy in ("a-copy", "competitions/another", "datasets/ada/prize", "z-copy"):
        write_json(tmp_path / "input" / decoy / "arc-agi_test_challenges.json", mirror_tasks("decoy", 1)[0])
    arcpress("package", "--user", "ada", "--wheel", wheel, cwd=tmp_path)
    shutil.copytree(tmp_path / "dist/dataset", tmp_path / "input/datasets/ada/arcpress-binary")
    (tmp_path / "site").mkdir()
    for name in ("PIP_TARGET", "PYTHONPATH"):
        monkeypatch.setenv(name, str(tmp_path / "site"))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.defpath}")

    parameters = {"INPUT": str(tmp_path / "input"), "COMPETITION": "prize", "HEAD_START": 0}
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
