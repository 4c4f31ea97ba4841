"""Refusing recordings that a model cannot be given."""

from collections.abc import Sequence

from myoloop._errors import InputError
from myoloop.core import Chain
from myoloop.recordings import Recording
from myoloop.recordings.internal import rates_agree


def at_least_one(recordings: Recording | Sequence[Recording], purpose: str) -> list[Recording]:
    listed = [recordings] if isinstance(recordings, Recording) else list(recordings)
    if not listed:
        raise InputError(f"give at least one recording to {purpose}")
    return listed


def check_suits(chain: Chain, recording: Recording) -> None:
    """Refuse a recording that the chain was not made for."""
    name, (length, channels) = recording.source, recording.emg.shape
    if channels != chain.inputs:
        raise InputError(
            f"{name} has {channels} channels where {chain.inputs} are expected: "
            "use recordings with the same electrodes"
        )
    if not rates_agree(recording.rate_hz, chain.rate_hz):
        raise InputError(
            f"{name} is sampled at {recording.rate_hz:g} Hz where {chain.rate_hz} Hz is expected: "
            f"use recordings of one rate, or give --resample {chain.rate_hz}"
        )
    if length < chain.window:
        raise InputError(
            f"{name} has {length} samples, fewer than one window of {chain.window}: record longer"
        )
