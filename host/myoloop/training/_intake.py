"""Bringing a recording to the channels and the rate that a model runs on."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from myoloop._arrays import Ints
from myoloop.core import Chain
from myoloop.recordings import Recording, resample
from myoloop.recordings.internal import SignalKind, mask_of, match_channels, rates_agree, run_rows
from myoloop.training._suitability import check_suits

SLOWEST_ENVELOPE_HZ = 4.0

Position = TypeVar("Position", int, Ints)


@dataclass(frozen=True)
class Intake:
    """What a model was trained on. The defaults are all that is known of one of version 1."""

    signal: SignalKind = "raw"
    channels: tuple[str, ...] = ()
    resampled_from_hz: float | None = None
    finds_bursts: bool = False

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Intake":
        intake = cls(**stored)
        original_hz = intake.resampled_from_hz
        return replace(
            intake,
            channels=tuple(map(str, intake.channels)),
            resampled_from_hz=None if original_hz is None else float(original_hz),
        )

    def converts(self, rate_hz: float, chain: Chain) -> bool:
        """Whether data at this rate is brought to the chain's, where otherwise it is refused."""
        if rates_agree(rate_hz, chain.rate_hz):
            return False
        if self.signal == "envelope":
            return rate_hz >= SLOWEST_ENVELOPE_HZ
        original_hz = self.resampled_from_hz
        return original_hz is not None and rate_hz > min(chain.rate_hz, 0.9 * original_hz)


def renumbered(position: Position, from_hz: float, to_hz: float) -> Position:
    """How many samples at one rate begin before this sample of another."""
    counted = np.ceil(np.asarray(position) * (to_hz / from_hz) - 1e-6).astype(np.int64)
    return int(counted) if isinstance(position, int) else counted


def _held(recording: Recording, rate_hz: int) -> Recording:
    """Each value stays until the next comes, as it must for a live source."""
    edges = renumbered(np.arange(len(recording.emg) + 1), recording.rate_hz, rate_hz)
    rows = np.repeat(np.arange(len(recording.emg)), np.diff(edges))
    lost = mask_of(recording.gaps, len(recording.emg))[rows]
    return replace(
        recording,
        emg=recording.emg[rows],
        rate_hz=rate_hz,
        labels=None if recording.labels is None else recording.labels[rows],
        gaps=tuple(map(tuple, run_rows(lost).tolist())),
    )


def in_order(recording: Recording, channels: tuple[str, ...]) -> Recording:
    columns, remark = match_channels(recording.channels, channels)
    return (
        replace(recording, emg=recording.emg[:, columns], channels=channels)
        if remark
        else recording
    )


def conformed(recording: Recording, chain: Chain, intake: Intake) -> Recording:
    """The recording as the chain takes it, or a refusal. Doing this twice changes nothing more."""
    recording = in_order(recording, intake.channels)
    if intake.converts(recording.rate_hz, chain):
        holds = intake.signal == "envelope" and recording.rate_hz < chain.rate_hz
        recording = (_held if holds else resample)(recording, chain.rate_hz)
    check_suits(chain, recording)
    return recording


def own_ends(ends: Ints, recording: Recording, chain: Chain, intake: Intake) -> Ints:
    """The ends of windows in the numbering of the recording as it was given."""
    if not intake.converts(recording.rate_hz, chain):
        return ends
    return np.minimum(renumbered(ends, chain.rate_hz, recording.rate_hz), len(recording.emg))
