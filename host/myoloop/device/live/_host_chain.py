"""Runs the core on the host, for a source that cannot run it itself."""

from collections.abc import Callable

import numpy as np

from myoloop._arrays import Floats, Ints, Numbers
from myoloop._errors import InputError
from myoloop.core import Chain, FeatureGroup, Recogniser, Results, counts_to_samples
from myoloop.core.internal import FULL_SCALE, SAMPLE_BITS
from myoloop.device.link import Decision, Envelope, Event, Features, Gap, Samples
from myoloop.device.live._settings import INT16_RANGE
from myoloop.device.live._source import Source
from myoloop.recordings.internal import rates_agree
from myoloop.training import Model
from myoloop.training.internal import counted_bits, opening_level, opening_samples, scaled_samples

_BLANK_CHUNK = 1 << 14


class HostChain:
    """Gives the events that a board would."""

    def __init__(
        self,
        source: Source,
        kinds: tuple[str, ...],
        model: Model | None,
        mains_hz: float,
        groups: tuple[FeatureGroup, ...] = (),
    ) -> None:
        """`mains_hz` and `groups` apply where there is no model."""
        self._kinds, self._bits = kinds, counted_bits(source.adc_bits)
        if model:
            _check_suits(model, source)
            self.chain, self._scale = model.chain, model.scaling.scale or 1.0
        else:
            rate_hz, inputs = round(source.rate_hz), len(source.channels)
            self.chain = Chain(rate_hz=rate_hz, inputs=inputs, mains_hz=mains_hz, groups=groups)
            least, most = source.value_range or (0, 1 << (source.adc_bits or SAMPLE_BITS))
            self._scale = 2 * FULL_SCALE / (most - least)
            if (least, most) == INT16_RANGE:
                self._scale = 1.0  # whole numbers of no known width are seldom that large
        self._recogniser = Recogniser(model.blob if model else self.chain)
        self.listener: Callable[[Ints], None] | None = None
        """Is given the core samples too."""
        self._opening: list[Event] = []
        self._baseline: Floats = np.zeros(0)
        self._position = self._clean_from = 0

    def process(self, events: list[Event]) -> list[Event]:
        if not self._bits and not self._baseline.size:
            events = self._await_baseline(events)
        return [result for event in events for result in self._results(event)]

    def _await_baseline(self, events: list[Event]) -> list[Event]:
        """As in training, values that are not counts are taken about their opening level."""
        self._opening += events
        parts = [event.values for event in self._opening if isinstance(event, Samples)]
        if sum(map(len, parts)) < opening_samples(self.chain.rate_hz):
            return []
        self._baseline = opening_level(np.vstack(parts), self.chain.rate_hz)
        events, self._opening = self._opening, []
        return events

    def _results(self, event: Event) -> list[Event]:
        if isinstance(event, Gap):
            for done in range(0, event.count, _BLANK_CHUNK):
                count = min(_BLANK_CHUNK, event.count - done)
                nothing = np.zeros((count, self.chain.inputs), np.int16)
                self._recogniser.process(nothing, blanked=np.ones(count, bool))
            self._position += event.count
            self._clean_from = self._position
        if not isinstance(event, Samples):
            return [event]
        self._position += len(event.values)
        filtering = "filtered" in self._kinds
        samples = self._core(event.values)
        if self.listener:
            self.listener(samples)
        results = self._recogniser.process(samples, keep_filtered=filtering)
        events: list[Event] = [event] if "raw" in self._kinds else []
        if filtering:
            events.append(Samples(event.first, results.filtered))
        return events + self._windows(results)

    def _windows(self, results: Results) -> list[Event]:
        events: list[Event] = []
        if "envelope" in self._kinds:
            events += map(Envelope, results.envelope_ends.tolist(), results.envelope)
        for index, end in enumerate(results.ends.tolist()):
            if end - self.chain.window < self._clean_from:
                continue
            if "features" in self._kinds:
                events.append(Features(end, results.features[index]))
            if "decisions" in self._kinds:
                label, confidence = int(results.labels[index]), int(results.confidences[index])
                intent, strength = int(results.intents[index]), int(results.strengths[index])
                outcome = None if intent < 0 else intent, strength, bool(results.locked[index])
                events.append(Decision(end, label, confidence, *outcome))
        return events

    def _core(self, values: Numbers) -> Ints:
        if self._bits:
            return counts_to_samples(values, self._bits)
        return scaled_samples(values, self._baseline, self._scale)


def _check_suits(model: Model, source: Source) -> None:
    chain, name, rate_hz, channels = model.chain, source.name, source.rate_hz, len(source.channels)
    if channels != chain.inputs or not rates_agree(rate_hz, chain.rate_hz):
        raise InputError(
            f"{name} has {channels} channels at {rate_hz:g} Hz, and the model takes "
            f"{chain.inputs} at {chain.rate_hz} Hz: train it on a recording from this source"
        )
    if (counted_bits(source.adc_bits) is None) != (model.scaling.adc_bits is None):
        raise InputError(
            f"only one of {name} and the model is in ADC counts: give --adc-bits, or train the "
            "model on a recording from this source"
        )
