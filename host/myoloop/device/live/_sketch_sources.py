"""Other people's sketches as live sources: Olimex's P2, and printed numbers. Never written to."""

from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from myoloop._arrays import Numbers
from myoloop._errors import BoardError, InputError
from myoloop.device.internal import open_serial
from myoloop.device.link import (
    FIRMWARES,
    SILENCE_S,
    Event,
    Heard,
    LineSplitter,
    Notice,
    Samples,
    SerialTransport,
    parse_line,
    usual_names,
)
from myoloop.device.live._settings import Settings, expected_range
from myoloop.device.live._source import Source
from myoloop.recordings import Recording, signal_kinds
from myoloop.recordings.internal import (
    P2_ADC_BITS,
    P2_CHANNELS,
    SLOWEST_RAW_HZ,
    P2Decoder,
    misprints,
)

_OPENING_S = 0.5
_TIMING_S = 2.0
_ROUND_RATES_HZ = (100, 125, 128, 200, 250, 256, 400, 500, 512, 1000, 1024, 2000)
_ROUND_WITHIN = 0.007
_USUAL_ADC_BITS = (10, 12)
_LOW_COUNTS = 100


class _SketchSource(Source):
    def __init__(self, transport: SerialTransport, heard: Heard, find: Callable[[], str]) -> None:
        super().__init__()
        self.name, self.baud, self._find = transport.name, transport.baud, find
        self._attach(transport, heard)

    def close(self) -> None:
        self.ended = True
        self._transport.close()

    @abstractmethod
    def _restart_decoding(self) -> None: ...

    @abstractmethod
    def _decode(self, data: bytes) -> list[Event]: ...

    def _attach(self, transport: SerialTransport, heard: Heard) -> None:
        self._transport, self._unread = transport, heard.data
        self._heard_s, self._next = self._now(), 0
        self._restart_decoding()

    def _read(self, timeout_s: float) -> list[Event]:
        data, self._unread = self._unread or self._transport.read(timeout_s), b""
        events = self._decode(data)
        if any(isinstance(event, Samples) for event in events):
            self._heard_s = self._now()
        elif self._now() - self._heard_s > SILENCE_S:
            raise BoardError(f"{self.name} has stopped sending samples: check its cable")
        return events

    def _reopen(self) -> None:
        self._transport.close()
        transport, heard = open_serial(self._find(), self.baud)
        self._attach(transport, heard)
        if heard.firmware != self.kind:
            raise BoardError(f"{self.name} no longer runs {FIRMWARES[self.kind]}: start again")

    def _samples(self, lost: int, values: Numbers) -> Samples:
        self._next += lost + len(values)
        return Samples(self._next - len(values), values)

    def _settle_rate(self, rate_hz: float | None) -> None:
        """A sketch does not say its rate, and the one in its source is often wrong."""
        if rate_hz is None:
            self._sample_ahead(_TIMING_S)
            if not (measured_hz := self.measured_rate_hz):
                raise InputError(f"{self.name} did not send steadily enough to time: give --rate")
            nearest_hz = min(_ROUND_RATES_HZ, key=lambda hz: abs(hz / measured_hz - 1))
            is_round = abs(nearest_hz / measured_hz - 1) < _ROUND_WITHIN
            rate_hz = nearest_hz if is_round else max(1, round(measured_hz))
            self.notes.append(f"timed at {measured_hz:.1f} Hz, and taken as {rate_hz} Hz (--rate)")
        self.rate_hz = rate_hz


class P2Source(_SketchSource):
    kind = "p2"

    def __init__(
        self, transport: SerialTransport, heard: Heard, find: Callable[[], str], settings: Settings
    ) -> None:
        self._damaged = 0
        super().__init__(transport, heard, find)
        self.adc_bits = P2_ADC_BITS
        self.channels = settings.keep(("",) * P2_CHANNELS, self.name)
        self._settle_rate(settings.rate_hz)

    @property
    def damaged(self) -> int:
        return self._damaged

    def _restart_decoding(self) -> None:
        self._decoder = P2Decoder()

    def _decode(self, data: bytes) -> list[Event]:
        runs = self._decoder.feed(data)
        self._damaged += sum(run.lost for run in runs)
        return [self._samples(run.lost, run.counts[:, : len(self.channels)]) for run in runs]


