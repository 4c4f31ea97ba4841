"""The quick part of docs/proof.md. `make proof` runs the rest."""

import pytest

from support.proving import QUICK_PROFILES, build, verdict


def test_only_the_switch_arms_and_every_hazard_disarms(tmp_path):
    assert "refuted" not in verdict(build("arming", tmp_path))


def test_every_valid_profile_keeps_the_limits(tmp_path):
    assert verdict(build("numbers", tmp_path)) == "all values"


@pytest.fixture(scope="module")
def stimulation(tmp_path_factory):
    return build("stimulation", tmp_path_factory.mktemp("proof"))


@pytest.mark.parametrize("name", QUICK_PROFILES)
def test_no_reachable_state_stimulates_unsafely(stimulation, name):
    assert "refuted" not in verdict(stimulation, QUICK_PROFILES[name])
