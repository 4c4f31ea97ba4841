"""Lab Streaming Layer: a stream as a live source, and a source's events as streams."""

import time
from typing import Any

import numpy as np

from myoloop._errors import BoardError, InputError
from myoloop.device.link import SILENCE_S, Decision, Envelope, Event, Features, Samples
from myoloop.device.live._settings import Settings, expected_range
from myoloop.device.live._source import Source

PREFIX = "lsl:"

_RESOLVE_S = 3.0
_POLL_S = 0.005
_MOST_SAMPLES = 4096
_MAKER = "myoloop"
# Other programs stamp a whole chunk as they send it, so only a long pause shows a loss.
_FOREIGN_PAUSE_S = 0.25
_SLEW_PERIODS = 0.1
_LINGER_S = 0.3


def _pylsl() -> Any:
    try:
        import pylsl
    except (ImportError, RuntimeError):
        raise BoardError('LSL needs pylsl and its library: pip install "myoloop[lsl]"') from None
    return pylsl


class LslSource(Source):
    """LSL does not number samples, so gaps come from time stamps, and from NaN."""

    kind = "lsl"

    def __init__(self, stream: str, settings: Settings) -> None:
        super().__init__()
        self.name, self._stream, self._lsl = PREFIX + stream, stream, _pylsl()
        info = self._attach()
        self._shape = (info.channel_count(), info.nominal_srate())
        self.rate_hz = settings.rate_hz or info.nominal_srate()
        if info.channel_format() == self._lsl.cf_string or not self.rate_hz:
            raise InputError(f"{self.name} is not numbers at a steady rate: choose the EMG stream")
        self.channels = settings.keep(_labels(info), self.name)
        acquisition = info.desc().child("acquisition")
        ours = acquisition.child_value("manufacturer") == _MAKER
        bits = acquisition.child_value("adc_bits") if ours else ""
        self.adc_bits = settings.adc_bits or (int(bits) if bits.isdecimal() else None)
        self._pause_s = 1.5 / self.rate_hz + (0 if ours else _FOREIGN_PAUSE_S)
        if not self.adc_bits:
            opening = np.vstack([samples.values for samples in self._sample_ahead(0.5)])
            self.value_range = expected_range(opening)

    def close(self) -> None:
        self.ended = True
        self._inlet.close_stream()

    def _attach(self) -> Any:
        if not self._stream or "'" in self._stream:
            raise InputError("name the stream, without apostrophes: --port lsl:NAME")
        found = self._lsl.resolve_byprop("name", self._stream, timeout=_RESOLVE_S)
        if not found:
            names = sorted({info.name() for info in self._lsl.resolve_streams(0.5)})
            remedy = (
                f"choose from {', '.join(names)}" if names else "start the program that sends it"
            )
            raise BoardError(f"there is no LSL stream '{self._stream}': {remedy}")
        self._inlet = self._lsl.StreamInlet(found[0], recover=False)
        try:
            info = self._inlet.info(_RESOLVE_S)
            self._inlet.open_stream(_RESOLVE_S)
        except RuntimeError:
            raise BoardError(f"{self.name} does not answer: check the firewall") from None
        self._heard_s, self._next = self._now(), 0
        self._stamp: float | None = None
        return info

    def _reopen(self) -> None:
        self._inlet.close_stream()
        info = self._attach()
        if (info.channel_count(), info.nominal_srate()) != self._shape:
            raise BoardError(f"{self.name} has changed its channels or rate: start again")

    def _read(self, timeout_s: float) -> list[Event]:
        deadline = self._now() + timeout_s
        try:
            while not (chunk := self._inlet.pull_chunk(0.0, _MOST_SAMPLES))[1]:
                if self._now() >= deadline:
                    break
                time.sleep(_POLL_S)
        except RuntimeError:
            raise BoardError(f"{self.name} has gone: check the program that sends it") from None
        if events := self._numbered(*chunk) if chunk[1] else []:
            self._heard_s = self._now()
        elif self._now() - self._heard_s > SILENCE_S:
            raise BoardError(f"{self.name} has gone silent: check the program that sends it")
        return events

    def _numbered(self, rows: list[list[float]], stamps: list[float]) -> list[Event]:
        values = np.array(rows, np.float64)[:, : len(self.channels)]
        steps_s = np.diff(stamps, prepend=stamps[0] if self._stamp is None else self._stamp)
        # A sender that restarts its clock must not open a gap longer than the wait for it.
        steps_s = np.minimum(steps_s, self._now() - self._heard_s + SILENCE_S)
        steps = np.where(steps_s > self._pause_s, np.rint(steps_s * self.rate_hz), 1)
        numbers = self._next - 1 + np.cumsum(steps.astype(np.int64))
        self._next, self._stamp = int(numbers[-1]) + 1, stamps[-1]
        whole = np.isfinite(values).all(axis=1)
        values, numbers = values[whole], numbers[whole]
        if bits := self.adc_bits:
            if (values % 1).any() or (values < 0).any() or (values >= 1 << bits).any():
                raise InputError(f"{self.name} does not send {bits}-bit counts: drop --adc-bits")
            values = values.astype(np.uint16)
        runs = np.split(np.arange(len(numbers)), np.flatnonzero(np.diff(numbers) > 1) + 1)
        return [Samples(int(numbers[run[0]]), values[run]) for run in runs if len(run)]


