"""The Markdown tables that come from the firmware and the drawings."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from schematics.parts import CATALOGUE, Part
from schematics.pins import Esp32, Mega
from schematics.sheet import Sheet


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (f"| {' | '.join(row)} |" for row in (headings, *rows))
    return "\n".join([head, "|---" * len(headings) + "|", *body])


def fill(page: str, tables: Mapping[str, str]) -> str:
    """Replace what stands between each `<!-- table: NAME -->` and `<!-- end -->`."""
    return re.sub(
        r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}\n{tables[found[2]]}\n\n{found[3]}",
        page,
        flags=re.DOTALL,
    )


def pin_table(mega: Mega, esp32: Esp32) -> str:
    def listed(name: str, first: tuple[str, ...], second: tuple[str, ...]) -> list[str]:
        return [f"{name} 1 to {len(first)}", ", ".join(first), ", ".join(second)]

    registers = f"{esp32.button_load} load, {esp32.button_clock} clock, {esp32.button_data} data"
    rows = [
        listed("Channels", mega.channels, esp32.channels),
        ["Stop loop", mega.stop, esp32.stop],
        ["Arm switch", mega.arm, esp32.arm],
        ["Sit button", mega.sit, esp32.sit],
        ["LED", mega.led, esp32.led],
        listed("Servos", mega.servos, esp32.servos),
        listed("Gates", mega.gates, esp32.gates),
        ["Robot", mega.robot, esp32.robot],
        listed("Class buttons", mega.buttons, (f"Two 74HC165: {registers}",)),
        ["Restore button", mega.restore, "The second 74HC165's serial input"],
        ["Calibration", mega.calibration, esp32.calibration],
        ["Slow link", mega.slow_baud, ""],
    ]
    return table(["", mega.name, esp32.name], rows)


def parts_table(builds: Mapping[str, Iterable[Sheet]]) -> str:
    counts = [sum((sheet.needs for sheet in sheets), Counter[Part]()) for sheets in builds.values()]
    rows = (
        [part.name, *(str(count[part] or "") for count in counts), part.detail]
        for part in CATALOGUE
    )
    return table(["Part", *builds, "Notes"], rows)
