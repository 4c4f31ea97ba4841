"""Whenever the power goes, the board wakes with the old contents or the new."""

import subprocess
from contextlib import closing

import pytest

from myoloop.core._definitions import MYO
from myoloop.core._native import encode_frame
from myoloop.device import Board, Gap, deploy
from myoloop.device._deploy import on_trial
from myoloop.device.link import link_of
from myoloop.device.link._link import COMMANDS
from support import ROOT, require_tool
from support.boards import synthetic_model
from support.mega import ELEVEN_CLASSES

OLD, NEW, OLDER = (("rest", name) for name in ("close", "open", "pinch"))


def small_model(classes):
    return synthetic_model(classes, features="rms", leave_out=(1, 2, 3, 4, 5))


def held(simulator, image):
    simulator.power_cycle(bytes(image))
    board, blob = Board(simulator), b""
    while part := link_of(board).request("read_model", len(blob).to_bytes(2, "little")).payload:
        blob += part
    return board.status().holding, blob


def outcomes_of_cuts(simulator, image, writes):
    """What the board holds after a cut at each write, with that byte left in any state."""
    image, outcomes = bytearray(image), []
    for address, byte in writes:
        for torn in (0xFF, 0x00, byte ^ 0x10, byte):
            image[address] = torn
            outcomes.append(held(simulator, image))
    return outcomes


@pytest.mark.parametrize("history", [[], [OLD], [OLDER, OLD], [OLDER, NEW, OLD]], ids=len)
def test_a_cut_at_every_byte_of_a_model_write_leaves_the_old_or_the_new(boot, history):
    simulator = boot("sim")
    for classes in history:
        deploy(Board(simulator), small_model(classes))
    before = simulator.storage()
    old, new = held(simulator, before), ("ready", small_model(NEW).blob)
    deploy(Board(simulator), small_model(NEW))
    writes = list(simulator.storage_writes)
    outcomes = outcomes_of_cuts(simulator, before, writes)
    assert len(writes) > len(new[1])
    assert (outcomes[0], outcomes[-1], set(outcomes)) == (old, new, {old, new})


def test_a_cut_that_left_both_slots_marked_does_not_endanger_the_next_write(boot):
    simulator = boot("sim")
    for classes in (OLDER, OLD):
        deploy(Board(simulator), small_model(classes))
    before = bytes([MYO["SLOT_MARKER"]]) + simulator.storage()[1:]
    old = held(simulator, before)
    assert old == ("ready", small_model(OLD).blob)
    deploy(Board(simulator), small_model(NEW))
    outcomes = outcomes_of_cuts(simulator, before, list(simulator.storage_writes))
    assert set(outcomes) == {old, ("ready", small_model(NEW).blob)}


def test_a_cut_at_every_byte_of_a_lesson_leaves_the_old_or_the_new(boot):
    simulator = boot("sim", small_model(OLD))
    for gesture in ("pinch", "open", "point"):
        before = simulator.storage()
        old = held(simulator, before)
        simulator.wearer.perform(gesture)
        simulator.set_controls(buttons=0b10)
        simulator.run(1.2)
        simulator.set_controls(buttons=0)
        simulator.run(0.1)
        writes, new = list(simulator.storage_writes), held(simulator, simulator.storage())
        assert old != new
        assert set(outcomes_of_cuts(simulator, before, writes)) == {old, new}


def test_the_real_image_survives_a_cut_during_each_eeprom_byte(boot):
    old, new = small_model(OLD), small_model(NEW)
    simulator, waking = boot("simavr", old), boot("simavr")
    images = {}
    with on_trial(Board(simulator), new):
        simulator.write(encode_frame(COMMANDS["upload_commit"], 200, b""))
        for _ in range(2 * len(new.blob)):
            simulator.run(0.002)
            images[simulator.storage()] = None
    crcs = []
    for image in images:
        waking.power_cycle(image)
        crcs.append(Board(waking).status().model_crc.to_bytes(2, "little"))
    assert len(images) > 0.9 * len(new.blob)
    assert crcs == sorted(crcs, key=[old.blob[-2:], new.blob[-2:]].index)
    assert (crcs[0], crcs[-1]) == (old.blob[-2:], new.blob[-2:])


def test_sampling_misses_nothing_while_the_eeprom_takes_its_real_time(boot):
    simulator, model = boot("simavr"), synthetic_model()
    board = Board(simulator)
    with closing(board.stream("raw")) as events:
        started_s = simulator.now()
        deploy(board, model)
        assert simulator.now() - started_s > 0.0034 * 0.9 * len(model.blob)
        status = board.status()
        while (event := next(events)).first < status.sample:
            assert not isinstance(event, Gap)
    assert (status.missed_samples, simulator.usage().eeprom_misuses) == (0, 0)


@pytest.mark.parametrize(("old", "new"), ["LS", "SL", "LL"])
def test_a_cut_while_a_model_takes_or_leaves_both_slots_never_leaves_a_broken_one(
    old, new, tmp_path
):
    """tests/c/cut_storage.c cuts the power at every byte, with a board's limits."""
    require_tool("cc")
    program, sizes = tmp_path / "cut", {"S": "1784", "L": "3568"}
    source = ROOT / "tests" / "c" / "cut_storage.c"
    subprocess.run(
        ["cc", "-O2", "-DMYO_BOARD", f"-I{ROOT / 'shared'}", source, "-o", program], check=True
    )
    for history in ([], ["900"]):
        outcomes = subprocess.check_output([program, *history, sizes[old], sizes[new]], text=True)
        assert outcomes.split() == ["old", "none", "new"]


def test_a_model_of_both_slots_is_stored_and_replaced_on_every_board(boot, port):
    large, small = synthetic_model(ELEVEN_CLASSES), small_model(OLD)
    assert len(large.blob) > MYO["BOARD_MODEL_BYTES"] * 0.9
    simulator = boot(port, small)
    for model in (large, small):
        deploy(Board(simulator), model)
        assert Board(simulator).status().missed_samples == 0
        assert held(simulator, simulator.storage()) == ("ready", model.blob)
