"""Stands in for `machine`: as much of it as the application uses, wired as myoboard.pins says."""

import bench

PWRON_RESET, WDT_RESET = 1, 3

_SERVO_PERIOD_US = 20_000

_shift_register = 0
uart_bauds = {}


def freq(hz: int) -> None:
    assert hz in (80_000_000, 160_000_000, 240_000_000)


def reset() -> None:
    bench.reset(0)


def reset_cause() -> int:
    return WDT_RESET if bench.bitten else PWRON_RESET


class WDT:
    def __init__(self, *, timeout: int) -> None:
        self._timeout_us = 1000 * timeout
        self.feed()

    def feed(self) -> None:
        bench.bite_us = bench.now_us + self._timeout_us


class Pin:
    IN, OUT, PULL_UP, IRQ_RISING = 1, 3, 2, 1

    def __init__(self, number: int, mode: int = 0, pull: int = 0, *, value: int = 0) -> None:
        from myoboard import pins

        self._pins, self.number, self._level = pins, number, 0
        self.init(mode, pull, value=value)

    def init(self, mode: int, pull: int = 0, *, value: int = 0) -> None:
        self._mode, self._pull = mode, pull
        if mode == Pin.OUT:
            if self.number >= 34:
                raise ValueError("pin can only be input")
            self.value(value)

    def irq(self, *, handler: "object", trigger: int) -> None:
        assert (self.number, trigger) == (self._pins.STOP, Pin.IRQ_RISING)
        bench.on_stop = lambda: handler(self)

    def value(self, level: "int | None" = None) -> "int | None":
        if level is None:
            return 0 if self._pull != Pin.PULL_UP or self._grounded() else 1
        if self._mode == Pin.OUT and self._level != bool(level):
            self._level = 1 if level else 0
            self._changed()
        return None

    def _grounded(self) -> int:
        if self.number == self._pins.BUTTON_DATA:
            return _shift_register & 1 or bench.sit
        if self.number == self._pins.ARM:
            return bench.arm
        return self.number == self._pins.STOP and not bench.stop

    def _changed(self) -> None:
        global _shift_register
        if self.number == self._pins.BUTTON_LOAD:
            _shift_register = bench.buttons & 0xFFFF
        elif self.number != self._pins.BUTTON_CLOCK:
            bench.tell("level", self.number, self._level)
        elif self._level:
            _shift_register = _shift_register >> 1 | bench.restore << 15


class ADC:
    ATTN_11DB = 3

    def __init__(self, pin: Pin, *, atten: int) -> None:
        from myoboard import pins

        assert 32 <= pin.number <= 39
        self._channel = pins.CHANNELS.index(pin.number)

    def read(self) -> int:
        return bench.convert(self._channel)


class PWM:
    """As on the chip, a duty takes effect as a period ends, and the next change waits for that."""

    def __init__(self, pin: Pin, *, freq: int, duty_u16: int) -> None:
        assert freq * _SERVO_PERIOD_US == 1_000_000
        self._number, self._settles_us = pin.number, 0
        self.duty_u16(duty_u16)

    def duty_u16(self, duty: int) -> None:
        self.duty_ns(duty * 1000 * _SERVO_PERIOD_US // 65535)

    def duty_ns(self, width_ns: int) -> None:
        if bench.now_us < self._settles_us:
            bench.pass_time(self._settles_us - bench.now_us)
        self._settles_us = (bench.now_us // _SERVO_PERIOD_US + 1) * _SERVO_PERIOD_US
        bench.tell("servo", self._number, width_ns // 1000)


class UART:
    def __init__(
        self, number: int, *, baudrate: int, tx: "Pin | None" = None, rx: "Pin | None" = None
    ) -> None:
        uart_bauds[number] = baudrate

    def write(self, data: bytearray) -> None:
        for index in range(len(data)):
            bench.tell("robot", data[index], 0)
