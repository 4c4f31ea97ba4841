"""Compiles a profile's [intent] table. docs/control.md says how the constants were chosen."""

from math import ceil

from myoloop.core.internal import MYO, choices, pack
from myoloop.profiles._table import Table
from myoloop.profiles._target import Target

# In doubts, at the middle caution and for the usual hop.
_CEILING, _CLARITY, _FAINT_CLARITY = 285, 130, 420
_USUAL_HOP_MS = 50
_USUAL_UNCLEAR_MS = 2500


def debouncing(intent: Table) -> dict[str, int]:
    """Version 1's settings."""
    return {
        "min_confidence": round(255 * intent.number("min_confidence", 0, 1, 0.7)),
        "debounce": intent.whole("debounce", 1, MYO["MAX_DEBOUNCE"], 2),
        "patience": intent.whole("patience", 0, MYO["MAX_DEBOUNCE"], 3),
    }


def caution_section(intent: Table, target: Target, kind: str, classifies: bool) -> bytes:
    caution = 2 * intent.number("caution", 0, 1, 0.5)
    unclear_ms, on_loss = _USUAL_UNCLEAR_MS, "stop"
    building_ms = intent.number("hold_ms" if kind == "fns" else "ramp_ms", 0, 2000, 400)
    if kind == "fns":
        limits = MYO["UNCLEAR_MIN_MS"], MYO["UNCLEAR_MAX_MS"]
        unclear_ms = intent.whole("unclear_ms", *limits, unclear_ms)
    else:
        on_loss = intent.text(
            "lost_electrode", choices("ON_LOSS") if classifies else [on_loss], on_loss
        )
    return pack(
        "caution",
        ceiling=round(_CEILING * caution**3 * _USUAL_HOP_MS / target.hop_ms),
        clarity=max(round(_CLARITY / 2 * min(caution, 1)), 1),
        faint_clarity=max(round(_FAINT_CLARITY / 2 * min(caution, 1)), 1),
        pace_step=ceil(255 / max(building_ms / target.hop_ms, 1)),
        on_loss=choices("ON_LOSS")[on_loss],
        unclear_ms=unclear_ms,
    )