class TextSource(_SketchSource):
    """Text has no checksum or counter: a line of the wrong shape is a gap, but a changed digit or
    a line lost whole cannot be seen."""

    kind = "text"

    def __init__(
        self, transport: SerialTransport, heard: Heard, find: Callable[[], str], settings: Settings
    ) -> None:
        super().__init__(transport, heard, find)
        self._names = usual_names(heard.data) or ()
        self._damaged = self._lost = 0
        self._warned = False
        # A few lines could be a slow swing of the signal, and would mislead the guesses below.
        until_s, heard_bytes = self._now() + _OPENING_S, len(self._unread)
        with suppress(BoardError):
            while (left_s := until_s - self._now()) > 0:
                self._unread += transport.read(left_s)
        lines = [(text, parse_line(text)) for text in LineSplitter().feed(self._unread)]
        usual = [(text, line) for text, line in lines if line and line.names == self._names]
        self._line_bytes = float(np.median([len(text) for text, _ in usual]))
        opening = np.array([line.values for _, line in usual])

        clocks = _clock_columns(opening)
        self.notes += [f"column {column + 1} only counts up, and is set aside" for column in clocks]
        columns = [column for column in range(len(self._names)) if column not in clocks]
        self.channels = settings.keep(tuple(self._names[c] for c in columns), self.name)
        self._columns = columns[: len(self.channels)]
        signals = opening[:, self._columns]
        rough_hz = settings.rate_hz or (
            len(LineSplitter().feed(self._unread[heard_bytes:])) / _OPENING_S
        )
        # An envelope rests anywhere low, and its contractions would not fit a guessed width.
        slow = 0 < rough_hz < SLOWEST_RAW_HZ / 2
        self.adc_bits = settings.adc_bits or (None if slow else _likely_adc_bits(signals))
        if self.adc_bits and not settings.adc_bits:
            self.notes.append(f"taken as counts of a {self.adc_bits}-bit ADC (--adc-bits)")
        self._settle_rate(settings.rate_hz)
        if not self.adc_bits:
            self.value_range = expected_range(signals)
        self.notes += _signal_notes(Recording(signals, self.rate_hz, self.channels))

    @property
    def damaged(self) -> int:
        return self._damaged

    def _restart_decoding(self) -> None:
        self._splitter = LineSplitter()

    def _decode(self, data: bytes) -> list[Event]:
        runs: list[tuple[int, list[list[float]]]] = []
        notices: list[Event] = []
        for text in self._splitter.feed(data):
            line = parse_line(text)
            row = (
                [line.values[c] for c in self._columns]
                if line and line.names == self._names
                else []
            )
            if row and self._fits(row):
                if self._lost or not runs:
                    runs.append((self._lost, []))
                runs[-1][1].append(row)
                self._lost = 0
            elif line or not _is_remark(text):
                self._damaged += 1
                # A lost line end joins two lines.
                self._lost += max(1, int(len(text) / self._line_bytes + 1 / 3))
                if row and not self._warned:
                    self._warned = True
                    notices.append(
                        Notice(
                            f"{text.decode()!r} is not {self.adc_bits}-bit counts, so such lines "
                            "are taken as damaged: if they are right, give --adc-bits"
                        )
                    )
        dtype = np.uint16 if self.adc_bits else np.float64
        return [*(self._samples(lost, np.array(rows, dtype)) for lost, rows in runs), *notices]

    def _fits(self, row: list[float]) -> bool:
        bits = self.adc_bits
        return not bits or all(0 <= value < 1 << bits and value.is_integer() for value in row)


def _signal_notes(opening: Recording) -> list[str]:
    notes = []
    for name, kind, values in zip(
        opening.channels, signal_kinds(opening), opening.emg.T, strict=True
    ):
        if kind != "raw":
            notes.append(f"{name} seems to be {'an envelope' if kind == 'envelope' else kind}")
        elif not (values % 1).any() and 0 <= values.min() < values.max() < _LOW_COUNTS:
            notes.append(f"{name} rests near zero, as an envelope sensor does")
    return notes + misprints(opening.emg, opening.rate_hz, opening.channels)


def _is_remark(line: bytes) -> bool:
    """Such as ``Starting in 3 s``, printed between samples and not in place of one."""
    return line[:1].isalpha() and line.isascii() and not (set(line) & set(b":=,"))


def _clock_columns(opening: Numbers) -> list[int]:
    """A first column such as ``millis()``. Signals rise for a while too, so only it is tried."""
    steps = np.diff(opening[:, 0])
    if opening.shape[1] == 1 or steps.min() < 0:
        return []
    usual = float(np.median(steps))
    return [0] if usual > 0 and np.mean(np.abs(steps - usual) <= max(1, usual / 4)) > 0.85 else []


def _likely_adc_bits(opening: Numbers) -> int | None:
    """An amplifier's output rests near the middle of the ADC's range."""
    if (opening % 1).any() or opening.min() < 0:
        return None
    for bits in _USUAL_ADC_BITS:
        if opening.max() < 1 << bits and np.median(opening) > (1 << bits) / 4:
            return bits
    return None
