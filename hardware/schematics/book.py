"""Every drawing and table, by name."""

from collections.abc import Mapping

from schematics import controls, electrodes, isolated, response, servos, shields, smallest, tables
from schematics.pins import Esp32, Mega
from schematics.sheet import Sheet


def _board_sheets(board: Mega | Esp32, buttons: Sheet) -> dict[str, Sheet]:
    sheets = {
        "shields": shields.draw(board),
        "switches": controls.switches(board),
        "buttons": buttons,
        "servos": servos.draw(board),
        "gates": isolated.gates(board),
        "robot": isolated.robot(board),
    }
    return {f"{board.name.lower()}-{name}": sheet for name, sheet in sheets.items()}


def all_sheets(mega: Mega, esp32: Esp32) -> dict[str, Sheet]:
    return {
        "smallest": smallest.draw(mega),
        "electrodes": electrodes.draw(),
        **_board_sheets(mega, controls.mega_buttons(mega)),
        **_board_sheets(esp32, controls.esp32_buttons(esp32)),
    }


def all_tables(mega: Mega, esp32: Esp32, sheets: Mapping[str, Sheet]) -> dict[str, str]:
    builds = {
        heading: [sheet for name, sheet in sheets.items() if name.startswith(prefix)]
        for heading, prefix in (
            ("Smallest", "smallest"),
            ("Full Mega", "mega"),
            ("Full ESP32", "esp32"),
        )
    }
    return {
        "pins": tables.pin_table(mega, esp32),
        "parts": tables.parts_table(builds),
        "response": response.response_table(),
        "gain": response.gain_table(),
    }
