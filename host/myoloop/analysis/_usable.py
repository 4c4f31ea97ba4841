"""Which samples and channels of a recording can be analysed."""

import numpy as np

from myoloop._arrays import Bools
from myoloop._errors import InputError
from myoloop.recordings import Recording
from myoloop.recordings.internal import SLOWEST_RAW_HZ, mask_of


def check_rate(rate_hz: float, source: str) -> None:
    if not rate_hz >= SLOWEST_RAW_HZ:
        raise InputError(
            f"{source} is sampled at {rate_hz:g} Hz, too slowly to be raw EMG: "
            f"record at {SLOWEST_RAW_HZ:g} Hz or more, or correct --rate"
        )


def check_usable(recording: Recording, least_s: float, job: str, needs_raw: bool = True) -> None:
    if needs_raw:
        check_rate(recording.rate_hz, recording.source)
    if (held_s := received(recording).sum() / recording.rate_hz) < least_s:
        raise InputError(
            f"{recording.source} holds {held_s:.3g} s of signal, which is too short: "
            f"{job} needs {least_s:g} s or more"
        )
    if flat_channels(recording).all():
        raise InputError(f"every channel of {recording.source} is flat: check the electrodes")


def flat_channels(recording: Recording) -> Bools:
    present = received(recording)
    columns = (column[present] for column in recording.emg.T)
    return np.array([not column.size or column.min() == column.max() for column in columns])


def channel_warnings(recording: Recording) -> list[str]:
    """Names the channels that are flat, or copies of another."""
    emg, names = recording.emg, recording.channels
    warnings: list[str] = []
    alike: dict[bytes, int] = {}
    for index, flat in enumerate(flat_channels(recording)):
        first = alike.setdefault(emg[:: max(1, len(emg) // 500), index].tobytes(), index)
        if flat:
            warnings.append(f"{names[index]} is flat, and is skipped: check its electrode")
        elif first != index and np.array_equal(emg[:, first], emg[:, index]):
            warnings.append(f"{names[index]} duplicates {names[first]}: check the wiring")
    return warnings


def received(recording: Recording) -> Bools:
    """False for the samples that only stand in for lost ones."""
    return ~mask_of(recording.gaps, len(recording.emg))
