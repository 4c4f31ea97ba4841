import json
import os
import resource
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pyedflib
import pytest

from myoloop import BoardError, InputError
from myoloop.device import Gap, Samples
from myoloop.device.live import GuidedSession, Recorder, Routine, open_source, record
from myoloop.device.simulators import open_simulator
from myoloop.recordings import Recording, SyntheticPerson, read_recording
from support.noisy_link import add_noise, audit
from support.serial_peers import Firmware, board_with_known_counts

BRISK = {"hold_s": 0.8, "rest_s": 0.9, "reaction_s": 0.2, "seed": 1}
BRISK_OPTIONS = ("--hold-s", 0.8, "--rest-s", 0.9, "--reaction-s", 0.2, "--seed", 1)


def named(recording):
    return [recording.classes[stretch.label] for stretch in recording.stretches()]


def events_in(recording):
    """A recording as the events that made it."""
    edges = [0, *np.ravel(recording.gaps).astype(int), len(recording.emg)]
    for index, (start, stop) in enumerate(zip(edges[:-1], edges[1:], strict=True)):  # noqa: RUF007
        if stop > start:
            yield (
                Gap(start, stop - start) if index % 2 else Samples(start, recording.emg[start:stop])
            )


@pytest.fixture
def guide(tmp_path):
    """Runs a session on the simulator, calling `meddle` after each read."""

    def run(gestures, meddle, repetitions=1):
        simulator, path = open_simulator("sim"), tmp_path / "guided.edf"
        with open_source(simulator, channels=3) as source, Recorder(source, path) as recorder:
            session = GuidedSession(recorder, Routine(gestures, repetitions, **BRISK))
            prompts = []
            while not session.finished:
                session.feed(source.read())
                prompts.append(session.prompt)
                meddle(session, simulator)
        return read_recording(path), prompts, recorder.summary()

    return run


def once(when, action):
    fired = []

    def meddle(session, simulator):
        if not fired and when(session.prompt):
            fired.append(action(session, simulator))

    return meddle


def test_record_then_train_then_deploy(cli):
    cli("record", "--port", "sim", "--gestures", "close, open", *BRISK_OPTIONS, "-o", "s.edf")
    assert Counter(named(read_recording("s.edf"))) == {"rest": 7, "close": 3, "open": 3}
    assert json.loads(cli("train", "s.edf", "-o", "m.myo", "--json").stdout)["accuracy"] > 0.9
    assert json.loads(cli("deploy", "m.myo", "--port", "sim", "--json").stdout)["warnings"] == []
    with pyedflib.EdfReader("s.edf") as other_reader:
        assert list(other_reader.readAnnotations()[2]).count("close") == 3


def test_free_movement_and_a_lock_gesture_are_explained_and_labelled(cli):
    guided = ("record", "--port", "sim", "--gestures", "close", *BRISK_OPTIONS, "--repetitions", 2)
    told = cli(*guided, "--lock", "-o", "s.edf", "--ignore").stderr
    assert "none of the gestures" in told and "unlock" in told and "add --ignore" not in told
    recording = read_recording("s.edf")
    held = [
        (name, (stop - start) / 1000)
        for name, (start, stop, _) in zip(named(recording), recording.stretches(), strict=True)
        if name != "rest"
    ]
    # The lock is held for longer than asked, or training would take it for a snap.
    assert Counter(held[:-1]) == {("close", 0.6): 2, ("lock", 1.0): 2}
    assert held[-1] == ("ignore", 29.8)
    assert "add --ignore" in cli(*guided, "-o", "plain.edf").stderr
    assert "give --gestures" in cli("record", "--lock", "-o", "x.edf", fails=True).output
    assert "0.5 s or more" in cli(*guided, "--ignore", 0.1, "-o", "x.edf", fails=True).output


def test_a_synthetic_person_who_moves_freely_is_moderate_and_keeps_changing():
    def levels(gesture):
        emg = SyntheticPerson().record([gesture], repetitions=1, seconds=10).emg
        return emg.reshape(20, 500, -1).std(axis=1)[1:]

    def change_of_pattern(levels):
        return np.log(levels / levels.mean(axis=1, keepdims=True)).std(axis=0).mean()

    rest, free, steady = map(levels, ("rest", "ignore", "close"))
    assert 1.35 * rest.mean() < free.mean() < steady.mean()
    assert change_of_pattern(free) > 3 * change_of_pattern(steady)


