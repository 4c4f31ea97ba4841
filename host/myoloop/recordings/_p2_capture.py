"""A file of the bytes that Olimex's P2 sketch sent."""

from pathlib import Path

import numpy as np

from myoloop._errors import InputError
from myoloop.recordings._limits import check_values
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._p2 import P2_ADC_BITS, P2_CHANNELS, P2Decoder
from myoloop.recordings._recording import Recording
from myoloop.recordings._timing import missing_rate


def read_p2(path: Path, options: ReadOptions) -> Recording:
    if options.rate_hz is None:
        raise missing_rate(path, "Olimex's P2 sketch runs at 250 Hz, and variants of it at 125.")
    decoder = P2Decoder()
    runs = decoder.feed(path.read_bytes()) + decoder.finish()
    if not runs:
        raise InputError(f"{path} holds no whole P2 packet: capture it again, at the right baud")
    check_values(P2_CHANNELS * (decoder.packets + decoder.lost), path)
    emg = np.empty((decoder.packets + decoder.lost, P2_CHANNELS), np.uint16)
    gaps, at = [], 0
    for lost, counts in runs:
        if lost:
            emg[at : at + lost] = emg[at - 1]
            gaps.append((at, at + lost))
        at += lost + len(counts)
        emg[at - len(counts) : at] = counts
    notes = [f"{decoder.packets} P2 packets; set aside {decoder.skipped_bytes} bytes between them"]
    if decoder.repeated_counters:
        notes.append(f"{decoder.repeated_counters} packets repeat the counter, and were kept")
    warnings = [f"{decoder.lost} lost packet(s) are marked as gaps"] if gaps else []
    return Recording(
        emg,
        options.rate_hz,
        adc_bits=P2_ADC_BITS,
        gaps=tuple(gaps),
        source=str(path),
        notes=tuple(notes),
        warnings=tuple(warnings),
    )
