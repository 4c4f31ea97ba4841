"""Onsets against the double threshold and NeuroKit2, on real contractions gated onto real rest.

The wavelet method's constants were chosen on other recordings than these. The peers are tuned on
the very signals that are scored.
"""

import itertools
import time
import warnings

import neurokit2
import numpy as np
from threadpoolctl import threadpool_limits

from myoloop.analysis import find_onsets
from myoloop.analysis.onsets._double_threshold import double_threshold, without_brief_states
from myoloop.analysis.onsets._onsets import _prepare
from myoloop.recordings import read_recording
from myoloop.recordings._runs import run_rows
from support import DATA, bursts, gestures

SNRS_DB = (6, 10, 14, 20)
REST_S = (0, bursts.OPENING_REST_S)
FOUND_WITHIN_MS = 250


def cases():
    for seed, person in enumerate(gestures.people("forearm6")[5:10]):
        recording = gestures.recordings(person)[0]
        for index, snr_db in enumerate(SNRS_DB * 2):
            yield bursts.gated(recording, (seed + index) % 6, snr_db, 200 + 10 * seed + index)


def ours(recordings, **settings):
    return [bursts.as_mask(find_onsets(r, **settings).intervals, len(r.emg)) for r in recordings]


def double_thresholds(recordings):
    prepared = []
    for recording in recordings:
        index = np.arange(len(recording.emg))
        prepared.append(_prepare(recording, 0, index >= 0, index < REST_S[1] * bursts.RATE_HZ)[:2])
    counts = [(1, 5), (2, 5), (2, 10), (4, 10), (4, 20), (7, 20), (8, 40), (14, 40)]
    for level, (needed, window) in itertools.product((2, 3, 4, 6), counts):
        states = [double_threshold(*signals, level, needed, window, 15)[0] for signals in prepared]
        yield f"{level} × rest, {needed} of {window}", [np.repeat(state, 2) for state in states]


def neurokit_thresholds(amplitudes):
    for spread in (0.4, 0.6, 0.8, 1, 1.2, 1.5):
        masks = [without_brief_states(a > spread * a.std(), 50) for a in amplitudes]
        yield f"{spread} SD", masks


def misjudged(masks, truths):
    return np.array([np.mean(m != t[: len(m)]) for m, t in zip(masks, truths, strict=True)])


def report(name, masks, truths):
    errors_ms = []
    for mask, truth in zip(masks, truths, strict=True):
        starts = np.r_[run_rows(mask)[:, 0], -(10**6)]
        errors_ms += [np.abs(starts - start).min() for start in run_rows(truth)[:, 0]]
    shares = 100 * misjudged(masks, truths)
    by_snr = "".join(f"{s:7.1f}" for s in shares.reshape(-1, len(SNRS_DB)).mean(axis=0))
    missed = np.mean(np.array(errors_ms) > FOUND_WITHIN_MS)
    count = sum(len(run_rows(mask)) for mask in masks)
    print(
        f"{name:46}{shares.mean():6.2f}{by_snr}{np.median(errors_ms):7.0f}{missed:8.1%}{count:7}",
        flush=True,
    )


def report_best(name, tunings, truths):
    tuning, masks = min(tunings, key=lambda pair: misjudged(pair[1], truths).mean())
    report(f"{name} ({tuning})", masks, truths)


def timed(job):
    began = time.process_time()
    return job(), time.process_time() - began


def main():
    warnings.simplefilter("ignore")
    recordings, truths = zip(*cases(), strict=True)
    print(f"NeuroKit2 {neurokit2.__version__}; {sum(len(run_rows(t)) for t in truths)} bursts")
    heading = "".join(f"{snr:4} dB" for snr in SNRS_DB)
    print(f"{'% of time misjudged':46}   all{heading}  onset  missed  found")
    report("wavelet, rest found", ours(recordings), truths)
    report("wavelet, rest given", ours(recordings, rest_s=REST_S), truths)
    report("double threshold", ours(recordings, rest_s=REST_S, method="double-threshold"), truths)
    report_best("double threshold, best", double_thresholds(recordings), truths)

    print("\nNeuroKit2 is slow, so it gets one signal at each level, each another person's")
    recordings, truths = recordings[:28:9], truths[:28:9]
    masks, ours_s = timed(lambda: ours(recordings))
    report("wavelet, rest found", masks, truths)
    frames, theirs_s = timed(lambda: [neurokit2.emg_process(r.emg[:, 0])[0] for r in recordings])
    report("NeuroKit2 emg_process", [f["EMG_Activity"].to_numpy() > 0 for f in frames], truths)
    amplitudes = [frame["EMG_Amplitude"].to_numpy() for frame in frames]
    report_best("its amplitude, best threshold", neurokit_thresholds(amplitudes), truths)
    print(f"\nSeconds: {ours_s:.3f} against emg_process's {theirs_s:.2f}: {theirs_s / ours_s:.0f}×")
    biceps = read_recording(DATA / "fatigue" / "biceps_bursts.npz")
    print(f"biceps_bursts: {len(find_onsets(biceps).intervals)} bursts")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
