"""Runs a model over samples, as a board does."""

from dataclasses import dataclass, field

import numpy as np

from myoloop._arrays import Bools, Ints
from myoloop._errors import InputError
from myoloop.core._blob import parse
from myoloop.core._chain import Chain, chain_blob
from myoloop.core._definitions import MYO
from myoloop.core._samples import FULL_SCALE


@dataclass(frozen=True)
class Results:
    """What one chunk produced. Positions count from the recogniser's first sample."""

    ends: Ints
    """One past each window's last sample."""
    features: Ints
    """Windows × features."""
    labels: Ints
    """A class index for each window; zero without a classifier."""
    confidences: Ints
    """0 to 255."""
    filtered: Ints
    """Samples × channels in use, or no rows unless asked for."""
    envelope_ends: Ints
    envelope: Ints
    """About 100 points a second × channels in use."""
    intents: Ints = field(default_factory=lambda: np.zeros(0, np.int16))
    """For each window, the class that the outputs would follow, or -1."""
    strengths: Ints = field(default_factory=lambda: np.zeros(0, np.uint8))
    """0 to 255."""
    locked: Bools = field(default_factory=lambda: np.zeros(0, bool))


class Recogniser:
    """The C core, given a model's blob or a bare `Chain`.

    Results do not depend on how the samples are cut into chunks. The GIL is released meanwhile.
    """

    def __init__(self, model: bytes | Chain) -> None:
        self._core = parse(model if isinstance(model, bytes) else chain_blob(model).to_bytes())

    def process(
        self, samples: Ints, *, keep_filtered: bool = False, blanked: Bools | None = None
    ) -> Results:
        """Take the next core samples (see `counts_to_samples`), passing over any `blanked`."""
        if samples.ndim != 2 or samples.shape[1] != self._core.inputs:
            raise InputError(
                f"the model takes samples × {self._core.inputs} channels, not {samples.shape}"
            )
        if samples.dtype.kind not in "iu" or (
            samples.size and not -FULL_SCALE <= samples.min() <= samples.max() < FULL_SCALE
        ):
            raise InputError(f"core samples are integers from {-FULL_SCALE} to {FULL_SCALE - 1}")
        ends, features, decisions, filtered, envelope_ends, envelope = self._core.process(
            np.ascontiguousarray(samples, np.int16),
            None if blanked is None else np.ascontiguousarray(blanked, np.uint8),
            keep_filtered,
            False,
        )
        labels, confidences, intents, strengths, locked = decisions.T[:5]
        intents = np.where(intents == MYO["NO_CLASS"], np.int16(-1), intents)
        signals = filtered, envelope_ends, envelope
        return Results(
            ends, features, labels, confidences, *signals, intents, strengths, locked > 0
        )
