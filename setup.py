"""Builds the Cython modules, and puts the firmware's sources into the package."""

import os
import runpy
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

GENERATED = Path("build/generated")
NOT_SHIPPED = shutil.ignore_patterns("__pycache__", ".*", "ruff.toml")
# These come last on the command line, where they would override a level given in CFLAGS.
OPTIMISE = [] if "-O" in os.environ.get("CFLAGS", "") else ["-O3"]
FLAGS = [] if sys.platform == "win32" else [*OPTIMISE, "-fwrapv", "-fvisibility=hidden", "-g0"]


class BuildWithFirmware(build_py):
    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        bundle = Path(self.build_lib, "myoloop", "_sources")
        shutil.rmtree(bundle, ignore_errors=True)
        for folder in ("shared", "firmware"):
            shutil.copytree(folder, bundle / folder, ignore=NOT_SHIPPED)
        shutil.copy("platformio.ini", bundle)


def extension(source: Path) -> Extension:
    folders = [source.parent, *([Path("shared")] if source.parent.name == "core" else [])]
    return Extension(
        ".".join(source.relative_to("host").with_suffix("").parts),
        [str(source)],
        include_dirs=[*map(str, folders), str(GENERATED)],
        depends=[str(path) for folder in folders for path in sorted(folder.rglob("*.[ch]"))],
        extra_compile_args=FLAGS,
    )


runpy.run_path("tools/list_definitions.py")["write_tables"](Path("shared"), GENERATED)
setup(
    cmdclass={"build_py": BuildWithFirmware},
    ext_modules=cythonize(
        [extension(source) for source in sorted(Path("host").rglob("*.pyx"))],
        build_dir=str(GENERATED),
        language_level=3,
    ),
)
