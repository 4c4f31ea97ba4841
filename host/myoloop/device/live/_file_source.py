"""A recording replayed as a live source."""

import time
from bisect import bisect_right

from myoloop.device.link import Event, Samples
from myoloop.device.live._settings import INT16_RANGE
from myoloop.device.live._source import Source
from myoloop.recordings import Recording

_CHUNK_S = 0.02


class FileSource(Source):
    kind = "file"

    def __init__(self, recording: Recording, real_time: bool) -> None:
        super().__init__()
        self.name, self.rate_hz = recording.source, recording.rate_hz
        self.channels, self.adc_bits = recording.channels, recording.adc_bits
        self.recording, self._emg = recording, recording.emg
        self.notes += recording.warnings
        least, most = float(self._emg.min()), float(self._emg.max())
        if self._emg.dtype.kind != "f" and max(-least, most) < 1 << 15:
            least, most = INT16_RANGE
        self.value_range = (least, most if most > least else least + 1)
        self._measured_hz = recording.measured_rate_hz
        self._gaps = sorted(recording.gaps)
        self._real_time, self._next = real_time, 0
        self._started_s: float | None = None
        # The file's own numbering holds, even if it opens with a gap.
        self._anchored = True

    @property
    def measured_rate_hz(self) -> float | None:
        return self._measured_hz

    def close(self) -> None:
        self.ended = True

    def _read(self, timeout_s: float) -> list[Event]:
        chunk = max(1, round(_CHUNK_S * self.rate_hz))
        due = self._next + chunk
        if self._real_time:
            self._started_s = self._started_s or self._now()
            wait_s = self._started_s + due / self.rate_hz - self._now()
            time.sleep(min(max(wait_s, 0), timeout_s))
            due = int((self._now() - self._started_s) * self.rate_hz)
        due = min(due, len(self._emg))
        events: list[Event] = []
        while self._next < due:
            index = bisect_right(self._gaps, self._next, key=lambda gap: gap[1])
            start, stop = self._gaps[index] if index < len(self._gaps) else (due, due)
            if start > self._next:
                events.append(Samples(self._next, self._emg[self._next : min(start, due)]))
            self._next = due if start >= due else stop
        self.ended = self._next >= len(self._emg)
        return events
