"""From what the user wrote after --port to a connected board."""

from myoloop._errors import BoardError
from myoloop.core.internal import MYO
from myoloop.device.link import (
    FIRMWARES,
    Board,
    Heard,
    SerialTransport,
    Transport,
    find_port,
    identify,
)
from myoloop.device.simulators import SIMULATORS, open_simulator


def open_serial(port: str | None, baud: int | None) -> tuple[SerialTransport, Heard]:
    """The port at the right baud, and what is running on it. Nothing has been written to it."""
    transport = SerialTransport(port or find_port(), baud or MYO["BAUD"])
    try:
        return transport, identify(transport, search=baud is None)
    except BaseException:
        transport.close()
        raise


def connect(port: str | None = None, *, baud: int | None = None) -> Board:
    """Open a serial device, a pyserial URL or a simulator; with no port, the one board attached.

    The baud rate is found by listening. A simulator starts blank, worn by a synthetic person.
    """
    transport: Transport
    if port in SIMULATORS:
        transport, heard = open_simulator(port), Heard("myoloop", b"")
    else:
        transport, heard = open_serial(port, baud)
    try:
        if heard.firmware != "myoloop":
            raise BoardError(
                f"{transport.name} runs {FIRMWARES[heard.firmware or '']}, which will do for "
                "`record`, `doctor` and `stream`: for anything else, run `myoloop flash`"
            )
        return Board(transport, heard.data)
    except BaseException:
        transport.close()
        raise
