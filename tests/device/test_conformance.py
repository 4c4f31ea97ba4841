"""Every board speaks one protocol, and makes the host's decisions."""

from contextlib import closing
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from myoloop import BoardError, InputError
from myoloop.core import Recogniser
from myoloop.core._blob import Blob
from myoloop.core._samples import samples_to_counts
from myoloop.device import Board, Decision, Envelope, Features, Samples, deploy, predict_on
from myoloop.device._deploy import on_trial
from myoloop.device._playback import _predict_over_the_link
from myoloop.device.link import link_of
from myoloop.device.simulators import Playback
from myoloop.recordings import SyntheticPerson
from myoloop.training import predict, train
from support import excerpt, needs_data
from support.boards import levels, synthetic_model, try_blob
from support.gestures import people, recordings


def full_scale_noise(length=600):
    return (np.random.default_rng(1).integers(-512, 512, (length, 6)) * 16).astype(np.int16)


def collect(board, kinds, last_end):
    events = []
    with closing(board.stream(*kinds)) as stream:
        for event in stream:
            events.append(event)
            if getattr(event, "end", getattr(event, "first", 0)) >= last_end:
                return events
    raise AssertionError("the stream ended")


def test_a_blank_board_speaks_first_and_holds_nothing(boot, port):
    simulator = boot(port)
    simulator.run(0.2)
    assert simulator.read(0.01).strip(b"\0")
    status = Board(simulator).status()
    assert (status.holding, status.armed, status.rate_hz, status.channels) == ("none", 0, 1000, 6)


@pytest.mark.parametrize(("rate_hz", "channels"), [(1000, 6), (250, 1), (500, 5)])
def test_raw_samples_arrive_exactly_at_the_rate_asked(boot, port, rate_hz, channels):
    simulator = boot(port)
    board, samples = Board(simulator), full_scale_noise()
    board.set_sampling(rate_hz, channels)
    stream = board.stream("raw")
    simulator.wear(Playback(samples))
    started_s = simulator.now()
    frames = list(islice(stream, 40))
    received = np.vstack([frame.values for frame in frames])
    assert len(received) / (simulator.now() - started_s) == pytest.approx(rate_hz, rel=0.05)
    counts = samples_to_counts(samples, simulator.adc_bits)[:100, :channels].astype("<i2")
    assert counts.tobytes() in received.tobytes()


def test_a_rate_that_the_board_cannot_hold_is_refused(boot, port):
    board = Board(boot(port))
    with pytest.raises(InputError, match="not 6 at 30000 Hz"):
        board.set_sampling(30000, 6)
    with pytest.raises(BoardError, match="cannot do that"):
        link_of(board).command("configure", (30000).to_bytes(2, "little") + b"\6\0")


@pytest.mark.parametrize(
    ("kind", "event_type"), [("filtered", Samples), ("envelope", Envelope), ("features", Features)]
)
def test_each_stage_equals_the_hosts_at_full_scale(boot, port, kind, event_type):
    model, samples = synthetic_model(), full_scale_noise()
    simulator = boot(port, model)
    simulator.wear(Playback(samples))
    events = collect(Board(simulator), [kind], 500)
    host = Recogniser(model.blob).process(samples, keep_filtered=True)
    assert len(events) > 5
    for event in events:
        assert isinstance(event, event_type)
        if kind == "filtered":
            expected = host.filtered[event.first :][: len(event.values)]
        elif kind == "envelope":
            (expected,) = host.envelope[host.envelope_ends == event.end]
        else:
            (expected,) = host.features[host.ends == event.end]
        np.testing.assert_array_equal(event.values, expected)


@needs_data
def test_a_real_recording_gives_the_hosts_file(boot, port, tmp_path):
    boot(port)
    training, test = recordings(people("forearm6")[0])
    model, test = train(training, mains_hz=60).model, excerpt(test, 2000, 12000)
    run = predict_on(port, model, test)
    run.predictions.write_csv(tmp_path / "board.csv")
    predict(model, test).write_csv(tmp_path / "host.csv")
    assert (tmp_path / "board.csv").read_text() == (tmp_path / "host.csv").read_text()
    assert run.missed_samples == 0
    assert len(set(run.predictions.labels)) >= 3


