"""Writing EDF+ as samples arrive, so that the file is whole at every moment."""

import os
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, Self

import numpy as np

from myoloop._arrays import Bools, Numbers
from myoloop._errors import InputError
from myoloop.recordings import _edf_layout as edf, _metadata
from myoloop.recordings._runs import runs_of

MAX_LABEL_BYTES = 200
_SAVES_PER_RECORD = 10
_LISTED_GAPS = 4
ROOM_BYTES = 640
"""For labels and metadata in each record; what does not fit waits for the next."""


class EdfWriter:
    """Appends to a continuous EDF+ or BDF+ file, in constant memory.

    The open record is saved, padded, ten times as it fills, and the header counts a record only
    once it is on disk. An annotation marks the padding, which gives the exact number of samples.
    """

    def __init__(
        self,
        path: Path,
        fields: dict[str, Any],
        scales: Sequence[edf.Scale],
        *,
        sample_bytes: int = 2,
        started: datetime | None = None,
        overwrite: bool = False,
        durable: bool = False,
        room_bytes: int = ROOM_BYTES,
    ) -> None:
        self.path = path
        self.samples = 0
        """Appended so far, with those that stand in for gaps."""
        size, duration = edf.record_shape(fields["rate_hz"])
        gap_bytes = max(48 * _LISTED_GAPS, 64 + size // 6)
        annotation_bytes = 6 * ((80 + gap_bytes + room_bytes) // 6 + 1)
        self._layout = edf.Layout(
            fields["channels"],
            tuple(scales),
            size,
            duration,
            annotation_bytes,
            sample_bytes,
            started,
        )
        self._rate_hz = size / float(duration)
        self._room_bytes, self._durable = room_bytes, durable
        self._measured_rate_hz: float | None = None
        self._record = self._filled = self._saved = self._records_on_disk = 0
        self._digits = np.zeros((len(scales), size), "<i4")
        self._lost = np.zeros(size, bool)
        self._last = np.array([[(sum(scale.digital) + 1) // 2] for scale in scales], "<i4")
        text = _metadata.encode(fields)
        self._waiting = deque(
            edf.annotation(0, None, f"{edf.METADATA}{at:06}:{text[at : at + 400]}")
            for at in range(0, len(text), 400)
        )
        self._placed: list[bytes] = []
        self._labels: dict[int, bytes] = {}
        self._record_of: dict[bytes, int] = {}
        self._failed = False
        try:
            self._file = path.open("w+b" if overwrite else "x+b", buffering=0)
        except FileExistsError:
            raise InputError(f"{path} exists: choose another name, or ask to overwrite") from None
        try:
            self._write(0, self._layout.file_header(0, None) + self._layout.signal_headers())
            self._save()
        except OSError:
            self._file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write(self, samples: Numbers, lost: Bools) -> None:
        """Add samples × channels, of which those marked `lost` only stand in."""
        scales = self._layout.scales
        while len(samples):
            piece, samples = samples[: self._free], samples[self._free :]
            bad, lost = lost[: self._free], lost[self._free :]
            digits = [scale.digitise(values) for scale, values in zip(scales, piece.T, strict=True)]
            self._lost[self._filled : self._filled + len(piece)] |= bad
            self._put(np.array(digits), len(piece))

    def mark_gap(self, count: int) -> None:
        """Keep time over `count` lost samples, by holding the last value."""
        while count > 0:
            held = min(count, self._free)
            self._lost[self._filled : self._filled + held] = True
            self._put(self._last, held)
            count -= held

    def label(self, start: int, stop: int, name: str) -> None:
        """Name the samples from `start` up to `stop`, which may be yet to come."""
        if not 0 <= start < stop:
            raise InputError(f"cannot label samples {start} to {stop}")
        reserved = name in (edf.GAP, edf.PADDING) or name.startswith((edf.GAP_MASK, edf.METADATA))
        if reserved or not name.isprintable() or not 0 < len(name.encode()) <= MAX_LABEL_BYTES:
            raise InputError(
                f"EDF cannot hold the label {name[:40]!r}: choose another, of 1 to "
                f"{MAX_LABEL_BYTES} printable characters"
            )
        self.retract(start)
        self._labels[start] = self._annotation(start, stop, name)
        self._waiting.append(self._labels[start])

    def retract(self, start: int) -> None:
        """Remove the label that begins at `start`, if there is one. Its samples stay."""
        if (label := self._labels.pop(start, None)) is None:
            return
        record = self._record_of.pop(label, None)
        if record is None:
            self._waiting.remove(label)
        elif record == self._record:
            self._placed.remove(label)
        else:
            offset = self._offset(record) + self._layout.signal_bytes
            self._file.seek(offset)
            block = self._file.read(self._layout.annotation_bytes)
            self._write(offset, block.replace(b"\0" + label, b"\0").ljust(len(block), b"\0"))

    def set_measured_rate(self, hz: float) -> None:
        self._measured_rate_hz = float(hz)

    def close(self) -> None:
        if self._file.closed:
            return
        with self._file:
            if self._failed:
                # The caller has had the error, and what reached the disk is a whole file.
                with suppress(OSError):
                    self._write_header()
                return
            if self._filled or self._waiting or self._placed:
                self._save()
            while self._waiting:
                self._next_record()
                self._save()
            self._write_header()
            os.fsync(self._file.fileno())

    @property
    def _free(self) -> int:
        return self._layout.record_samples - self._filled

    def _offset(self, record: int) -> int:
        return self._layout.header_bytes + record * self._layout.record_bytes

    def _annotation(self, start: int, stop: int, text: str) -> bytes:
        return edf.annotation(start / self._rate_hz, (stop - start) / self._rate_hz, text)

    def _put(self, digits: Numbers, count: int) -> None:
        self._digits[:, self._filled : self._filled + count] = digits
        self._last = digits[:, -1:]
        self._filled += count
        self.samples += count
        if not self._free:
            self._save()
            if self._durable:
                os.fsync(self._file.fileno())
            self._next_record()
        elif (self._filled - self._saved) * _SAVES_PER_RECORD >= self._layout.record_samples:
            self._save()

    def _next_record(self) -> None:
        self._record += 1
        self._filled = self._saved = 0
        self._lost[:] = False
        self._placed = []

    def _save(self) -> None:
        self._digits[:, self._filled :] = self._last
        record = self._layout.signals(self._digits) + self._annotations()
        try:
            self._write(self._offset(self._record), record)
        except OSError:
            with suppress(OSError):
                self._file.truncate(self._offset(self._records_on_disk))
            raise
        self._records_on_disk, self._saved = self._record + 1, self._filled
        self._failed = False
        self._write_header()

    def _annotations(self) -> bytes:
        room = self._room_bytes - sum(map(len, self._placed))
        while self._waiting and len(self._waiting[0]) <= room:
            self._placed.append(self._waiting.popleft())
            self._record_of[self._placed[-1]] = self._record
            room -= len(self._placed[-1])
        first = self._record * self._layout.record_samples
        gaps = runs_of(self._lost, first)
        marks = [(start, stop, edf.GAP) for start, stop in gaps]
        if len(gaps) > _LISTED_GAPS:
            start, stop = gaps[0][0], gaps[-1][1]
            marks = [(start, stop, edf.pack_mask(self._lost[start - first : stop - first]))]
        if self._free:
            marks.append((first + self._filled, first + self._layout.record_samples, edf.PADDING))
        clock = edf.annotation(self._record * float(self._layout.record_duration), None, "")
        block = b"".join([clock, *self._placed, *(self._annotation(*mark) for mark in marks)])
        return block.ljust(self._layout.annotation_bytes, b"\0")

    def _write_header(self) -> None:
        self._write(0, self._layout.file_header(self._records_on_disk, self._measured_rate_hz))

    def _write(self, offset: int, data: bytes) -> None:
        try:
            self._file.seek(offset)
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            self._failed, error.filename = True, str(self.path)
            raise
