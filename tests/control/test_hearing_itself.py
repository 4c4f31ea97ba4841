"""Stimulation with its own synthetic artefact fed back, and the ways of sitting down."""

from contextlib import closing
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from myoloop.device import Board, rehearse
from myoloop.device.simulators import Artefact, Playback
from myoloop.recordings import SyntheticPerson, through_shield
from myoloop.training import load_model, save_model, train
from support.boards import FNS_CLASSES, RELEASED_FNS, edited_profile, levels
from support.disturbances import disturbed
from support.standing import outcome
from support.wearing import performance, wear

FRONT_ENDS = {None: lambda recording: recording, "stock": through_shield}


@cache
def trained(shield=None, profile="fns"):
    recording = SyntheticPerson().record(FNS_CLASSES, repetitions=10, seconds=1.2)
    return train(FRONT_ENDS[shield](recording), profile=profile).model


@cache
def stand_and_sit():
    return performance("rest", 1, "stand", 2, "rest", 5, "sit", 2, "rest", 1)


def running(boot, port, recording, model=None):
    simulator = boot(port, model or trained())
    simulator.wear(Playback(trained().scaling.samples(recording)))
    simulator.arm()
    return simulator


def assert_ramped_down(simulator, begins_s):
    widths = [(p.time_s, p.width_us) for p in simulator.pulses() if p.output == "stim1"]
    last_full_s = max(time_s for time_s, width_us in widths if width_us > 298)
    assert last_full_s == pytest.approx(np.mean(begins_s), abs=np.ptp(begins_s) / 2)
    assert widths[-1][0] - last_full_s == pytest.approx(0.95, abs=0.1)
    assert widths[-1][1] < 40
    assert {pulse.output for pulse in simulator.pulses()} == {"stim1", "stim2"}


def test_each_pulse_that_is_fired_adds_its_artefact_to_the_input(boot, port):
    def raw(artefact):
        simulator = boot(port, trained())
        simulator.wear(Playback(trained().scaling.samples(stand_and_sit())))
        simulator.hear_itself(artefact)
        simulator.arm()
        simulator.run_until(3.3)
        with closing(Board(simulator).stream("raw")) as events:
            frames = [next(events) for _ in range(40)]
        first_pulse = round(simulator.pulses()[0].time_s * 1000)
        return first_pulse, {f.first + n: row for f in frames for n, row in enumerate(f.values)}

    (pulse, heard), (_, plain) = raw(Artefact(100)), raw(None)
    added = {(n - pulse) % 40: heard[n][0] - plain[n][0] for n in heard.keys() & plain.keys()}
    size = np.abs([added[phase] for phase in range(40)]) / (4 if port == "micropython" else 1)
    assert 25 <= size[7:11].max() <= 51
    assert size[22:39].max() <= 1


@pytest.mark.parametrize("shield", FRONT_ENDS)
@pytest.mark.parametrize("profile", ["fns", "hand"])
def test_the_wearer_stands_stays_and_sits_through_an_artefact(shield, profile):
    model = trained(shield, profile).with_profile("fns")
    assert outcome(model, FRONT_ENDS[shield](stand_and_sit()), Artefact(100, shield)) == "as asked"


def test_the_boards_do_so_too(port):
    assert outcome(trained(), stand_and_sit(), Artefact(300), port) == "as asked"


def test_without_its_removal_that_artefact_does_mislead():
    released = trained().with_profile(RELEASED_FNS)
    assert outcome(released, stand_and_sit(), Artefact(300)) != "as asked"


def test_rehearse_can_close_the_loop():
    model = trained().with_profile(RELEASED_FNS)
    plain, heard = (rehearse(model, stand_and_sit(), arm=True, artefact=c) for c in (0, 300))
    assert plain.trace != heard.trace


