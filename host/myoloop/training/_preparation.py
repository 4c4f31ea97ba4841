"""What is done to people's own recordings before a model is fitted to them, or scored on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from myoloop._errors import InputError
from myoloop._repeats import once_each
from myoloop.core import Chain
from myoloop.core.internal import MYO
from myoloop.recordings import Recording
from myoloop.recordings.internal import match_channels
from myoloop.training._bursts import with_bursts_labelled
from myoloop.training._copies import without_copies
from myoloop.training._intake import (
    SLOWEST_ENVELOPE_HZ,
    Intake,
    conformed,
    in_order,
)
from myoloop.training._levels import choose_signal, joined, slow_timing
from myoloop.training._model import Model, rest_of
from myoloop.training._scaling import Scaling


@dataclass(frozen=True, eq=False)
class Survey:
    """The recordings with their channels in one order and no copies, and what they hold."""

    recordings: list[Recording]
    intake: Intake
    warnings: tuple[str, ...]

    @property
    def of_levels(self) -> bool:
        return self.intake.signal != "raw"

    @property
    def to_check(self) -> list[Recording]:
        """A file of a steady level would pass for a fault, if it were judged alone."""
        return [joined(self.recordings)] if self.of_levels else self.recordings

    def bare_chain(self, window_ms: float, hop_ms: float) -> Chain:
        """The rate, the channels and the timing that these recordings call for."""
        first, least_hz = self.recordings[0], MYO["MIN_RATE_HZ"]
        rate_hz = round(first.rate_hz)
        captured_hz = min(first.rate_hz, self.intake.resampled_from_hz or first.rate_hz)
        if self.intake.signal == "envelope" and SLOWEST_ENVELOPE_HZ <= captured_hz < least_hz:
            rate_hz = max(rate_hz, least_hz)
            window_ms, hop_ms = slow_timing(captured_hz, window_ms, hop_ms)
        sampled = f"in {first.source} the sampling rate is {first.rate_hz:g} Hz"
        if rate_hz < least_hz:
            raise InputError(
                f"{sampled}, but raw EMG needs {least_hz}, and an envelope "
                f"{SLOWEST_ENVELOPE_HZ:g}: record faster, or give --signal envelope if it is one"
            )
        if rate_hz > MYO["MAX_RATE_HZ"]:
            raise InputError(
                f"{sampled}, and a model takes up to {MYO['MAX_RATE_HZ']}: add --resample "
                f"{MYO['BOARD_RATE_HZ']}, which also suits a board"
            )
        return Chain(
            rate_hz=rate_hz,
            inputs=first.emg.shape[1],
            window_ms=window_ms,
            hop_ms=hop_ms,
            of_levels=self.of_levels,
        )


def survey(
    recordings: Sequence[Recording], leave_out: Sequence[int], signal: str | None, bursts: bool
) -> Survey:
    first = recordings[0]
    warnings = channel_warnings(recordings, first.channels)
    distinct, copies = without_copies([in_order(each, first.channels) for each in recordings])
    kind, remarks = choose_signal(joined(distinct), leave_out, signal)
    originals_hz = [each.resampled_from_hz for each in recordings if each.resampled_from_hz]
    intake = Intake(kind, first.channels, min(originals_hz, default=None), bursts)
    return Survey(distinct, intake, warnings + copies + remarks)


def channel_warnings(recordings: Sequence[Recording], names: tuple[str, ...]) -> tuple[str, ...]:
    remarks = ((Path(r.source).name, match_channels(r.channels, names)[1]) for r in recordings)
    return tuple(f"{files}: {remark}" for files, remark in once_each(remarks) if remark)


def as_in_training(
    model: Model, recordings: Sequence[Recording], bursts: bool, scaling: Scaling | None = None
) -> tuple[list[Recording], tuple[str, ...]]:
    """Labelled recordings treated as the model's own were, and what to tell the user of that."""
    warnings = channel_warnings(recordings, model.intake.channels)
    taken = [conformed(each, model.chain, model.intake) for each in recordings]
    if not (bursts and model.intake.finds_bursts and (rest := rest_of(model))):
        return taken, warnings
    taken, found = with_bursts_labelled(taken, model.chain, scaling or model.scaling, rest)
    return taken, warnings + found
