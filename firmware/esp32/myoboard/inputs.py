"""The ADC, the switches, and the buttons behind their shift registers."""

from array import array

from machine import ADC, Pin

from myoboard import _core, pins

ADC_BITS = 12

counts = array("H", [0] * len(pins.CHANNELS))
buttons = 0

_CLASS_BUTTONS = 16
_ALL_BUTTONS = (1 << _CLASS_BUTTONS) - 1
_BITS_A_SECOND = 2000

_readers = [ADC(Pin(number), atten=ADC.ATTN_11DB).read for number in pins.CHANNELS]
_stop = Pin(pins.STOP)
_arm = Pin(pins.ARM)
_data = Pin(pins.BUTTON_DATA, Pin.IN, Pin.PULL_UP)
_load = Pin(pins.BUTTON_LOAD, Pin.OUT, value=1)
_clock = Pin(pins.BUTTON_CLOCK, Pin.OUT, value=0)

_channels = _bits_a_sample = 0
_stop_seen = False
_next_bit = _pressed = _scanned = 0


def start() -> None:
    _arm.init(Pin.IN, Pin.PULL_UP)
    _stop.init(Pin.IN, Pin.PULL_UP)
    _stop.irq(handler=_note_stop, trigger=Pin.IRQ_RISING)


def configure(rate_hz: int, channels: int) -> None:
    global _channels, _bits_a_sample
    _channels = channels
    _bits_a_sample = _BITS_A_SECOND // rate_hz


def _note_stop(_: Pin) -> None:
    global _stop_seen
    _stop_seen = True


def stopped() -> bool:
    """Now, or at any moment since the last sample."""
    return _stop_seen or _stop.value() == 1


def read() -> int:
    """Fill `counts` and `buttons`, and return the SWITCH_* bits."""
    global _stop_seen
    for channel in range(_channels):
        counts[channel] = _readers[channel]()
    _scan_buttons()
    switches = _scanned if _arm.value() else _scanned | _core.SWITCH_ARM
    if _stop_seen:
        _stop_seen = False
    elif not _stop.value():
        switches |= _core.SWITCH_RUN
    return switches


def _scan_buttons() -> None:
    """A few bits with each sample, so that no sample bears a whole scan."""
    global buttons, _next_bit, _pressed, _scanned
    for _ in range(_bits_a_sample):
        if _next_bit == 0:
            _load.value(0)
            _load.value(1)
        if _next_bit < _CLASS_BUTTONS:
            if not _data.value():
                _pressed |= 1 << _next_bit
            _clock.value(1)
            _clock.value(0)
            _next_bit += 1
        else:
            _scanned = 0 if _data.value() else _core.SWITCH_RESTORE
            buttons = _pressed
            if _scanned and buttons == _ALL_BUTTONS:
                _scanned = _core.SWITCH_SIT
                buttons = 0
            _next_bit = _pressed = 0