def test_labels_leave_out_the_reaction_time_and_prompts_count_down(guide):
    changes = []

    def note_change(session, _):
        if not changes or changes[-1][1] != session.prompt.phase:
            changes.append((session.recorder.position, session.prompt.phase))

    recording, prompts, _ = guide(("close",), note_change)
    _, (held, _), (released, _), _ = changes
    before, gesture, after = recording.stretches()
    assert (gesture.start, gesture.stop) == (held + 200, held + 800)
    assert before.stop <= held - 200 and after.start == released + 300
    countdown = [p.seconds_left for p in prompts if (p.phase, p.gesture) == ("rest", "close")]
    assert countdown == sorted(countdown, reverse=True) and countdown[0] == pytest.approx(0.9)
    assert (prompts[-1].done, prompts[-1].total) == (1, 1)


def test_each_round_has_every_gesture_in_a_shuffled_order(guide):
    recording, _, _ = guide(tuple("abc"), lambda *_: None, repetitions=2)
    order = [name for name in named(recording) if name != "rest"]
    assert sorted(order[:3]) == sorted(order[3:]) == list("abc") and order[:3] != order[3:]


@pytest.mark.parametrize(
    ("when", "gesture"),
    [
        (lambda prompt: prompt.phase == "hold" and prompt.seconds_left < 0.3, None),
        (lambda prompt: prompt.done == 1 and prompt.seconds_left < 0.1, None),
        (lambda prompt: prompt.phase == "done", "close"),
    ],
)
def test_a_repetition_that_is_redone_is_labelled_once(guide, when, gesture):
    recording, prompts, _ = guide(("close",), once(when, lambda session, _: session.redo(gesture)))
    (kept,) = (s for s in recording.stretches() if recording.classes[s.label] == "close")
    assert kept.start > 2000 and any("again" in prompt.remark for prompt in prompts)


@pytest.mark.parametrize(
    ("spoil", "remark"),
    [
        (lambda _, simulator: simulator.miss_samples(500), "samples were lost"),
        (lambda _, simulator: simulator.wearer.perform("close", 0), "no channel rose"),
    ],
)
def test_a_spoiled_repetition_is_redone_unasked(guide, spoil, remark):
    recording, prompts, summary = guide(("close",), once(lambda p: p.phase == "hold", spoil))
    assert named(recording) == ["rest", "rest", "close", "rest"]
    assert any(remark in prompt.remark for prompt in prompts)
    assert not any("kept although" in warning for warning in summary.warnings)


def test_a_muscle_that_never_shows_ends_in_a_warning_not_a_loop(guide):
    _, _, summary = guide(("close",), lambda _, simulator: simulator.wearer.perform("close", 0))
    assert "myoloop doctor" in summary.warnings[0]


def test_a_noisy_links_gaps_are_in_the_file_and_the_rest_is_exact(tmp_path):
    simulator = board_with_known_counts()
    add_noise(simulator, 0.001, seed=2)
    with open_source(simulator) as source:
        recorded = record(source, tmp_path / "noisy.edf", 5)
    assert recorded.lost_samples > 0 and "lost" in recorded.warnings[0]
    counts = audit(events_in(read_recording(recorded.path)))
    assert counts == (5000 - recorded.lost_samples, recorded.lost_samples, 0)


def test_a_board_that_resets_is_picked_up_again():
    simulator = board_with_known_counts()
    with open_source(simulator, rate_hz=500, channels=2) as source:
        events = list(source.events(0.2))
        simulator.power_cycle()
        events += source.events(1.5)
    assert (source.reconnections, source.gaps, events[-1].values.shape[1]) == (1, 1, 2)


def test_a_board_that_kept_counting_says_exactly_how_much_was_lost():
    simulator = board_with_known_counts()

    def unplugged(_):
        simulator.run(2.0)
        del simulator.read
        simulator.read(0)
        raise BoardError("the cable is out")

    with open_source(simulator) as source:
        events = list(source.events(0.2))
        simulator.read = unplugged
        events += source.events(2.5)
    _, lost, wrong = audit(events)
    assert (source.reconnections, wrong) == (1, 0) and 2000 <= lost < 2100


