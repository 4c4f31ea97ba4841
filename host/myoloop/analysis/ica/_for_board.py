"""An unmixing matrix that the integer core can apply."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.signal import sosfilt

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop.analysis import _filters, _usable
from myoloop.analysis.ica._fastica import FastICA
from myoloop.analysis.ica._whitening import whiten
from myoloop.core import Chain
from myoloop.core.internal import MYO, design_conditioning
from myoloop.recordings import Recording

_LEAST_S = 2.0


def unmixing_matrix(
    recordings: Recording | Sequence[Recording],
    *,
    leave_out: Sequence[int] = (),
    mains_hz: float = 50.0,
    highpass_hz: float = 10.0,
    notch_width_hz: float = 1.0,
) -> tuple[tuple[float, ...], ...]:
    """The matrix for `train`'s `unmix`. Give it the same recordings and settings as `train`.

    Row n yields the component that is strongest in the nth channel in use, at the size that it
    has there. So channels keep their meaning and their range, and lose their cross-talk.

    >>> sources = np.random.default_rng(0).laplace(size=(20000, 2))
    >>> np.round(unmixing_matrix(Recording(sources @ [[1, 0.5], [0.4, 1]], 1000)), 1)[1, 0]
    np.float64(-0.6)
    """
    recordings = [recordings] if isinstance(recordings, Recording) else list(recordings)
    if not recordings:
        raise InputError("give at least one recording to unmix")
    chain = Chain(
        rate_hz=round(recordings[0].rate_hz),
        inputs=len(recordings[0].channels),
        left_out=tuple(sorted(set(leave_out))),
        mains_hz=mains_hz,
        highpass_hz=highpass_hz,
        notch_width_hz=notch_width_hz,
    )
    if len(chain.channels) < 2:
        raise InputError("unmixing needs two channels or more")
    signal = np.vstack([_filtered(recording, chain) for recording in recordings])
    if reasons := whiten(signal, [f"channel {n + 1}" for n in chain.channels]).redundancies:
        raise InputError(f"cannot unmix: {'; '.join(reasons)}. Leave that channel out")
    ica = FastICA(random_state=0)
    ica._fit(signal)  # even unsettled, it decorrelates, and training scores the outcome

    shares = ica.mixing_**2 * ica.power_ / signal.var(axis=0)[:, None]
    channels, components = linear_sum_assignment(np.log(shares + 1e-12), maximize=True)
    matrix = ica.mixing_[channels, components][:, None] * ica.components_[components]
    unit = 1 << MYO["UNMIX_FRACTION_BITS"]
    excess = np.maximum(
        np.abs(matrix).max(axis=1) / np.iinfo(np.int16).max,
        np.abs(matrix).sum(axis=1) / (MYO["UNMIX_ROW_SUM_MAX"] - len(matrix)),
    )
    weights = np.rint(matrix / np.maximum(excess, 1 / unit)[:, None]) / unit
    return tuple(map(tuple, weights.tolist()))


def _filtered(recording: Recording, chain: Chain) -> Floats:
    """The channels in use as the core's filters leave them, less the gaps."""
    if (round(recording.rate_hz), len(recording.channels)) != (chain.rate_hz, chain.inputs):
        raise InputError(f"{recording.source} differs from the first in its rate or its channels")
    _usable.check_usable(recording, _LEAST_S, "unmixing")
    sections = design_conditioning(
        chain.rate_hz, chain.mains_hz, chain.notch_width_hz, chain.highpass_hz
    )
    present = _usable.received(recording)
    columns = [_filters.bridged(recording.emg[:, index], present) for index in chain.channels]
    filtered = [sosfilt(sections, column - column[0])[present] for column in columns]
    return np.asarray(np.column_stack(filtered) / 2.0 ** (recording.adc_bits or 0))
