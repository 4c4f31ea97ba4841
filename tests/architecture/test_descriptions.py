"""Each feature kind, fault and board is described in full, and in one place."""

import re
from dataclasses import replace

import pytest

from myoloop.core import Chain, FeatureGroup, Recogniser, counts_to_samples
from myoloop.core.internal import FEATURE_KINDS, chain_blob, choices
from myoloop.device import Board
from myoloop.device.boards import BOARDS
from myoloop.recordings import SyntheticPerson
from myoloop.training._cycles import estimate_time
from support import ROOT


@pytest.mark.parametrize("kind", choices("FEATURE"))
def test_every_feature_kind_is_measured_named_and_has_a_cycle_cost(kind):
    def load(*groups):
        chain = Chain(rate_hz=1000, inputs=6, groups=groups)
        return estimate_time(chain, chain_blob(chain))[0]

    group = FeatureGroup(kind, parameter=160 * FEATURE_KINDS[kind].of_neurons)
    assert load(FeatureGroup("mean_abs"), group) > load(FeatureGroup("mean_abs"))
    chain = Chain(rate_hz=1000, inputs=6, groups=(group,))
    samples = counts_to_samples(SyntheticPerson().record(["close"], repetitions=1).emg, 10)
    features = Recogniser(chain).process(samples).features
    assert features.shape[1] == len(chain.feature_names) == group.size(6)
    assert features.any()


def test_every_fault_has_a_remedy(boot):
    status = Board(boot("sim")).status()
    for fault in [*choices("FAULT"), "200"]:
        assert (": " in replace(status, fault=fault).fault_advice) == (fault != "none"), fault


def test_each_board_has_a_firmware_folder_and_ids_of_its_own():
    assert all((ROOT / "firmware" / name).is_dir() for name in BOARDS)
    of_sim = 0
    ids = [of_sim, *(one for board in BOARDS.values() for one in (board.id, *board.usb_ids))]
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize("name", [name for name, board in BOARDS.items() if board.simulator])
def test_a_boards_firmware_agrees_with_its_description(boot, name):
    greeting = Board(boot(BOARDS[name].simulator)).greeting
    assert (greeting.hardware, greeting.adc_bits) == (name, BOARDS[name].adc_bits)


def test_the_core_names_no_board():
    for path in (ROOT / "shared").rglob("*.[ch]"):
        code = re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.DOTALL)
        assert not re.search("|".join(BOARDS), code, re.IGNORECASE), path
