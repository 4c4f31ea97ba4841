import math
from pathlib import Path
from typing import Any

import click

from myoloop.cli._options import (
    PATH,
    POSITIVE,
    mains_option,
    model_option,
    source_options,
)
from myoloop.cli._overwriting import (
    a_picture,
    writes,
)


@click.command("monitor")
@click.argument("file", type=PATH, required=False)
@source_options
@model_option("For a simulator, a sketch or a file.")
@mains_option("Hz. [default: training finds it from the hum]", None)
@click.option("--seconds", type=POSITIVE, help="Close the window after this long.")
@writes(a_picture, "--screenshot", help="Save the window as a .png when it closes.")
def command(
    file: Path | None,
    port: str | None,
    model_file: Path | None,
    mains_hz: float | None,
    seconds: float | None,
    screenshot: Path | None,
    **settings: Any,
) -> None:
    """Watch live signals, and go from recording to a working hand.

    Give a FILE to replay it.

    \b
    Example:
      myoloop monitor --port sim --seconds 2 --screenshot monitor.png
    """
    from myoloop import InputError
    from myoloop.device.live import open_source
    from myoloop.device.simulators import SIMULATORS
    from myoloop.gui import run_monitor
    from myoloop.training import load_model

    if file and (port or not file.exists()):
        raise InputError("give a FILE that exists, or --port, but not both")
    model = load_model(model_file) if model_file else None
    with open_source(
        str(file) if file else port,
        ("raw", "status"),
        model=model if port in SIMULATORS else None,
        real_time=True,
        patience_s=math.inf,
        **settings,
    ) as source:
        run_monitor(source, model, mains_hz=mains_hz, seconds=seconds, screenshot=screenshot)
