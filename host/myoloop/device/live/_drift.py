"""A live source through a drift monitor."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from myoloop._errors import BoardError
from myoloop.device.link import Gap, Notice, Samples
from myoloop.device.live._source import Source

if TYPE_CHECKING:
    from myoloop.analysis import Alarm, DriftMonitor


def watch_drift(
    source: Source,
    monitor: "DriftMonitor",
    seconds: float | None,
    on_alarm: Callable[["Alarm"], None],
    on_notice: Callable[[str], None],
) -> tuple[list["Alarm"], BoardError | None]:
    """The alarms until the time is up, Ctrl-C or the loss of the source, and that loss if so."""
    alarms: list[Alarm] = []
    try:
        with suppress(KeyboardInterrupt):
            for event in source.events(seconds):
                if isinstance(event, Samples):
                    for alarm in monitor.feed(event.values):
                        alarms.append(alarm)
                        on_alarm(alarm)
                elif isinstance(event, Gap):
                    nothing = np.broadcast_to(0.0, (event.count, len(source.channels)))
                    monitor.feed(nothing, lost=True)
                elif isinstance(event, Notice):
                    on_notice(event.text)
    except BoardError as error:
        return alarms, error
    return alarms, None
