"""maturin's build backend, told to link statically on x86-64 Linux. pyproject.toml cannot say that for one platform.

The target and the flag are those of scripts/build-static, so either reuses the other's build.
"""

import os
import platform
import sys

from maturin import *  # type: ignore[import-untyped]  # noqa: F403

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"
if sys.platform == "linux" and platform.machine() == "x86_64" and platform.libc_ver()[0] == "glibc":
    os.environ["CARGO_BUILD_TARGET"] = "x86_64-unknown-linux-gnu"
    os.environ["RUSTFLAGS"] = "-C target-feature=+crt-static"
