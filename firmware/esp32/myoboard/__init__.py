"""myoloop on the ESP32. `Recogniser` runs an exported model in a program of your own."""

import sys
from array import array

# Older versions let the garbage collector free a native module's constants.
if sys.implementation.version[:2] < (1, 24):
    raise ImportError("myoloop needs MicroPython 1.24 or later: see `myoloop flash --help`")
try:
    import myoboard._core as _core
except ValueError:
    raise ImportError(  # noqa: B904
        "myoloop's core was not built for this chip or this MicroPython: see `myoloop flash --help`"
    )

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Recogniser:
    """Takes the `BLOB` of a module that `myoloop export` wrote. It drives no output."""

    def __init__(self, blob: bytes, adc_bits: int = 12) -> None:
        self._state = bytearray(_core.RECOGNISER_BYTES)
        self._counts = array("H", [0] * _core.load(self._state, blob))
        self._adc_bits = adc_bits

    def step(self, counts: "Sequence[int]") -> "int | None":
        """Call RATE_HZ times a second. At the end of a window, returns an index into CLASSES."""
        if len(counts) != len(self._counts):
            raise ValueError(f"the model takes {len(self._counts)} counts at a time")
        for channel in range(len(counts)):
            self._counts[channel] = counts[channel]
        return _core.step(self._state, self._counts, self._adc_bits)

    @property
    def confidence(self) -> int:
        """Of the last decision, from 0 to 255."""
        return _core.confidence(self._state)

    @property
    def intent(self) -> "int | None":
        """The class to act on, or None when nothing is to move."""
        return _core.intent(self._state)

    @property
    def locked(self) -> bool:
        return bool(_core.locked(self._state))
