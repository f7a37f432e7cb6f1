"""What `arcpress package` writes."""

import ast
import hashlib
import importlib.metadata
import io
import json
import os
import shlex
import shutil
import subprocess
import sys
import typing
import zipfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import nbformat
import pytest
from slugify import slugify
from support import COMPETITION, ROOT, Arcpress


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_dataset_holds_the_binary_its_hash_and_the_licences(dist, binary):
    files = contents(dist / "dataset")
    assert files.keys() == {
        "arcpress",
        "arcpress.sha256",
        "arcpress-source.zip",
        "LICENSE",
        "THIRD-PARTY-NOTICES.txt",
        "dataset-metadata.json",
    }
    assert files["arcpress"] == binary.read_bytes()
    assert files["arcpress.sha256"].decode() == hashlib.sha256(files["arcpress"]).hexdigest() + "  arcpress\n"
    assert files["LICENSE"] == (ROOT / "LICENSE").read_bytes()


def test_the_uploads_name_the_glibc_version_and_hold_the_source(arcpress: Arcpress, dist: Path) -> None:
    notices = (dist / "dataset/THIRD-PARTY-NOTICES.txt").read_text()
    assert f"release version {os.confstr('CS_GNU_LIBC_VERSION').split()[1]}" in notices
    assert arcpress("--version").stdout.removeprefix("arcpress ").strip() in notices and "{{" not in notices
    needed = ["Cargo.toml", "Cargo.lock", "build.rs", "LICENSE", "README.md", "kaggle", "scripts/build-static", "src"]
    tracked = subprocess.check_output(["git", "ls-files", *needed], cwd=ROOT, text=True).splitlines()
    with zipfile.ZipFile(dist / "dataset/arcpress-source.zip") as source:
        assert [name for name in tracked if source.read(f"arcpress-source/{name}") != (ROOT / name).read_bytes()] == []
        assert source.getinfo("arcpress-source/scripts/build-static").external_attr >> 16 & 0o111


def test_a_binary_without_its_source_is_not_given_anothers(arcpress: Arcpress, binary: Path, tmp_path: Path) -> None:
    (tmp_path / "other").write_bytes(binary.read_bytes().replace(b"arcpress provenance", b"x" * 19))
    assert "LGPL" in arcpress("package", "--user", "ada", "--binary", "other", cwd=tmp_path).stderr
    assert not (tmp_path / "dist/dataset/arcpress-source.zip").exists()
    assert "not recorded" in (tmp_path / "dist/dataset/THIRD-PARTY-NOTICES.txt").read_text()


def test_a_closed_competition_is_said_to_be_so_with_what_is_left(arcpress: Arcpress, tmp_path: Path) -> None:
    printed = arcpress("package", "--user", "ada", cwd=tmp_path).stdout
    assert all(words in printed for words in ("has closed", "late submission", "scripts/rehearse", "--competition"))
    assert "closed" not in arcpress("package", "--user", "ada", "--competition", COMPETITION, cwd=tmp_path).stdout


def test_the_zip_can_go_to_stdout(binary: Path, tmp_path: Path) -> None:
    printed = subprocess.check_output([binary, "package", "--user", "ada", "-o", "-"], cwd=tmp_path)
    assert "arcpress.ipynb" in zipfile.ZipFile(io.BytesIO(printed)).namelist()
    assert not any(tmp_path.iterdir())


def test_the_notices_cover_todays_dependencies(dist):
    current = subprocess.check_output([sys.executable, ROOT / "scripts/notices"], text=True)
    is_current = current in (dist / "dataset/THIRD-PARTY-NOTICES.txt").read_text()
    assert is_current, "run: scripts/notices > kaggle/notices/crates.txt"


def test_the_binary_has_no_interpreter_and_no_shared_library(dist):
    headers = subprocess.check_output(["readelf", "--segments", "--dynamic", dist / "dataset/arcpress"], text=True)
    assert "LOAD" in headers and "INTERP" not in headers and "NEEDED" not in headers


