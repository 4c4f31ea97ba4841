"""Installed away from the checkout, the package has all that it needs."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from myoloop.device.simulators.blank import blank_mega
from support import ROOT, require, require_tool
from support.esp32 import unix_micropython

PIP_INSTALL = ["-m", "pip", "install", "-q", "--no-index", "--no-deps", "--no-build-isolation"]


def python(*arguments, folder, path="", **more):
    # Unoptimised, the extension modules build in a fraction of the time.
    settings = {**os.environ, "PYTHONPATH": str(path), "CFLAGS": "-O0 -g0", **more}
    command = [sys.executable, *map(str, arguments)]
    result = subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True)
    assert not result.returncode, result.stdout[-2000:] + result.stderr[-2000:]
    return result.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The tracked files as they are now, committed to a repository of their own."""
    require((ROOT / ".git").exists(), "a git checkout")
    copy = tmp_path_factory.mktemp("repository")
    for name in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init", "-q"], ["add", "-A"], ["commit", "-q", "--no-gpg-sign", "-m", "test"]):
        subprocess.run([*git, *step], cwd=copy, check=True)
    return copy


def install_and_run_the_demo(requirement, folder):
    site = folder / "site"
    python(*PIP_INSTALL, "--target", site, requirement, folder=folder)
    where = "from myoloop._files import source_root; print(source_root())"
    assert python("-c", where, folder=folder, path=site).strip() == str(site / "myoloop/_sources")
    python(site / "bin/myoloop", "demo", "--out", "shown", folder=folder, path=site, PATH="")
    assert {".myo", ".png"} <= {path.suffix for path in (folder / "shown").iterdir()}
    return site


def test_a_wheel_built_from_the_sdist_runs_the_demo_the_simulators_and_flash(repository, tmp_path):
    unix_micropython()
    require_tool("avr-gcc")
    python("-m", "build", "--no-isolation", "--outdir", tmp_path, repository, folder=tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    site = install_and_run_the_demo(wheel, tmp_path)

    def myoloop(*arguments, **settings):
        return python(site / "bin/myoloop", *arguments, folder=tmp_path, path=site, **settings)

    for folder in ("shared", "firmware"):
        for source in (repository / folder).rglob("*"):
            if source.is_file() and source.name != "ruff.toml":
                shipped = site / "myoloop/_sources" / source.relative_to(repository)
                assert shipped.read_bytes() == source.read_bytes()
    assert (site / "myoloop/_sources/platformio.ini").is_file()
    (model,) = (tmp_path / "shown").glob("*.myo")
    for port, hardware in (("simavr", "mega"), ("micropython", "esp32")):
        deployed = json.loads(myoloop("deploy", model, "--port", port, "--json"))
        assert deployed["hardware"] == hardware
    assert "on esp32" in myoloop("flash", "--port", "micropython")
    with blank_mega() as port:
        assert "on mega" in myoloop("flash", "--port", port, "--board", "mega", PATH="")


def test_installed_from_a_git_url_the_demo_runs(repository, tmp_path):
    install_and_run_the_demo(f"git+{repository.as_uri()}", tmp_path)
