"""Stimulation is off unless everything is right. On simavr all of this is seen at the pins."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from myoloop import BoardError
from myoloop.core._blob import Blob
from myoloop.core._definitions import pack, record_size, unpack
from myoloop.device import Board, deploy
from support.boards import (
    FNS_CLASSES,
    RELEASED_FNS,
    edited_profile,
    levels,
    stored_image,
    synthetic_model,
    try_blob,
)


@cache
def fns_model(name="fns", **changes):
    brisk = {"ramp_ms": 300, "step_ms": 600} | (
        {"caution": 0.5, "hold_ms": 0} if name == "fns" else {}
    )
    profile = edited_profile(name, **brisk | changes)
    return synthetic_model(FNS_CLASSES).with_profile(profile)


def perform(simulator, gesture, seconds):
    simulator.wearer.perform(gesture)
    simulator.run(seconds)


@pytest.fixture
def standing(boot, port):
    simulator = boot(port, fns_model())
    simulator.arm()
    perform(simulator, "stand", 1.0)
    assert levels(simulator, "stim") == [300, 300, 0, 0]
    return simulator


def assert_stops(simulator, within_s, fault):
    """From now, and for good: the wearer goes on asking to stand."""
    start_s = simulator.time_s
    simulator.run(within_s + 0.3)
    assert max(p.time_s + p.width_us / 1e6 for p in simulator.pulses()) <= start_s + within_s
    assert levels(simulator, "stim") == [0, 0, 0, 0]
    status = Board(simulator).status()
    assert (status.fault, status.armed) == (fault, False)
    return status


def test_no_stimulation_while_disarmed(boot, port):
    simulator = boot(port, fns_model())
    simulator.run_until(0.12)
    perform(simulator, "stand", 1.0)
    assert simulator.pulses() == []
    assert FNS_CLASSES[Board(simulator).status().intent] == "stand"


def test_a_switch_left_on_through_a_reset_does_not_arm(standing):
    standing.power_cycle()
    standing.run(1.2)
    assert standing.pulses() == []
    status = Board(standing).status()
    assert (status.arm_switch_on, status.armed) == (True, False)


def test_a_bouncing_switch_left_on_does_not_arm(boot, port):
    simulator = boot(port, fns_model())
    for position, seconds in ((True, 0.08), (False, 0.02)) * 3 + ((True, 0.2),):
        simulator.set_controls(arm=position)
        simulator.run(seconds)
    assert not Board(simulator).status().armed


def test_turning_the_switch_off_stops_stimulation(standing):
    standing.set_controls(arm=False)
    assert_stops(standing, 0.025, "none")


def test_a_knock_on_the_arm_switch_does_not_drop_the_wearer(standing):
    for position, seconds in ((False, 0.005), (True, 0.3)):
        standing.set_controls(arm=position)
        standing.run(seconds)
    assert levels(standing, "stim") == [300, 300, 0, 0]


def test_a_stop_from_the_host_does_not_hide_an_earlier_fault(standing):
    standing.set_controls(stop=True)
    standing.run(0.01)
    Board(standing).stop()
    assert_stops(standing, 0, "stop_input")


def test_doubt_in_a_held_gesture_does_not_take_another_step(boot):
    simulator = boot("sim", fns_model(RELEASED_FNS, min_confidence=0.98, debounce=1, patience=0))
    simulator.arm()
    perform(simulator, "stand", 1.5)
    board, intents = Board(simulator), set()
    simulator.wearer.perform("right")
    board.wait(0.6)
    for _ in range(300):
        board.wait(0.05)
        intents.add(board.status().intent)
    assert intents == {None, FNS_CLASSES.index("right")}
    assert [c.value for c in simulator.trace() if c.output == "stim3"].count(0) == 2


@pytest.mark.parametrize("before_pulse_s", [0.0045, 0.0015])
def test_stop_acts_at_once_even_on_a_pulse_already_asked_for(standing, before_pulse_s):
    standing.run_until(standing.pulses()[-1].time_s + 0.08 - before_pulse_s)
    standing.set_controls(stop=True)
    assert_stops(standing, 0, "stop_input")


def test_a_fault_clears_only_by_rearming(standing):
    standing.set_controls(stop=True)
    standing.run(0.02)
    standing.set_controls(stop=False)
    assert_stops(standing, 0, "stop_input")
    standing.set_controls(stop=True)
    standing.arm()
    assert_stops(standing, 0, "stop_input")
    standing.set_controls(stop=False)
    standing.arm()
    standing.run(0.8)
    assert levels(standing, "stim") == [300, 300, 0, 0]
    assert Board(standing).status().fault == "none"


LOST_ELECTRODES = {
    "top rail": (lambda t: 8191, "railed_channel"),
    "bottom rail": (lambda t: -8192, "railed_channel"),
    "hum from rail to rail": (
        lambda t: np.clip(40_000 * np.sin(2 * np.pi * 50 * t + 0.1), -8192, 8191),
        "railed_channel",
    ),
    "flat": (lambda t: 320, "flat_channel"),
    "flat but for the last bit": (lambda t: 16 * (np.sin(977 * t) > 0), "flat_channel"),
}


@pytest.mark.parametrize("loss", LOST_ELECTRODES)
def test_stimulation_stops_within_250_ms_when_an_electrode_falls_off(boot, port, loss):
    """A flat channel does so under a profile of version 1. Any later one lowers the wearer."""
    signal, fault = LOST_ELECTRODES[loss]
    standing = boot(port, fns_model(RELEASED_FNS if fault == "flat_channel" else "fns"))
    standing.arm()
    perform(standing, "stand", 1.0)
    assert levels(standing, "stim") == [300, 300, 0, 0]
    standing.wearer.channel, standing.wearer.signal = 3, signal
    standing.wear(standing.wearer)
    status = assert_stops(standing, 0.25, fault)
    assert "channel 4" in status.fault_advice


def test_the_host_can_stop_but_not_change_an_armed_board(standing):
    board = Board(standing)
    with pytest.raises(BoardError, match="it is armed"):
        deploy(board, synthetic_model())
    with pytest.raises(BoardError, match="it is armed"):
        board.set_sampling(500, 2)
    assert board.status().armed
    board.stop()
    assert_stops(standing, 0.001, "host_stop")


def test_missed_samples_stop_stimulation(boot):
    simulator = boot("sim", fns_model())
    simulator.arm()
    perform(simulator, "stand", 1.0)
    simulator.miss_samples(1)
    assert assert_stops(simulator, 0, "missed_samples").missed_samples == 1


def test_the_led_blinks_the_faults_number(standing):
    standing.wearer.channel, standing.wearer.signal = 0, lambda t: 0
    standing.run(9)
    flashes_s = [c.time_s for c in standing.trace() if c.output == "led" and c.value]
    gaps = "".join("-" if b - a > 1 else "." for a, b in pairwise(flashes_s))
    assert "-..-" in gaps


def test_a_damaged_store_latches_a_fault_and_cannot_be_armed(boot, port):
    simulator, image = boot(port), bytearray(stored_image(port, fns_model()))
    image[300] ^= 0x10
    simulator.power_cycle(bytes(image))
    simulator.arm()
    perform(simulator, "stand", 0.8)
    status = Board(simulator).status()
    assert (status.holding, status.fault, simulator.pulses()) == ("corrupt", "bad_model", [])


def test_no_step_unless_standing(boot, port):
    simulator = boot(port, fns_model())
    simulator.arm()
    for gesture in ("right", "left", "sit"):
        perform(simulator, gesture, 0.6)
    assert simulator.pulses() == []


def test_a_walk_stands_steps_once_on_each_side_and_sits(standing):
    perform(standing, "right", 2.2)
    perform(standing, "left", 0.75)
    assert levels(standing, "stim") == [300, 0, 0, 300]
    perform(standing, "rest", 0.8)
    assert levels(standing, "stim") == [300, 300, 0, 0]
    perform(standing, "sit", 1.2)
    assert levels(standing, "stim") == [0, 0, 0, 0]
    ends = [c.output for c in standing.trace() if c.time_s and not c.value]
    assert (ends.count("stim3"), ends.count("stim4")) == (1, 1)


def test_pulses_have_the_profiles_rate_width_and_ramp(standing):
    times_s, _, widths_us = zip(*(p for p in standing.pulses() if p.output == "stim1"), strict=True)
    np.testing.assert_allclose(np.diff(times_s), 1 / 25, atol=1e-4)
    assert max(widths_us) == pytest.approx(300, abs=1)
    assert widths_us[0] < 70
    assert np.diff(widths_us).max() <= 300 / 0.3 / 25 + 3


def test_the_input_is_blanked_from_each_pulse(standing):
    phase = round(standing.pulses()[-1].time_s * 1000)
    stream = Board(standing).stream("filtered")
    frames = [next(stream) for _ in range(40)]
    numbers = np.concatenate([f.first + np.arange(len(f.values)) for f in frames])
    silent = ~np.vstack([frame.values for frame in frames]).any(axis=1)
    np.testing.assert_array_equal(silent, (numbers - phase) % 40 < 5)


def test_the_on_time_cap_lowers_the_wearer_and_rearming_does_not_refill_it(boot, port):
    simulator = boot(port, fns_model(on_time_s=5, duty_percent=10))
    simulator.arm()
    perform(simulator, "stand", 6.0)
    pulses = [pulse for pulse in simulator.pulses() if pulse.output == "stim1"]
    assert 4.7 < pulses[-1].time_s - pulses[0].time_s <= 5
    assert pulses[-1].width_us < 70
    assert Board(simulator).status().fault == "on_time"
    simulator.arm()
    simulator.run(1.5)
    assert len(simulator.pulses()) - 2 * len(pulses) < 2 * 25 * 0.3
    assert Board(simulator).status().fault == "duty"


@pytest.mark.parametrize(
    "excess",
    [
        {"pulse_hz": 51},
        {"stand_us": (402, 0, 0, 0)},
        {"left_us": (0, 0, 0, 402)},
        {"ramp_ms": 199},
        {"on_time_s": 301},
        {"duty_percent": 76},
        {"blank_ms": 1},
    ],
    ids=str,
)
def test_the_board_itself_refuses_a_profile_past_a_hard_limit(boot, port, excess):
    blob, start = Blob.from_bytes(fns_model().blob), record_size("profile")
    profile = blob.section("profile")
    settings = pack("fns", **unpack("fns", profile, start) | excess)
    forged = profile[:start] + settings + profile[start + len(settings) :]
    with pytest.raises(BoardError, match="hard limit"):
        try_blob(Board(boot(port)), blob.with_sections(("profile", forged)).to_bytes())