def test_the_zip_holds_the_same_files(dist):
    expected = contents(dist / "dataset") | contents(dist / "kernel")
    with zipfile.ZipFile(dist / "arcpress-kaggle.zip") as archive:
        zipped = {name: archive.read(name) for name in archive.namelist()}
        assert {entry.date_time for entry in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
    assert zipped == {name: content for name, content in expected.items() if not name.endswith("metadata.json")}


def test_packaging_again_gives_the_same_bytes_and_keeps_other_files(arcpress, dist, tmp_path):
    (tmp_path / "dataset").mkdir()
    (tmp_path / "dataset/notes").write_text("mine")
    result = arcpress("package", "--user", "ada", "--competition", COMPETITION, "-o", tmp_path, umask=0o077)
    assert contents(tmp_path) == contents(dist) | {"dataset/notes": b"mine"}
    assert "notes" in result.stderr


def test_the_notebook_is_valid_small_and_needs_only_the_standard_library(dist):
    path = dist / "kernel/arcpress.ipynb"
    notebook = json.loads(path.read_text())
    nbformat.validate(notebook)
    assert notebook["metadata"]["kernelspec"]["name"] == "python3"
    assert path.stat().st_size < 1_000_000
    code = "\n".join("".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "code")
    nodes = list(ast.walk(ast.parse(code)))
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert "json" in imported and imported <= sys.stdlib_module_names


def test_the_limit_reaches_the_notebook(arcpress, tmp_path):
    arcpress("package", "--user", "ada", "--limit", "1h30m", "-o", tmp_path)
    assert "LIMIT_SECONDS = 5400\\n" in (tmp_path / "kernel/arcpress.ipynb").read_text()


@pytest.mark.parametrize(
    "flag", ["--competition=a/b", "--limit=10m", "--name=" + "a" * 42, "--name=Try", "--machine=a b"]
)
def test_a_bad_setting_is_wrong_usage_and_writes_nothing(arcpress, tmp_path, flag):
    assert flag.split("=")[0] in arcpress("package", "--user", "ada", flag, cwd=tmp_path, status=2).stderr
    assert not any(tmp_path.iterdir())


def test_a_dynamic_binary_is_refused_with_the_way_to_build_a_static_one(arcpress, tmp_path):
    error = arcpress("package", "--user", "ada", "--binary", shutil.which("sh"), cwd=tmp_path, status=1).stderr
    assert all(words in error for words in ("linked dynamically", "scripts/build-static", "macOS", "Windows"))
    assert not any(tmp_path.iterdir())


def test_the_printed_commands_can_be_pasted(arcpress, tmp_path):
    printed = arcpress("package", "--user", "ada", "--output=-it's $(here)", cwd=tmp_path).stdout
    commands = [words for line in printed.splitlines() if (words := shlex.split(line, comments=True))]
    assert all(command[0] == "kaggle" for command in commands)
    assert ["kaggle", "kernels", "push", "-p", "./-it's $(here)/kernel"] in commands


@pytest.fixture
def client():
    """The upload methods of Kaggle's client, lifted from its source, with a mock for the server.

    The package itself is never imported, since importing it tries to log in.
    """
    source = importlib.metadata.distribution("kaggle").locate_file("kaggle/api/kaggle_api_extended.py")
    (api,) = [node for node in ast.parse(source.read_text()).body if getattr(node, "name", "") == "KaggleApi"]
    wanted = {"dataset_create_new", "kernels_push", "get_dataset_metadata_file", "parse_kernel_string"}
    wanted |= {"validate_dataset_string", "validate_kernel_string", "get_or_fail", "get_or_default", "get_bool"}

    def is_wanted(node):
        is_constant = isinstance(node, ast.Assign) and isinstance(node.value, ast.Constant | ast.List)
        return is_constant or getattr(node, "name", "") in wanted

    api.body = [node for node in api.body if is_wanted(node)]
    scope = {"os": os, "json": json, "slugify": slugify, "HTTPError": LookupError} | vars(typing)
    scope |= dict.fromkeys(["ApiSaveKernelRequest", "ApiCreateDatasetRequest"], SimpleNamespace)
    for name in ("ApiBlobType", "ApiCreateDatasetResponse", "ResumableUploadContext", "_warn_if_retired_accelerator"):
        scope[name] = MagicMock()
    exec("from __future__ import annotations\n" + ast.unparse(api), scope)

    client = scope["KaggleApi"]()
    server = MagicMock()
    server.kernels.kernels_api_client.save_kernel = lambda request: request
    server.datasets.dataset_api_client.create_dataset = lambda request: SimpleNamespace(error="", **vars(request))
    client.build_kaggle_client = MagicMock(**{"return_value.__enter__.return_value": server})
    client.config_values = {client.CONFIG_NAME_USER: "ada"}
    client.dataset_status = MagicMock(side_effect=LookupError)
    client.upload_files = MagicMock()
    client.with_retry = lambda call: call
    return client


@pytest.mark.parametrize("name", ["arcpress", "a", "a" * 41])
def test_kaggles_client_accepts_the_metadata(arcpress, client, tmp_path, capsys, name):
    arcpress("package", "--user", "ada", "--competition", COMPETITION, "--name", name, "-o", tmp_path)
    dataset = client.dataset_create_new(str(tmp_path / "dataset"))
    kernel = client.kernels_push(str(tmp_path / "kernel"))
    assert capsys.readouterr().out == "", "the client warned"
    assert dataset.is_private and dataset.license_name in client.valid_dataset_license_names
    assert kernel.is_private and not (kernel.enable_internet or kernel.enable_gpu or kernel.enable_tpu)
    assert kernel.dataset_data_sources == [f"{dataset.owner_slug}/{dataset.slug}"]
    assert kernel.competition_data_sources == [COMPETITION]
    assert len(kernel.new_title) <= 50 and kernel.machine_shape is None


def test_the_machine_shape_reaches_kaggles_client(arcpress: Arcpress, client: typing.Any, tmp_path: Path) -> None:
    arcpress("package", "--user", "ada", "--machine", "NvidiaL4", "-o", tmp_path)
    kernel = client.kernels_push(str(tmp_path / "kernel"))
    assert kernel.machine_shape == "NvidiaL4" and kernel.enable_gpu
    assert not (kernel.enable_internet or kernel.enable_tpu)


def test_the_lifted_client_does_refuse_bad_metadata(client, tmp_path):
    (tmp_path / "dataset-metadata.json").write_text('{"id": "ada/short", "title": "long enough", "licenses": [{}]}')
    with pytest.raises(ValueError, match="between 6 and 50"):
        client.dataset_create_new(str(tmp_path))
