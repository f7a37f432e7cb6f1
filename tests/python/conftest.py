"""These tests run the static build and the wheel that ARCPRESS_BINARY and ARCPRESS_WHEEL name, or else fresh ones."""

import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from support import COMPETITION, ROOT


@pytest.fixture(scope="session")
def binary():
    named = os.environ.get("ARCPRESS_BINARY")
    return Path(named or subprocess.check_output([ROOT / "scripts/build-static"], text=True).strip()).resolve()


@pytest.fixture(scope="session")
def arcpress(binary):
    def run(*arguments, status=0, **options):
        result = subprocess.run([binary, *arguments], capture_output=True, text=True, **options)
        assert result.returncode == status, result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def dist(arcpress, tmp_path_factory):
    """A package, made outside the checkout."""
    folder = tmp_path_factory.mktemp("package")
    arcpress("package", "--user", "ada", "--competition", COMPETITION, cwd=folder)
    return folder / "dist"


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    if named := os.environ.get("ARCPRESS_WHEEL"):
        return Path(named).resolve()
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.check_call([sys.executable, "-m", "pip", "wheel", "--quiet", "--wheel-dir", folder, ROOT])
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="session")
def site(wheel, tmp_path_factory):
    """A folder with the wheel installed in it."""
    folder = tmp_path_factory.mktemp("site")
    subprocess.check_call([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--target", folder, wheel])
    return folder


@pytest.fixture
def api(site, monkeypatch, tmp_path):
    """The installed package, for the test and for any Python that it starts, in an empty working folder."""
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.chdir(tmp_path)
    return importlib.import_module("arcpress")


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert path, "install Chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])
