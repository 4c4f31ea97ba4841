"""From what the user wrote after --port to a live source."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from myoloop._errors import InputError
from myoloop.device import connect, deploy
from myoloop.device.internal import open_serial
from myoloop.device.link import Board, check_kinds, follow_port
from myoloop.device.live._board_source import BoardSource
from myoloop.device.live._file_source import FileSource
from myoloop.device.live._host_chain import HostChain
from myoloop.device.live._lsl import PREFIX, LslSource
from myoloop.device.live._settings import Settings
from myoloop.device.live._sketch_sources import P2Source, TextSource
from myoloop.device.live._source import Source
from myoloop.device.simulators import SIMULATORS, Simulator, open_simulator
from myoloop.recordings import Recording
from myoloop.training import Model


def open_source(
    port: str | Recording | Simulator | None = None,
    kinds: str | Sequence[str] = "raw",
    *,
    model: Model | None = None,
    baud: int | None = None,
    rate_hz: float | None = None,
    channels: int | None = None,
    adc_bits: int | None = None,
    mains_hz: float = 50.0,
    real_time: bool = False,
    patience_s: float = 30.0,
) -> Source:
    """Open a board or a sketch on a serial port, a simulator, ``lsl:NAME``, or a file to replay.

    `kinds` are those of `Board.stream`; only a myoloop board gives ``status``. A simulator is
    given the `model`. With any other source it runs on the host, and with none a board uses its
    own. Failing all that, ``filtered`` and ``envelope`` use the default filters for `mains_hz`.

    A myoloop board samples at `rate_hz` until the source is closed, and other sources are taken
    to. `channels` keeps the first so many. `real_time` holds a simulator or a file back to the
    wall clock. A source that goes away is awaited for `patience_s`.

    >>> with open_source("sim", channels=2) as source:
    ...     sum(len(samples.values) for samples in source.events(seconds=0.5))
    500
    """
    kinds = (kinds,) if isinstance(kinds, str) else tuple(kinds)
    check_kinds(kinds)
    if model and "decisions" in kinds:
        model.require_classifier()
    settings = Settings(rate_hz, channels, adc_bits)
    with ExitStack() as on_failure:
        source: Source
        if isinstance(port, Simulator) or port in SIMULATORS:
            simulator = port if isinstance(port, Simulator) else open_simulator(str(port))
            on_failure.callback(simulator.close)
            board = Board(simulator)
            if model:
                deploy(board, model)
            simulator.real_time, model = real_time, None
            source = BoardSource(board, lambda: Board(simulator), settings)
        elif isinstance(port, Recording):
            source = FileSource(settings.apply(port), real_time)
        elif port and port.startswith(PREFIX):
            source = LslSource(port.removeprefix(PREFIX), settings)
        elif port and (Path(port).is_file() or Path(port).is_dir()):
            source = FileSource(settings.read(port), real_time)
        else:
            source = _open_serial(port, baud, settings, model, on_failure)
        on_failure.callback(source.close)
        source.kinds, source.patience_s = kinds, patience_s
        _start(source, model, mains_hz)
        on_failure.pop_all()
    return source


def _open_serial(
    port: str | None, baud: int | None, settings: Settings, model: Model | None, cleanup: ExitStack
) -> Source:
    transport, heard = open_serial(port, baud)
    cleanup.callback(transport.close)
    find, baud = follow_port(transport.name), transport.baud
    if heard.firmware != "myoloop":
        return (P2Source if heard.firmware == "p2" else TextSource)(
            transport, heard, find, settings
        )
    if model:
        rate_hz = settings.rate_hz or model.chain.rate_hz
        settings = Settings(rate_hz, settings.channels or model.chain.inputs, settings.adc_bits)
    return BoardSource(Board(transport, heard.data), lambda: connect(find(), baud=baud), settings)


def _start(source: Source, model: Model | None, mains_hz: float) -> None:
    """Decide whether the board or the host computes what is asked for, and set it going."""
    kinds = source.kinds
    computed = set(kinds) - {"raw", "status"}
    on_board = isinstance(source, BoardSource) and computed and not model and source.adopt_model()
    if computed and not on_board:
        _compute_on_host(source, model, mains_hz)
        kinds = ("raw", "status") if "status" in kinds else ("raw",)
    for kind, names in (("decisions", source.classes), ("features", source.feature_names)):
        if kind in computed and not names:
            raise InputError(
                f"{source.name} has no model to give {kind}: deploy one, or give --model"
            )
    if isinstance(source, BoardSource):
        source.start(kinds)


def _compute_on_host(source: Source, model: Model | None, mains_hz: float) -> None:
    host = HostChain(source, source.kinds, model, mains_hz)
    source._compute = host.process
    source.classes = model.classes if model else ()
    source.feature_names = tuple(host.chain.feature_names)
    source.used_channels = host.used_channels
