"""Between a source's own channels and rate, and those of the model that runs on it."""

import numpy as np

from myoloop._arrays import Ints, Numbers
from myoloop._errors import InputError
from myoloop.device.link import Samples
from myoloop.device.live._file_source import FileSource
from myoloop.device.live._source import Source
from myoloop.recordings.internal import match_channels, rates_agree
from myoloop.training import Model
from myoloop.training.internal import conformed, counted_bits, renumbered


class Conversion:
    """With no model, or one that suits the source as it is, nothing changes."""

    def __init__(self, source: Source, model: Model | None) -> None:
        self.columns = list(range(len(source.channels)))
        self._own_hz = self._model_hz = source.rate_hz
        self._whole: Numbers | None = None
        if not model:
            return
        self.columns, remark = match_channels(source.channels, model.intake.channels)
        source.notes += [remark] if remark and remark not in source.notes else []
        if model.intake.converts(source.rate_hz, model.chain):
            # Resampling looks ahead, which only a file allows. An envelope can do without.
            if isinstance(source, FileSource):
                self._whole = conformed(source.recording, model.chain, model.intake).emg
            if self._whole is not None or model.intake.signal == "envelope":
                self._model_hz = model.chain.rate_hz
        self._check_suits(source, model)

    def to_model(self, position: int) -> int:
        return renumbered(position, self._own_hz, self._model_hz)

    def to_source(self, ends: Ints) -> Ints:
        return renumbered(ends, self._model_hz, self._own_hz)

    def values(self, event: Samples) -> Numbers:
        """The model's samples for the time that the event spans."""
        if self._own_hz == self._model_hz:
            return event.values[:, self.columns]
        edges = self._edges(event)
        if self._whole is not None:
            return self._whole[edges[0] : edges[-1]]
        return np.repeat(event.values[:, self.columns], np.diff(edges), axis=0)

    def at_own_rate(self, event: Samples, results: Ints) -> Samples:
        """From a row for each of `values`."""
        if self._own_hz != self._model_hz and len(results):
            edges = self._edges(event)
            results = results[np.minimum(edges[:-1] - edges[0], len(results) - 1)]
        return Samples(event.first, results)

    def _edges(self, event: Samples) -> Ints:
        own = event.first + np.arange(len(event.values) + 1)
        return renumbered(own, self._own_hz, self._model_hz)

    def _check_suits(self, source: Source, model: Model) -> None:
        chain, name = model.chain, source.name
        if len(self.columns) != chain.inputs or not rates_agree(self._model_hz, chain.rate_hz):
            raise InputError(
                f"{name} has {len(source.channels)} channels at {source.rate_hz:g} Hz, and the "
                f"model takes {chain.inputs} at {chain.rate_hz} Hz: train it on a recording from "
                "this source"
            )
        if (counted_bits(source.adc_bits) is None) != (model.scaling.adc_bits is None):
            raise InputError(
                f"only one of {name} and the model is in ADC counts: give --adc-bits, or train "
                "the model on a recording from this source"
            )
