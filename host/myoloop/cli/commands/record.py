import signal
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from threading import Event, current_thread, main_thread
from typing import TYPE_CHECKING, Any

import click

from myoloop import InputError
from myoloop.cli._options import (
    POSITIVE,
    json_option,
    output_option,
    seed_option,
    source_options,
    wait_option,
)
from myoloop.cli._output import json_fields, print_json, progress, warn
from myoloop.cli._overwriting import (
    a_recording,
    overwrite_asked,
)
from myoloop.cli._recording_display import Display, enter_pressed, watched

if TYPE_CHECKING:
    from myoloop.device.live import Recorded, Recorder, Routine

_OFFER = (
    "For a hand that keeps still in daily life, add --ignore (half a minute of moving as you like) "
    "and --lock (a gesture that locks it)."
)


@click.command("record")
@output_option(a_recording, "The .edf file to write.")
@source_options
@click.option("--seconds", type=POSITIVE, help="Stop after this long. [default: at Ctrl-C]")
@click.option("--gestures", help="Prompt for these and label them, such as close,open.")
@click.option(
    "--ignore",
    "ignore_s",
    type=POSITIVE,
    is_flag=False,
    flag_value=30.0,
    metavar="[SECONDS]",
    help="End with 30 s of moving as you like, which the model learns to ignore.",
)
@click.option("--lock", is_flag=True, help="Add a gesture of your choice that locks the outputs.")
@click.option("--repetitions", type=click.IntRange(1, 1000), default=3, help="Of each gesture.")
@click.option("--hold-s", type=POSITIVE, default=3.0, help="Seconds of each gesture.")
@click.option("--rest-s", type=POSITIVE, default=3.0, help="Seconds between gestures.")
@click.option("--reaction-s", default=0.6, help="Seconds left unlabelled after a prompt.")
@seed_option("Repeat an order of prompts.", default=None)
@click.option(
    "--front-end",
    type=click.Choice(["stock", "widened", "other"]),
    help="The Olimex shield's filter. [default: stock on a Mega]",
)
@click.option("--microvolts", type=POSITIVE, help="For each count. [default: the factory gain]")
@click.option("--range", "value_range", type=(float, float), help="Of values that are not counts.")
@wait_option
@json_option
def command(
    output: Path,
    seconds: float | None,
    gestures: str | None,
    ignore_s: float | None,
    lock: bool,
    repetitions: int,
    hold_s: float,
    rest_s: float,
    reaction_s: float,
    seed: int | None,
    front_end: str | None,
    microvolts: float | None,
    value_range: tuple[float, float] | None,
    as_json: bool,
    **where: Any,
) -> None:
    """Record to EDF+, freely or with prompts for gestures.

    Enter redoes the last repetition. Ctrl-C stops, and keeps all that was recorded.

    \b
    Example:
      myoloop record --port sim --gestures close,open -o session.edf
    """
    from myoloop.device.live import Recorder, Routine, open_source
    from myoloop.device.live.internal import check_destination
    from myoloop.recordings.internal import IGNORE, LOCK

    check_destination(output, overwrite_asked())
    routine = None
    if gestures is not None:
        if seconds:
            raise InputError("--gestures sets the length: leave --seconds out, or give --hold-s")
        names = tuple(name.strip() for name in gestures.split(","))
        routine = Routine(names, repetitions, hold_s, rest_s, reaction_s, seed, ignore_s or 0, lock)
    elif ignore_s or lock:
        raise InputError("--ignore and --lock add to a guided recording: give --gestures too")
    with (
        open_source(real_time=watched() if routine else not seconds, **where) as source,
        Recorder(
            source,
            output,
            overwrite=overwrite_asked(),
            front_end=front_end,
            microvolts_per_unit=microvolts,
            value_range=value_range,
        ) as recorder,
    ):
        progress(f"{source.name}: {len(source.channels)} channels at {source.rate_hz:g} Hz")
        for note in source.notes:
            progress(f"{source.name}: {note}")
        if routine and {IGNORE, LOCK}.isdisjoint(routine.gestures):
            progress(_OFFER)
        _show(recorder, routine, seconds)
    _report(recorder.summary(), as_json)


@contextmanager
def _stop_requests() -> Iterator[Event]:
    """Ctrl-C and `kill` end the recording between two writes, never in the middle of one."""
    asked = Event()
    kinds = (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ()
    before = [signal.signal(kind, lambda *_: asked.set()) for kind in kinds]
    try:
        yield asked
    finally:
        for kind, handler in zip(kinds, before, strict=True):
            signal.signal(kind, handler)


def _show(recorder: "Recorder", routine: "Routine | None", seconds: float | None) -> None:
    from myoloop.device.live import GuidedSession
    from myoloop.device.live.internal import run_session

    guide = GuidedSession(recorder, routine) if routine else None
    with (
        _stop_requests() as stop,
        Display() as display,
        closing(run_session(recorder, guide, seconds)) as steps,
    ):
        for notices in steps:
            if notices:
                display.end_line()
                warn(notices)
            if guide and enter_pressed():
                guide.redo()
            if guide:
                display.show_prompt(guide.prompt)
            else:
                display.show_time(recorder)
            if stop.is_set():
                break


def _report(recorded: "Recorded", as_json: bool) -> None:
    warn(recorded.warnings)
    if as_json:
        facts = json_fields(recorded)
        print_json({"output": str(facts.pop("path")), **facts})
        return
    measured = f" (measured {recorded.measured_rate_hz:.1f})" if recorded.measured_rate_hz else ""
    labels = f", {len(recorded.labels)} labels" if recorded.labels else ""
    click.echo(
        f"Wrote {recorded.path}: {recorded.samples / recorded.rate_hz:.1f} s at "
        f"{recorded.rate_hz:g} Hz{measured}, {recorded.lost_samples} samples lost{labels}."
    )