def test_a_model_knows_which_pulses_it_was_trained_for(tmp_path):
    def doubts(model):
        return [
            note for note in rehearse(model, performance("rest", 0.3)).notes if "pulses" in note
        ]

    save_model(trained(), tmp_path / "walk.myo")
    assert not doubts(load_model(tmp_path / "walk.myo"))
    assert doubts(trained().with_profile(edited_profile("fns", pulse_hz=40)))
    assert doubts(trained(profile="hand").with_profile("fns"))


def test_a_wearer_who_is_not_understood_is_sat_down_and_told_why(boot, port):
    recording = performance("rest", 1, "stand", 2, "rest", 6)
    noise = np.random.default_rng(0).normal(0, [3, 90, 3, 3, 90, 3], recording.emg.shape)
    noise[:4000] = 0
    noisy = replace(recording, emg=np.clip(recording.emg + noise, 0, 1023).astype(int))
    simulator = running(boot, port, noisy)
    simulator.run_until(8.5)
    assert_ramped_down(simulator, (6.4, 7.2))
    status = Board(simulator).status()
    assert (status.fault, status.armed) == ("not_understood", False)


@pytest.mark.parametrize(
    ("kind", "counts", "fault"),
    [("floating", 150, "floating_channel"), ("quiet", 0, "flat_channel")],
)
def test_a_lost_electrode_lowers_the_wearer_and_bars_arming(boot, kind, counts, fault):
    recording = performance("rest", 1, "stand", 2, "rest", 2, "right", 4, "stand", 3)
    simulator = running(boot, "sim", disturbed(recording, kind, 4, channel=2, counts=counts))
    simulator.run_until(9)
    assert_ramped_down(simulator, (6.4, 7.3))
    for _ in range(2):
        status = Board(simulator).status()
        assert (status.fault, status.fault_channel, status.armed) == (fault, 2, False)
        simulator.arm()


def test_a_step_must_be_held_for_a_moment():
    def steps(hold_ms):
        model = trained().with_profile(edited_profile("fns", hold_ms=hold_ms))
        trace = wear(
            model, performance("rest", 1, "stand", 2.5, "rest", 1, "right", 0.35, "rest", 1)
        ).trace
        return any(change.value for change in trace if change.output == "stim3")

    assert steps(0) and not steps(400)


@pytest.mark.parametrize("profile", ["fns", RELEASED_FNS], ids=["now", "released"])
def test_the_sit_input_ramps_down_and_outlasts_a_held_stand(boot, port, profile):
    once = performance("rest", 0.5, "stand", 5, "rest", 0.5)
    recording = replace(once, emg=np.tile(once.emg, (2, 1)), labels=np.tile(once.labels, 2))
    simulator = running(boot, port, recording, trained().with_profile(profile))
    simulator.run_until(3)
    simulator.set_controls(sit=True)
    simulator.run(0.03)
    assert Board(simulator).status().sit_pressed
    simulator.set_controls(sit=False)
    simulator.run_until(6.5)
    assert_ramped_down(simulator, (2.95, 3.05))
    simulator.run_until(9)
    assert levels(simulator, "stim")[0] > 0


def test_nothing_starts_while_sit_is_held_and_it_teaches_nothing(boot, port):
    simulator = boot(port, trained())
    simulator.wearer.perform("stand")
    simulator.set_controls(sit=True)
    simulator.run(0.8)
    simulator.arm()
    simulator.run(1.5)
    status = Board(simulator).status()
    assert (status.armed, status.teaching, simulator.pulses()) == (True, None, [])
    assert FNS_CLASSES[status.intent] == "stand"


@pytest.mark.parametrize("kind", ["floating", "hum", "tug"])
def test_no_disturbance_starts_stimulation(kind):
    rest = performance("rest", 4)
    for seed, counts in enumerate((20, 30, 60, 250) * 2):
        how = {"channel": seed % 6, "counts": counts, "mains_hz": 50 + seed // 4 * 10, "seed": seed}
        trace = wear(trained(), disturbed(rest, kind, 1, **how)).trace
        assert not any(change.value for change in trace if change.output.startswith("stim"))
