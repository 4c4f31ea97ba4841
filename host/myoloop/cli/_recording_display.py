"""What the terminal shows during `record`, and the key that redoes a repetition."""

import math
import os
import select
import sys
from typing import TYPE_CHECKING, Self

import click

if TYPE_CHECKING:
    from myoloop.device.live import Prompt, Recorder


def watched() -> bool:
    return sys.stderr.isatty()


def enter_pressed() -> bool:
    if not sys.stdin.isatty():
        return False
    if sys.platform == "win32":
        import msvcrt

        return bool(msvcrt.kbhit() and msvcrt.getwch() == "\r")
    return bool(select.select([sys.stdin], [], [], 0)[0] and os.read(sys.stdin.fileno(), 1024))


class Display:
    """A terminal gets one line that counts, and a log gets a line for each prompt."""

    def __init__(self) -> None:
        self._headline = self._counter = self._instruction = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.end_line()

    def show_prompt(self, prompt: "Prompt") -> None:
        from myoloop.recordings.internal import IGNORE

        if prompt.instruction not in ("", self._instruction):
            self.end_line()
            click.echo(f"{prompt.gesture}: {prompt.instruction}", err=True)
        self._instruction = prompt.instruction
        count = f"[{min(prompt.done + 1, prompt.total)}/{prompt.total}]"
        if prompt.phase == "hold":
            order = "MOVE as you like" if prompt.gesture == IGNORE else f"HOLD {prompt.gesture}"
            headline = f"{count} " + click.style(order, bold=True, reverse=True)
        else:
            headline = f"{count} rest" + (f", next: {prompt.gesture}" if prompt.gesture else "")
            headline += f" ({prompt.remark})" if prompt.remark else ""
        if prompt.phase != "done":
            self._show(headline, str(math.ceil(prompt.seconds_left)))

    def show_time(self, recorder: "Recorder") -> None:
        seconds, lost = recorder.position / recorder.source.rate_hz, recorder.source.lost_samples
        self._show("Recording", f"{int(seconds)} s" + (f", {lost} samples lost" if lost else ""))

    def end_line(self) -> None:
        if watched() and self._headline:
            click.echo(err=True)
            self._headline = ""

    def _show(self, headline: str, counter: str) -> None:
        if not watched():
            if headline != self._headline:
                click.echo(headline, err=True)
        elif (headline, counter) != (self._headline, self._counter):
            if headline != self._headline:
                self.end_line()
            click.echo(f"\r{headline}  {counter} ", nl=False, err=True)
        self._headline, self._counter = headline, counter
