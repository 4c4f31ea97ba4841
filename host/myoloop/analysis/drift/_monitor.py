"""Watches a stream, raises an alarm when it stops being like its baseline, and refits ICA."""

import copy
import math
from collections import deque
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from myoloop._arrays import Floats, Numbers
from myoloop._errors import InputError
from myoloop.analysis._usable import check_rate
from myoloop.analysis.drift._baseline import Baseline
from myoloop.analysis.drift._bottleneck import BOTTLENECKS
from myoloop.analysis.drift._features import (
    HOP_S,
    WINDOW_HOPS,
    Hop,
    HopStream,
    chance_spread,
    windows_of,
)
from myoloop.analysis.ica.internal import ICA, FastICA, fit_quietly

LEAST_BASELINE_S = 6.0
DEFAULT_BASELINE_S = 20.0
_HOPS_OVER = 3
_SETTLING_HOPS = 4
_FIRST_REFIT_S = 3.0
_CHUNK_SAMPLES = 1 << 14


class Alarm(NamedTuple):
    time_s: float
    """When it could first be raised: all that it rests on had arrived."""
    cause: Literal["mixing", "spectrum"]
    channel: int | None
    """For a change of spectrum, the channel that changed most, counted from 0."""
    error: float
    """As a multiple of the threshold."""


@dataclass(frozen=True, eq=False)
class Epoch:
    """From the start or from an alarm, until the next alarm."""

    start_s: float
    ica: ICA | None
    """Fitted on its opening. None with one channel, or before there is enough to fit."""


class DriftMonitor:
    """Feed it samples × channels as they come. How they are divided makes no difference.

    It learns from the first `baseline_s`, and again after each alarm; meanwhile it raises none.
    `bottleneck` is ``svd`` or ``network``. `margin` multiplies the learnt thresholds.

    >>> noise = np.random.default_rng(0).laplace(size=(16000, 2))
    >>> monitor = DriftMonitor(1000, 2, baseline_s=8)
    >>> monitor.feed(noise[:12000])
    []
    >>> [alarm.cause for alarm in monitor.feed(noise[12000:] @ [[1, 0.8], [0, 1]])]
    ['mixing']
    """

    def __init__(
        self,
        rate_hz: float,
        channels: int,
        *,
        baseline_s: float = DEFAULT_BASELINE_S,
        wavelet: str = "db4",
        bottleneck: str = "svd",
        margin: float = 1.0,
    ) -> None:
        check_rate(rate_hz, "the signal")
        if not LEAST_BASELINE_S <= baseline_s < math.inf:
            raise InputError(f"the baseline must last {LEAST_BASELINE_S:g} s or more")
        if bottleneck not in BOTTLENECKS:
            raise InputError(f"there is no bottleneck '{bottleneck}': choose svd or network")
        if not 0 < margin < math.inf:
            raise InputError("the margin must be above 0")
        self.rate_hz, self.baseline_s = rate_hz, baseline_s
        self.epochs = [Epoch(0.0, None)]
        self.latest: tuple[float, float, float] = (0.0, math.nan, math.nan)
        """The time, and the spectrum's and the mixing's error over their thresholds, or NaN."""
        self.warnings: list[str] = []
        self._channels, self._margin, self._learn = channels, margin, BOTTLENECKS[bottleneck]
        self._stream = HopStream(rate_hz, channels, wavelet)
        self._baseline_hops = round(baseline_s / HOP_S)
        self._baseline: Baseline | None = None
        self._lesson: list[Hop] = []
        self._recent: deque[Floats] = deque(maxlen=WINDOW_HOPS)
        self._over, self._settling = 0, _SETTLING_HOPS
        self._fed, self._judged = 0, False
        self._trace: list[tuple[float, float, float]] | None = None

    @property
    def learning(self) -> bool:
        return self._baseline is None

    @property
    def fed_s(self) -> float:
        return self._fed / self.rate_hz

    @property
    def blind_spots(self) -> list[str]:
        """Why having no alarm so far does not mean that all is steady."""
        if self._judged:
            return []
        if self.learning:
            return ["the signal ended before a baseline was learnt, so none of it was judged"]
        return ["nothing after the baseline was active enough to be judged"]

    def feed(self, samples: Numbers, *, lost: bool = False) -> list[Alarm]:
        """The alarms that these samples raise. `lost` marks them as only keeping time."""
        if samples.ndim != 2 or samples.shape[1] != self._channels:
            raise InputError(f"give samples × {self._channels} channels, not {samples.shape}")
        if not (lost or np.isfinite(samples).all()):
            raise InputError("the samples hold NaN or infinity: feed those as lost")
        alarms, self._fed = [], self._fed + len(samples)
        for start in range(0, len(samples), _CHUNK_SAMPLES):
            for hop in self._stream.push(samples[start : start + _CHUNK_SAMPLES], lost):
                self.latest = hop.end_s, math.nan, math.nan
                if alarm := self._take(hop):
                    alarms.append(alarm)
                if self._trace is not None:
                    self._trace.append(self.latest)
        return alarms

    def _take(self, hop: Hop) -> Alarm | None:
        # The notches ring at the start, and again after a gap.
        self._settling = self._settling - 1 if hop.whole else _SETTLING_HOPS
        if self._settling >= 0:
            return None
        self._recent.append(hop.sums)
        if self._baseline is None:
            self._study(hop)
            return None
        errors = self._baseline.errors(windows_of(np.array(self._recent)))[0] / self._margin
        self.latest = hop.end_s, float(np.fmax.reduce(errors[:-1])), float(errors[-1])
        self._judged |= bool(np.isfinite(errors).any())
        self._over = self._over + 1 if (errors > 1).any() else 0
        if self._over < _HOPS_OVER:
            return None
        self._baseline, self._over = None, 0
        self.epochs.append(Epoch(hop.end_s, None))
        if (worst := int(np.nanargmax(errors))) == self._channels:
            return Alarm(hop.end_s, "mixing", None, float(errors[worst]))
        return Alarm(hop.end_s, "spectrum", worst, float(errors[worst]))

    def _study(self, hop: Hop) -> None:
        self._lesson.append(hop)
        if len(self._lesson) == round(_FIRST_REFIT_S / HOP_S):
            self._refit()
        if len(self._lesson) < self._baseline_hops:
            return
        self._refit(final=True)
        sums = np.array([hop.sums for hop in self._lesson])
        chance = chance_spread(self._stream.bank)
        self._baseline, self._lesson = Baseline.learn(windows_of(sums), self._learn, chance), []
        if self._baseline is None:
            self.warnings.append(
                f"the signal up to {hop.end_s:.0f} s is too flat or too fitful to be a baseline, "
                "so learning began again"
            )

    def _refit(self, final: bool = False) -> None:
        if self._channels < 2:
            return
        earlier = [epoch.ica for epoch in self.epochs if epoch.ica]
        follow = any(epoch.ica for epoch in self.epochs[:-1])
        ica = copy.copy(earlier[-1]) if follow else FastICA(random_state=0)
        start_s = self.epochs[-1].start_s
        try:
            doubts = fit_quietly(
                ica, np.vstack([hop.signal for hop in self._lesson]), follow=follow
            )
        except InputError as error:
            doubts = [error]
        else:
            self.epochs[-1] = Epoch(start_s, ica)
        if final:
            self.warnings += [f"ICA from {start_s:.1f} s: {doubt}" for doubt in doubts]