def _labels(info: Any) -> tuple[str, ...]:
    channel, labels = info.desc().child("channels").child("channel"), []
    for _ in range(info.channel_count()):
        labels.append(channel.child_value("label"))
        channel = channel.next_sibling("channel")
    return tuple(labels)


class LslPublisher:
    """Samples go out as the stream `name`; other kinds as ``name-decisions`` and so on.

    Time stamps follow the sample counter, steered gently to the host's clock.
    """

    def __init__(self, source: Source, name: str = "myoloop") -> None:
        if not name or "'" in name:
            raise InputError("give the LSL stream a name, without apostrophes")
        self._source, self._lsl = source, _pylsl()
        self._origin_s: float | None = None
        self.names: list[str] = []
        self._outlets = {
            kind: self._outlet(name, kind) for kind in source.kinds if kind != "status"
        }

    def publish(self, events: list[Event]) -> None:
        if not events:
            return
        source, period_s = self._source, 1 / self._source.rate_hz
        origin_s = self._lsl.local_clock() - source.position * period_s
        if self._origin_s is not None:
            # Each step is a small part of a period, so no reader takes it for a lost sample.
            slew_s = _SLEW_PERIODS * period_s
            origin_s = min(max(origin_s, self._origin_s - slew_s), self._origin_s + slew_s)
        if source.position:
            self._origin_s = origin_s
        for event in events:
            if isinstance(event, Samples):
                outlet = self._outlets["raw" if "raw" in self._outlets else "filtered"]
                last_s = origin_s + (event.first + len(event.values)) * period_s
                outlet.push_chunk(event.values.astype(np.float32).tolist(), last_s)
            elif isinstance(event, Envelope | Features):
                outlet = self._outlets["envelope" if isinstance(event, Envelope) else "features"]
                outlet.push_sample(event.values.tolist(), origin_s + event.end * period_s)
            elif isinstance(event, Decision):
                marker = [source.classes[event.label]]
                self._outlets["decisions"].push_sample(marker, origin_s + event.end * period_s)

    def close(self) -> None:
        # Readers lose whatever is still queued when an outlet goes.
        if any(outlet.have_consumers() for outlet in self._outlets.values()):
            time.sleep(_LINGER_S)
        self._outlets = {}

    def _outlet(self, name: str, kind: str) -> Any:
        source = self._source
        content, labels, rate_hz = {
            "raw": ("EMG", source.channels, source.rate_hz),
            "filtered": ("EMG", source.used_channels, source.rate_hz),
            "envelope": ("Envelope", source.used_channels, 0),
            "features": ("Features", source.feature_names, 0),
            "decisions": ("Markers", ("label",), 0),
        }[kind]
        name = name if rate_hz else f"{name}-{kind}"
        self.names.append(name)
        form = "string" if kind == "decisions" else "float32"
        info = self._lsl.StreamInfo(name, content, len(labels), rate_hz, form, f"{_MAKER}:{name}")
        channels = info.desc().append_child("channels")
        for label in labels:
            channels.append_child("channel").append_child_value("label", label)
        acquisition = info.desc().append_child("acquisition")
        acquisition.append_child_value("manufacturer", _MAKER)
        if kind == "raw" and source.adc_bits:
            acquisition.append_child_value("adc_bits", str(source.adc_bits))
        return self._lsl.StreamOutlet(info)
