"""maturin's build backend, with what pyproject.toml cannot say.

On x86-64 Linux it links statically, with the target and the flag of scripts/build-static, so either reuses the other's
build. Everywhere the package gets a copy of the binary, since pip may put scripts where Python cannot find them.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import maturin  # type: ignore[import-untyped]
from maturin import *  # noqa: F403

# A static binary needs no C library, so it serves both kinds. PyPI refuses a bare `linux_x86_64`.
STATIC_PLATFORMS = "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64"
IS_STATIC = sys.platform == "linux" and platform.machine() == "x86_64" and platform.libc_ver()[0] == "glibc"

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"
if IS_STATIC:
    os.environ["CARGO_BUILD_TARGET"] = "x86_64-unknown-linux-gnu"
    os.environ["RUSTFLAGS"] = "-C target-feature=+crt-static"
    # It would take the place of RUSTFLAGS.
    os.environ.pop("CARGO_ENCODED_RUSTFLAGS", None)


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        built, unpacked = Path(scratch), Path(scratch, "unpacked")
        name = maturin.build_wheel(scratch, config_settings, metadata_directory)
        if IS_STATIC:
            name = _wheel("tags", "--platform-tag", STATIC_PLATFORMS, built / name).strip()
        _wheel("unpack", "--dest", unpacked, built / name)
        (root,) = unpacked.iterdir()
        (scripts,) = root.glob("*.data/scripts")
        shutil.copytree(scripts, root / "arcpress/bin")
        _wheel("pack", "--dest-dir", wheel_directory, root)
    return str(name)


def _wheel(*arguments: str | Path) -> str:
    return subprocess.check_output([sys.executable, "-m", "wheel", *arguments], text=True)
