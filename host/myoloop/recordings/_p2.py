"""OpenEEG P2, which Olimex's own sketch sends: sync, a counter, six 10-bit words, switches."""

import re
from typing import NamedTuple

import numpy as np

from myoloop._arrays import Ints

SYNC = b"\xa5\x5a\x02"
PACKET_BYTES = 17
P2_CHANNELS = 6
P2_ADC_BITS = 10

_PACKET = re.compile(SYNC + rb".(?:[\x00-\x03].){6}.", re.DOTALL)
_COUNTER_AT = len(SYNC)
_STALE_PACKETS = 32
"""A port may hold this much from before the reset that opening it causes."""


class P2Run(NamedTuple):
    lost: int
    """Packets that went missing just before these."""
    counts: Ints
    """Samples × 6."""


class P2Decoder:
    """Turns bytes, in pieces of any size, into samples.

    P2 has no checksum. A packet is delivered only once the next one starts in the right place
    with the right counter, so lost or inserted bytes never yield a wrong sample. A changed bit
    that leaves a word within 10 bits cannot be seen, and losses are known modulo 256.
    """

    def __init__(self) -> None:
        self.packets = 0
        self.lost = 0
        self.skipped_bytes = 0
        self.repeated_counters = 0
        self._pending = b""
        self._delivered_counter: int | None = None
        self._seen_counter: int | None = None
        self._skipped_at_delivery = 0
        self._was_stuck = False

    def feed(self, data: bytes) -> list[P2Run]:
        """The samples that `data` completes, split wherever packets were lost."""
        buffer, at = self._pending + data, 0
        runs: list[tuple[int, bytearray]] = []
        while packet := _PACKET.search(buffer, at):
            start, end = packet.span()
            self.skipped_bytes += start - at
            at = start
            if end + _COUNTER_AT >= len(buffer):
                break
            counter = buffer[start + _COUNTER_AT]
            step = (buffer[end + _COUNTER_AT] - counter) % 256
            stuck = step == 0 and counter == self._seen_counter
            self._seen_counter = counter
            if buffer.startswith(SYNC, end) and (step == 1 or stuck):
                lost = self._account_for(counter, stuck)
                if lost or not runs:
                    runs.append((lost, bytearray()))
                runs[-1][1].extend(buffer[start + _COUNTER_AT + 1 : end - 1])
                at = end
            else:
                at += 1
                self.skipped_bytes += 1
        else:
            keep_from = max(at, len(buffer) - PACKET_BYTES + 1)
            self.skipped_bytes += keep_from - at
            at = keep_from
        self._pending = buffer[at:]
        return [
            P2Run(lost, np.frombuffer(words, ">u2").astype(np.uint16).reshape(-1, P2_CHANNELS))
            for lost, words in runs
        ]

    def finish(self) -> list[P2Run]:
        """At the end of a capture: its last packet, if that is whole and in sequence."""
        last = self._pending
        if self._delivered_counter is None or not _PACKET.match(last):
            return []
        if last[_COUNTER_AT] != (self._delivered_counter + 1) % 256:
            return []
        following = SYNC + bytes([(last[_COUNTER_AT] + 1) % 256])
        return self.feed(following[len(last) - PACKET_BYTES :])

    def _account_for(self, counter: int, stuck: bool) -> int:
        skipped = self.skipped_bytes - self._skipped_at_delivery
        by_bytes = -(-skipped // PACKET_BYTES)
        if self._delivered_counter is None:
            lost = 0
        elif counter == self._delivered_counter and not skipped:
            lost = 0
            self.repeated_counters += 1
        else:
            lost = (counter - self._delivered_counter - 1) % 256
            restarted = self.packets < _STALE_PACKETS and lost > 128
            if stuck or self._was_stuck or restarted:
                lost = max(by_bytes, 1)
        self._delivered_counter, self._skipped_at_delivery = counter, self.skipped_bytes
        self._was_stuck = stuck
        self.packets += 1
        self.lost += lost
        return lost