def test_a_recording_sent_over_the_link_gives_the_hosts_decisions(boot, port):
    model = synthetic_model(features="hudgins", leave_out=(2,))
    recording = SyntheticPerson().record(model.classes, repetitions=1, seconds=0.2)
    board = Board(boot(port))
    decided = _predict_over_the_link(board, model, model.scaling.samples(recording))
    for field in ("end", "label", "confidence"):
        expected = getattr(predict(model, recording), f"{field}s").tolist()
        assert [getattr(decision, field) for decision in decided] == expected
    assert board.status().holding == "none"


def test_with_the_host_gone_and_after_a_reset_the_servo_moves(boot, port):
    simulator = boot(port, synthetic_model())
    simulator.arm()
    for gesture, position_us in (("close", 2000), ("open", 1000)):
        simulator.wearer.perform(gesture)
        simulator.run(1.6)
        assert levels(simulator, "servo")[0] == pytest.approx(position_us, abs=1)


def test_the_board_names_its_classes_and_decides_live(boot, port):
    model = synthetic_model()
    simulator = boot(port, model)
    board = Board(simulator)
    assert board.classes() == model.classes
    simulator.wearer.perform("flexion")
    last = collect(board, ["decisions"], 800)[-1]
    assert isinstance(last, Decision)
    assert model.classes[last.label] == model.classes[last.intent] == "flexion"


def damaged_blobs(model):
    blob = Blob.from_bytes(model.blob)
    yield model.blob[:-9], "cut short or damaged"
    yield model.blob[:99] + bytes([model.blob[99] ^ 1]) + model.blob[100:], "cut short or damaged"
    yield model.blob[:2] + b"\x09" + model.blob[3:], "newer format"
    yield blob.with_sections(("features", b"\x63\0\0\0")).to_bytes(), "features"
    yield blob.with_sections(("head", b"\0\1\0\0")).to_bytes(), "classifier"
    yield replace(blob, header={**blob.header, "rate_hz": 50}).to_bytes(), "rate"


def test_a_bad_model_is_refused_and_the_old_one_kept(boot, port):
    model = synthetic_model()
    simulator = boot(port, model)
    board, stored = Board(simulator), simulator.storage()
    for blob, reason in damaged_blobs(model):
        with pytest.raises(BoardError, match=reason):
            try_blob(board, blob)
        assert board.classes() == model.classes
    with pytest.raises(BoardError, match="too large"):
        link_of(board).command("upload_begin", b"\xff\xff")
    assert (board.status().holding, simulator.storage()) == ("ready", stored)


def test_a_differing_test_vector_fails_the_deployment(boot, port, monkeypatch):
    old, new = synthetic_model(), synthetic_model(("rest", "pinch"))
    board = Board(boot(port, old))
    other_filters = synthetic_model(("rest", "pinch"), mains_hz=60)
    monkeypatch.setattr(
        "myoloop.device._deploy.on_trial", lambda board, _: on_trial(board, other_filters)
    )
    with pytest.raises(BoardError, match="differ from the host's"):
        deploy(board, new)
    assert board.classes() == old.classes


def test_an_abandoned_upload_returns_to_the_stored_model(boot, port):
    simulator = boot(port, synthetic_model())
    board = Board(simulator)
    link_of(board).command("upload_begin", b"\x40\0")
    assert board.status().holding == "uploading"
    simulator.run(5.3)
    assert board.status().holding == "ready"


def test_a_deployment_survives_a_link_that_loses_and_repeats(boot, port):
    simulator, model = boot(port), synthetic_model(("rest", "pinch"))
    board, random = Board(simulator), np.random.default_rng(0)
    write, read = simulator.write, simulator.read
    simulator.write = lambda data: write(data[3:] if random.random() < 0.02 else data)
    simulator.read = lambda timeout_s: read(timeout_s) * (random.random() > 0.02)
    deploy(board, model)
    status = board.status()
    assert (board.classes(), status.missed_samples) == (model.classes, 0)
    assert status.bad_frames > 0
