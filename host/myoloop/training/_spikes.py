"""A look at the neurons behind the spiking features."""

from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop.core.internal import MYO, has_neurons, parse
from myoloop.recordings import Recording
from myoloop.training._intake import conformed
from myoloop.training._model import Model


@dataclass(frozen=True, eq=False)
class Spikes:
    """One entry or column for each channel in use."""

    times_s: tuple[Floats, ...]
    """When each neuron fired, to the nearest sample."""
    outputs: Floats
    """Samples × channels: the active share of each synapse's transmitter."""
    channels: tuple[str, ...]
    rate_hz: float


def spikes(model: Model, recording: Recording) -> Spikes:
    """What the core's neurons do through a recording, for a model with spiking features."""
    if not has_neurons(model.chain):
        raise InputError("this model has no neurons: train it with the feature set 'spiking'")
    recording = conformed(recording, model.chain, model.intake)
    samples = np.ascontiguousarray(model.scaling.samples(recording))
    counts, outputs = parse(model.blob).watch_neurons(samples)
    fired = np.diff(counts, axis=0, prepend=np.uint8(0))
    times_s = np.arange(len(counts)) / recording.rate_hz
    return Spikes(
        tuple(np.repeat(times_s, column) for column in fired.T),
        outputs / (1 << MYO["SPIKING_FEATURE_BITS"]),
        tuple(recording.channels[index] for index in model.chain.channels),
        recording.rate_hz,
    )
