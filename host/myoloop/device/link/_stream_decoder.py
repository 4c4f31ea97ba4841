"""Turns stream frames into events, and accounts for every sample that did not arrive."""

import struct
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from myoloop._arrays import Ints
from myoloop.core.internal import record_size, unpack
from myoloop.device.link._link import MESSAGES, Frame
from myoloop.device.link._messages import (
    Decision,
    Envelope,
    Event,
    Features,
    Gap,
    Samples,
    class_or_none,
    decode_outcome,
    decode_status,
)

_COUNTER_SPAN = 1 << 32
_SEQUENCE_SPAN = 1 << 8
_FASTEST_CLOCK = 1.02
_SLACK_S = 10.0
_MOST_DOUBTED = 4


class _Chunk(NamedTuple):
    first: int
    stop: int
    shape: tuple[int, int]
    """Channels and bits."""
    values: Ints
    sequence: int
    """Its frame's number, less the frames of other kinds that have arrived."""

    def follows(self, earlier: "_Chunk") -> bool:
        lost_frames, left_over = divmod(self.first - earlier.stop, len(self.values))
        skipped = (self.sequence - earlier.sequence - 1) % _SEQUENCE_SPAN
        explained = lost_frames == 0 or 0 < lost_frames <= skipped < _SEQUENCE_SPAN // 2
        return self.shape == earlier.shape and not left_over and explained


def _unpack_values(packed: bytes, count: int, bits: int) -> Ints:
    group = 4 if bits <= 10 else 2 if bits <= 12 else 1
    groups = -(-count // group)
    if len(packed) != count + groups:
        raise ValueError("the frame's length and its header disagree")
    table = np.frombuffer(packed.ljust(groups * (group + 1), b"\0"), np.uint8)
    rows = table.reshape(groups, group + 1).astype(np.uint16)
    high_bits = 8 // group
    high = rows[:, :1] >> (high_bits * np.arange(group)) & ((1 << high_bits) - 1)
    values: Ints = (high << 8 | rows[:, 1:]).ravel()[:count].astype(np.int16)
    return values


class StreamLimits(NamedTuple):
    """Where a stream began, which with a clock says how far it can have got."""

    first_sample: int
    rate_hz: int
    clock: Callable[[], float]


class StreamDecoder:
    """One damaged frame in 65,536 passes its CRC, so a frame must also fit among the others.

    Samples are delivered at once if they follow on from the last, or if the frames' own counter
    shows a loss that explains the jump. Any others, the stream's first included, wait until a
    later frame agrees with their number and shape.
    """

    def __init__(self, limits: StreamLimits | None = None) -> None:
        self._limits = limits
        self._started_s = limits.clock() if limits else 0.0
        self._latest = limits.first_sample if limits else None
        self._last: _Chunk | None = None
        self._doubted: list[_Chunk] = []
        self._other_frames = 0
        self._features_end = -1
        self._features = b""

    def decode(self, frame: Frame) -> list[Event]:
        """A frame that makes no sense is dropped, and shows as a gap like any other loss."""
        try:
            return self._decode(frame)
        except (ValueError, struct.error):
            return []

    def _unwrap(self, sample: int) -> int:
        """The board's counter wraps after 49 days at 1 kHz."""
        if self._latest is None:
            return sample
        half = _COUNTER_SPAN // 2
        sample = self._latest + (sample - self._latest + half) % _COUNTER_SPAN - half
        if limits := self._limits:
            elapsed_s = _FASTEST_CLOCK * (limits.clock() - self._started_s)
            reached = max(self._latest, limits.first_sample + elapsed_s * limits.rate_hz)
            if not limits.first_sample <= sample <= reached + _SLACK_S * limits.rate_hz:
                raise ValueError("the board cannot be at that sample")
        return sample

    def _window_end(self, sample: int) -> int:
        end = self._unwrap(sample)
        if self._last is None:
            self._latest = end
        return end

    def _decode(self, frame: Frame) -> list[Event]:
        kind, sequence, payload = frame
        if kind in (MESSAGES["raw"], MESSAGES["filtered"]):
            return self._samples(kind, sequence - self._other_frames, payload)
        self._other_frames += 1
        if kind == MESSAGES["live_status"]:
            return [decode_status(payload)]
        if kind == MESSAGES["decision"]:
            fields = unpack("decision", payload)
            fields["intent"] = class_or_none(fields["intent"])
            fields |= decode_outcome(payload[record_size("decision") :])
            return [Decision(self._window_end(fields.pop("sample")), **fields)]
        if kind in (MESSAGES["envelope"], MESSAGES["features"]):
            return self._values(kind, payload)
        return []

    def _samples(self, kind: int, sequence: int, payload: bytes) -> list[Event]:
        header = unpack("samples", payload)
        sets, channels, bits = header["sets"], header["channels"], header["bits"]
        values = _unpack_values(payload[record_size("samples") :], sets * channels, bits)
        signed = kind == MESSAGES["filtered"]
        if not values.size or signed != (bits == 16) or header["reserved"]:
            raise ValueError("no board sends such a header")
        if not signed and int(values.view(np.uint16).max()) >> bits:
            raise ValueError("a count is wider than the ADC")
        first = self._unwrap(header["sample"])
        values = values.reshape(sets, channels)
        chunk = _Chunk(first, first + sets, (channels, bits), values, sequence)

        last = self._last
        if last and (chunk.shape != last.shape or first < last.stop):
            return []
        if last and chunk.follows(last):
            return self._deliver([chunk])
        for doubted in reversed(self._doubted):
            if chunk.follows(doubted):
                return self._deliver([doubted, chunk])
        self._doubted = [*self._doubted[-_MOST_DOUBTED:], chunk]
        return []

    def _deliver(self, chunks: list[_Chunk]) -> list[Event]:
        events: list[Event] = []
        for chunk in chunks:
            if self._last and chunk.first > self._last.stop:
                events.append(Gap(self._last.stop, chunk.first - self._last.stop))
            events.append(Samples(chunk.first, chunk.values))
            self._last, self._latest = chunk, chunk.stop
        self._doubted = []
        return events

    def _values(self, kind: int, payload: bytes) -> list[Event]:
        header, data = unpack("values", payload), payload[record_size("values") :]
        end = self._window_end(header["sample"])
        if kind == MESSAGES["envelope"]:
            if header["first"] or len(data) != 2 * header["total"]:
                raise ValueError("the frame's length and its header disagree")
            return [Envelope(end, np.frombuffer(data, "<u2"))]
        if header["first"] == 0:
            self._features_end, self._features = end, b""
        if end != self._features_end or 2 * header["first"] != len(self._features):
            return []
        self._features += data
        if len(self._features) != 2 * header["total"]:
            return []
        return [Features(end, np.frombuffer(self._features, "<i2"))]