def test_every_simulator_records_counts_with_its_rate_and_front_end(cli, boot, port):
    with open_source(boot(port), channels=2, rate_hz=500) as source:
        record(source, "free.edf", 1.7)
    recording = read_recording("free.edf")
    assert (recording.emg.shape, recording.rate_hz, recording.gaps) == ((850, 2), 500, ())
    assert recording.measured_rate_hz == pytest.approx(500, rel=0.01)
    assert recording.front_end == ("stock" if port == "simavr" else None)


def test_values_outside_the_range_are_reported(tmp_path):
    with (
        open_source(Recording(np.linspace(-2, 2, 401)[:, None], 1000)) as source,
        Recorder(source, tmp_path / "wide.edf", value_range=(-1.001, 1.001)) as recorder,
    ):
        recorder.feed(source)
    assert recorder.summary().warnings[0].startswith("200 values were clipped")


def test_a_file_is_never_overwritten_unasked(cli):
    Path("old.edf").write_text("precious")
    arguments = ("record", "--port", "sim", "--seconds", 0.1, "-o", "old.edf")
    assert "--overwrite" in cli(*arguments, fails=True).output
    assert Path("old.edf").read_text() == "precious"
    assert json.loads(cli(*arguments, "--overwrite", "--json").stdout)["samples"] == 100
    replay = ("record", "--port", "old.edf", "-o", "old.edf", "--overwrite")
    assert "also an input" in cli(*replay, fails=True).output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("-o", "x.csv"), "x.edf"),
        (("-o", "nowhere/x.edf"), "no folder"),
        (("--gestures", "rest"), "besides rest"),
        (("--gestures", "a,,b"), "no name"),
        (("--gestures", "a", "--hold-s", 0.5), "0.9 s or more"),
        (("--gestures", "a", "--seconds", 5), "leave --seconds out"),
        (("--seconds", "nan"), "above 0"),
        (("--rate", 5), "not 6 at 5 Hz"),
        (("--port", "missing-port"), "no such port"),
    ],
)
def test_a_mistake_gets_a_message_and_leaves_no_file(cli, arguments, message):
    assert message in cli("record", "--port", "sim", "-o", "x.edf", *arguments, fails=True).output
    assert not list(Path().iterdir())


def test_a_name_that_the_file_cannot_hold_is_refused_before_recording():
    with pytest.raises(InputError, match="no name"):
        Routine(("close", "a\nb"))


def command_line(*arguments):
    return [sys.executable, "-m", "myoloop", "record", *map(str, arguments)]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_recording_that_is_killed_opens_and_lacks_under_a_second(cable, tmp_path, how):
    plugged, path = cable(Firmware(), 250000), tmp_path / "killed.edf"
    with subprocess.Popen(command_line("--port", plugged.port, "-o", path)) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.02)
        began_s = time.monotonic()
        time.sleep(1.7)
        process.send_signal(how)
        recorded_s = time.monotonic() - began_s
    assert process.returncode == (0 if how == signal.SIGINT else -how)
    delivered, lost, wrong = audit(events_in(read_recording(path)))
    assert (delivered + lost) / 1000 > recorded_s - 1 and not wrong


def test_a_full_disk_gets_a_message_and_a_file_that_opens(tmp_path):
    result = subprocess.run(
        command_line("--port", "sim", "--seconds", 60, "-o", tmp_path / "full.edf"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (35_000, 35_000)),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1 and "holds what was recorded" in result.stderr
    assert len(read_recording(tmp_path / "full.edf").emg) == 2000


def test_in_a_terminal_prompts_keep_real_time_and_enter_redoes(tmp_path):
    screen, terminal = os.openpty()
    arguments = ("--port", "sim", "--gestures", "close", "--repetitions", 1, *BRISK_OPTIONS)
    command = command_line(*arguments, "-o", tmp_path / "seen.edf")
    with subprocess.Popen(command, stdin=terminal, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"HOLD close" not in shown:
            shown += os.read(screen, 1000)
        began_s = time.monotonic()
        os.write(screen, b"\n")
        while b"close again" not in shown:
            shown += os.read(screen, 1000)
    os.close(screen)
    assert process.returncode == 0 and time.monotonic() - began_s > 2
    assert named(read_recording(tmp_path / "seen.edf")).count("close") == 1
