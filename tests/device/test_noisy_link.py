from contextlib import closing
from itertools import islice

import numpy as np
import pytest

from myoloop import BoardError
from myoloop.core._definitions import pack
from myoloop.core._native import FrameDecoder, encode_frame
from myoloop.device import Board, Decision, Gap, Samples
from myoloop.device.link._link import COMMANDS, MESSAGES, Frame
from myoloop.device.link._stream_decoder import StreamDecoder, StreamLimits
from myoloop.device.live import open_source
from myoloop.device.simulators._in_process import InProcess
from support.noisy_link import add_noise, audit
from support.serial_peers import board_with_known_counts


@pytest.fixture(scope="module")
def frames():
    """Forty real frames of eight samples each."""
    simulator = board_with_known_counts()
    Board(simulator).stream("raw")
    simulator.run(0.4)
    return [Frame(*frame) for frame in FrameDecoder().feed(simulator.read(0))][:40]


def decode(frames):
    decoder = StreamDecoder(StreamLimits(0, 1000, lambda: 0.0))
    return [event for frame in frames for event in decoder.decode(frame)]


def forged(frame, shift=0, **changes):
    """As if damage to the header had passed the CRC."""
    first = int.from_bytes(frame.payload[:4], "little")
    header = {"sample": (first + shift) % 2**32, "channels": 6, "bits": 10, "sets": 8, **changes}
    return frame._replace(payload=pack("samples", **header) + frame.payload[8:])


@pytest.mark.parametrize("chance", [0.0005, 0.01])
def test_noise_delivers_no_wrong_sample_and_every_loss_is_a_gap(chance):
    simulator = board_with_known_counts()
    add_noise(simulator, chance, seed=1)
    with open_source(simulator, patience_s=0) as source:
        delivered, lost, wrong = audit(source.events(10))
    assert (wrong, delivered + lost) == (0, 10_000)
    # A frame has 74 bytes, so little more is lost than the frames that were hit.
    assert 0 < lost / 10_000 < 1.6 * (1 - (1 - chance) ** 74)
    assert source.damaged > 0


@pytest.mark.parametrize("at", [0, 1, 20])
@pytest.mark.parametrize(
    "change",
    [{"shift": shift} for shift in (1, -1, 8, -8, 16, 4096, 2**20, 2**31 - 8, -(2**20))]
    + [{"channels": 4, "sets": 12}, {"channels": 0}, {"sets": 0}, {"bits": 9}, {"bits": 16}],
)
def test_a_frame_with_a_wrong_number_or_shape_costs_only_itself(frames, at, change):
    events = decode([*frames[:at], forged(frames[at], **change), *frames[at + 1 :]])
    delivered, lost, wrong = audit(events)
    assert (wrong, delivered) == (0, 39 * 8)
    assert lost == (8 if at else 0)


def test_even_two_frames_that_agree_cannot_open_an_absurd_gap(frames):
    pair = [forged(frame, 2**24) for frame in frames[10:12]]
    assert audit(decode([*frames[:10], *pair, *frames[12:]])) == (38 * 8, 16, 0)


def test_repeated_frames_are_delivered_once(frames):
    assert audit(decode([*frames[:20], *frames[15:]])) == (40 * 8, 0, 0)


def test_losing_every_other_frame_loses_no_more(frames):
    assert audit(decode(frames[::2])) == (20 * 8, 19 * 8, 0)


def test_a_decision_with_an_absurd_number_is_dropped(frames):
    wild, sound = (
        Frame(MESSAGES["decision"], 0, pack("decision", sample=end)) for end in (2**30, 100)
    )
    events = decode([*frames[:10], wild, sound, *frames[10:]])
    assert [event.end for event in events if isinstance(event, Decision)] == [100]
    assert audit(events) == (40 * 8, 0, 0)


def test_samples_that_the_board_missed_are_a_gap_across_the_counters_wrap():
    simulator = InProcess(first_sample=2**32 - 300)
    with closing(Board(simulator).stream("raw")) as stream:
        events = list(islice(stream, 10))
        simulator.miss_samples(333)
        events += islice(stream, 10)
    assert [event.count for event in events if isinstance(event, Gap)] == [333]
    assert events[-1].first > 2**32
    assert np.all(np.diff([event.first for event in events if isinstance(event, Samples)]) > 0)


def test_a_reply_owed_to_an_earlier_program_is_not_taken_for_ours():
    simulator = board_with_known_counts()
    simulator.run(0.1)
    stale = [
        encode_frame(MESSAGES["ack"], n, pack("ack", command=COMMANDS["stop"])) for n in (1, 2)
    ]
    write = simulator.write

    def write_after_stale_replies(data):
        simulator._received += b"".join(stale)
        write(data)

    simulator.write = write_after_stale_replies
    assert Board(simulator).status().rate_hz == 1000


def test_a_board_that_never_speaks_is_never_written_to():
    simulator, written = board_with_known_counts(), []
    read = simulator.read
    simulator.read, simulator.write = lambda timeout_s: read(timeout_s)[:0], written.append
    with pytest.raises(BoardError, match="reset button"):
        Board(simulator)
    assert not written
