"""How a model would be to wear: what it does unasked, and how well and how soon it obeys."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Ints
from myoloop.recordings import Recording
from myoloop.training._model import Model, gestures_of

_UNDER_WAY_S = 1.0


@dataclass(frozen=True)
class ControlScore:
    """An action begins whenever the intent becomes a gesture."""

    wrong_actions_a_minute: float
    """Those that are not the labelled gesture, nor, between labels, the one before or after."""
    obeyed: float | None
    """Of windows a second or more into a gesture, the share with its intent. None if none is."""
    delay_ms: float | None
    """The median from a gesture's label to its intent. None if half or more are missed."""


def score_control(model: Model, runs: Sequence[tuple[Recording, Ints, Ints]]) -> ControlScore:
    """From each labelled recording, with its windows' ends and intents."""
    gestures = {name: model.classes.index(name) for name in gestures_of(model)}
    wrong, obeyed, delays_ms = 0, list[bool](), []
    for recording, ends, intents in runs:
        unasked = np.isin(intents, [*gestures.values()]) & (intents != np.r_[-1, intents[:-1]])
        stretches = recording.stretches()
        stops = [0, *(stretch.stop for stretch in stretches)]
        starts = [*(stretch.start for stretch in stretches[1:]), len(recording.emg)]
        for (start, stop, label), before, after in zip(stretches, stops, starts, strict=False):
            if (gesture := gestures.get(recording.classes[label])) is None:
                continue
            edges = [before, start, start + _UNDER_WAY_S * recording.rate_hz - 1, stop, after]
            early, first, under_way, last, late = np.searchsorted(ends, edges, "right")
            unasked[early:late] &= intents[early:late] != gesture
            obeyed += (intents[under_way:last] == gesture).tolist()
            hits = ends[first:last][intents[first:last] == gesture]
            delays_ms.append(1000 * (hits[0] - start) / recording.rate_hz if len(hits) else np.inf)
        wrong += int(unasked.sum())
    delay_ms = float(np.median(delays_ms)) if delays_ms else np.inf
    return ControlScore(
        60 * wrong / sum(recording.duration_s for recording, _, _ in runs),
        float(np.mean(obeyed)) if obeyed else None,
        delay_ms if np.isfinite(delay_ms) else None,
    )
