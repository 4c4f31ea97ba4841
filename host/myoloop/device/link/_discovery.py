"""Finding the baud rate and what a board runs, by listening alone."""

import re
from typing import NamedTuple

from myoloop._errors import BoardError
from myoloop.core.internal import FrameDecoder
from myoloop.device.link._link import BAUDS, BOOT_S, MESSAGES
from myoloop.device.link._text_lines import usual_names
from myoloop.device.link._transport import SerialTransport
from myoloop.recordings.internal import P2Decoder

FIRMWARES = {
    "myoloop": "myoloop's firmware",
    "p2": "Olimex's P2 sketch",
    "text": "a sketch that prints numbers",
}

_USUAL = (*BAUDS, 57600, 9600)
_RARE = (230400, 500000, 38400, 19200, 1000000, 921600, 460800, 2000000)
# An idle board announces itself once a second.
_DWELL_S = 1.2
# At the wrong baud a sketch gives a flood of rubbish, which need not be heard out.
_FLOOD_BYTES, _FLOOD_S = 200, 0.3
_KEPT_BYTES = 1 << 16
_FEWEST_PACKETS = 4


class Heard(NamedTuple):
    firmware: str | None
    """A key of `FIRMWARES`, or None if the bytes make no sense."""
    data: bytes


def identify(transport: SerialTransport, *, search: bool) -> Heard:
    """Leave the port at the baud that the board uses, trying others if `search` is set.

    Nothing is written: a Mega stays in its bootloader if it is spoken to, and another sketch
    could take a byte for a command.
    """
    first = transport.baud
    attempts = [_listen(transport, BOOT_S)]

    def found_at(bauds: tuple[int, ...], seconds: float = _DWELL_S) -> bool:
        for baud in bauds:
            if attempts[-1].firmware:
                break
            if transport.set_baud(baud):
                attempts.append(_listen(transport, seconds))
        return bool(attempts[-1].firmware)

    def silent() -> bool:
        return not any(attempt.data for attempt in attempts)

    if first is not None:
        if search:
            found_at(_USUAL[1:])
        if silent() and transport.reset_board():
            found_at((first,), BOOT_S)
            found_at(_USUAL[1:] if search and not silent() else ())
        if search and not silent():
            # An ESP32's boot messages come first, and at another baud than its application's.
            found_at((*BAUDS, *_RARE))
    if attempts[-1].firmware:
        return attempts[-1]
    raise BoardError(f"{transport.name} {_complaint(attempts, search or first is None)}")


def _listen(transport: SerialTransport, seconds: float) -> Heard:
    frames, packets = FrameDecoder(), P2Decoder()
    data, started_s, spoke_s = b"", transport.now(), None
    while (waited_s := transport.now() - started_s) < (BOOT_S if _is_text(data) else seconds):
        if not (more := transport.read(0.05)):
            continue
        data = (data + more)[-_KEPT_BYTES:]
        spoke_s = waited_s if spoke_s is None else spoke_s
        packets.feed(more)
        if any(kind in MESSAGES.values() for kind, _, _ in frames.feed(more)):
            return Heard("myoloop", data)
        if packets.packets >= _FEWEST_PACKETS:
            return Heard("p2", data)
        if usual_names(data):
            return Heard("text", data)
        flooded = len(data) > _FLOOD_BYTES and waited_s - spoke_s > _FLOOD_S
        if flooded and seconds < BOOT_S and not _is_text(data):
            break
    return Heard(None, data)


def _is_text(data: bytes) -> bool:
    return len(re.findall(rb"[ -~\r\n\t]", data[-400:])) > 0.95 * max(len(data[-400:]), 4)


def _complaint(attempts: list[Heard], searched: bool) -> str:
    for attempt in attempts:
        if _is_text(attempt.data) and (lines := re.findall(rb"[!-~][ -~]*", attempt.data)):
            line = max(lines[-3:], key=len)[:60].decode()
            return f"prints {line!r}, not a stream of samples: run `myoloop flash`"
    if any(attempt.data for attempt in attempts):
        if not searched:
            return "sends bytes that make no sense at that baud rate: leave --baud out to search"
        return "sends neither myoloop's frames, P2 nor text: give --baud, or run `myoloop flash`"
    return (
        "is silent: check that it is the right port and press the board's reset button, "
        "or run `myoloop flash`"
    )
