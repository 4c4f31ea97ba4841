"""Builds and runs the exhaustive checks of tests/c, which docs/proof.md describes."""

import subprocess

from support import ROOT, require_tool

_ONE_GATE = "400 0 0 0  0 0 0 0  20 0 0 0"
# ramp_ms, step_ramp_ms, step_ms and unclear_ms, then the widths to stand and for each step.
QUICK_PROFILES = {
    "fastest, one gate": "200 200 300 500  400 0 0 0  0 0 0 0  30 0 0 0",
    "no caution": f"200 200 300 0  {_ONE_GATE}",
    "fastest, four gates": "200 200 300 500  400 400 0 0  0 400 400 0  400 0 0 400",
    "slowest and narrowest": "3000 3000 3000 10000  20 0 0 0  0 0 0 0  20 0 0 0",
}
LONG_PROFILES = {
    "slowest and widest": f"3000 3000 3000 10000  {_ONE_GATE}",
    "slow stand, fast steps": f"3000 200 300 500  {_ONE_GATE}",
    "fast stand, slow steps": f"200 3000 3000 10000  {_ONE_GATE}",
}


def build(part, folder, core=ROOT / "shared"):
    require_tool("cc")
    program, source = folder / part, ROOT / "tests" / "c" / f"prove_{part}.c"
    subprocess.run(["cc", "-O2", "-fwrapv", f"-I{core}", source, "-o", program], check=True)
    return program


def verdict(program, profile=""):
    """How much was covered, or "refuted: " and the claim."""
    done = subprocess.run([program, *profile.split()], capture_output=True, text=True)
    assert done.returncode == ("refuted" in done.stdout), done
    return done.stdout.strip()
