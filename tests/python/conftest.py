"""These tests run a static build of arcpress: the one that ARCPRESS_BINARY names, or else a fresh one."""

import os
import subprocess
from pathlib import Path

import pytest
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
