"""Stop, arm, sit, the LED and the buttons."""

from schematics import blocks, parts
from schematics.pins import Esp32, Mega
from schematics.sheet import BOARD_FILL, PART_FILL, Box, Point, Sheet

# A 74HC165's parallel inputs, in the order in which they are shifted out.
_REGISTER_INPUTS = (
    "D7 (6)",
    "D6 (5)",
    "D5 (4)",
    "D4 (3)",
    "D3 (14)",
    "D2 (13)",
    "D1 (12)",
    "D0 (11)",
)


def switches(board: Mega | Esp32) -> Sheet:
    height = 15.5 if isinstance(board, Mega) else 13.5
    sheet = Sheet(f"{board.name}: stop, arm, sit and LED", 22, height)
    box = blocks.board_box(sheet, board, height - 1.25)
    sheet.part(parts.STOP, sheet.pin(box, "right", 3.5, board.stop), (10, 3.5), "stop, contact 1")
    sheet.note((10.6, 3.5), "Normally closed: pressing it, or a broken wire, stops.")
    sheet.part(parts.SWITCH, sheet.pin(box, "right", 5.5, board.arm), (10, 5.5), "arm switch")
    sheet.note((10.6, 5.5), "Turn it off, then on, to arm.")
    blocks.status_led(sheet, sheet.pin(box, "right", 7.5, board.led))
    sheet.note((10.6, 7.5), "Status LED, long leg to the resistor.")
    sheet.part(parts.BUTTON, sheet.pin(box, "right", 9.5, board.sit), (10, 9.5), "sit")
    sheet.note((10.6, 9.5), "Normally open: pressing it ramps stimulation down.")
    if isinstance(board, Mega):
        sheet.wire(sheet.pin(box, "right", 11.5, board.slow_baud), (5.5, 11.5))
        sheet.wire(sheet.part(parts.LINK, (5.5, 11.5), (8.5, 11.5), "slow link"), (10, 11.5))
        sheet.note((10.6, 11.5), "Normally left out. Fitted at reset, it selects 115200 baud.")
    else:
        sheet.note((10.6, 10), f"A 74HC165 must reach this pin through {parts.R1K.name}.")
    ground = sheet.pin(box, "right", height - 2.25, "GND")
    sheet.wire((10, 3.5), (10, ground[1]), ground)
    return sheet


def mega_buttons(mega: Mega) -> Sheet:
    sheet = Sheet("Mega: class and restore buttons", 18, 18.5)
    box = sheet.box(mega.name, (7, 2), (4, 15), BOARD_FILL)
    for index, pin in enumerate(mega.buttons):
        y, label = 3.5 + 1.5 * (index % 8), f"class {index + 1}"
        if index < 8:
            sheet.part(parts.BUTTON, (2, y), sheet.pin(box, "left", y, pin), label)
        else:
            sheet.part(parts.BUTTON, sheet.pin(box, "right", y, pin), (16, y), label)
    sheet.part(parts.BUTTON, sheet.pin(box, "right", 15.5, mega.restore), (16, 15.5), "restore")
    sheet.wire((2, 3.5), (2, 16.5), sheet.pin(box, "left", 16.5, "GND"))
    sheet.wire((16, 3.5), (16, 16.5), sheet.pin(box, "right", 16.5, "GND"))
    return sheet


def _pulled_up_button(sheet: Sheet, at: Point, label: str) -> None:
    """From `at` to the right: a button to the ground bus, and a resistor to the 3.3 V bus."""
    x, y = at
    sheet.wire(at, (x + 0.75, y), (x + 0.75, y + 0.5))
    closed = sheet.part(parts.BUTTON, (x + 0.75, y), (x + 3.5, y), label, at=(x + 8.3, y))
    sheet.wire(closed, (x + 8, y))
    sheet.wire((x + 0.75, y + 0.5), (x + 3.5, y + 0.5))
    sheet.part(parts.R10K, (x + 3.5, y + 0.5), (x + 6.5, y + 0.5), "")


def _register(sheet: Sheet, number: int, top: float) -> tuple[Box, Point, Point, Point]:
    """Returns it with its output, load and clock pins."""
    box = sheet.box(f"74HC165 no. {number}", (11, top), (5, 11.25), PART_FILL, parts.REGISTER)
    for index, name in enumerate(_REGISTER_INPUTS):
        pin = sheet.pin(box, "right", top + 1.5 + 1.25 * index, name)
        _pulled_up_button(sheet, pin, f"class {8 * (number - 1) + index + 1}")
    supply = (8.5, top + 5.75)
    sheet.wire(sheet.pin(box, "left", supply[1], "VCC (16)"), supply)
    sheet.rail(supply, "3V3")
    ground = sheet.part(parts.BYPASS, supply, (8.5, top + 7.25))
    sheet.wire(sheet.pin(box, "left", ground[1], "GND (8)"), ground, (8.5, top + 8.25))
    sheet.wire(sheet.pin(box, "left", top + 8.25, "CE (15)"), (8.5, top + 8.25))
    sheet.ground((8.5, top + 8.25))
    names = ("Q7 (9)", "PL (1)", "CP (2)")
    output, load, clock = (sheet.pin(box, "left", top + 1.5 + i, n) for i, n in enumerate(names))
    return box, output, load, clock


def esp32_buttons(esp32: Esp32) -> Sheet:
    sheet = Sheet("ESP32: class and restore buttons", 27.5, 30)
    board = blocks.board_box(sheet, esp32, 11)
    first, output, load, clock = _register(sheet, 1, 2)
    second, next_output, next_load, next_clock = _register(sheet, 2, 14)
    data = sheet.pin(board, "right", output[1], esp32.button_data)
    sheet.wire(sheet.part(parts.R1K, data, (7, output[1])), output)
    sheet.wire(sheet.pin(board, "right", load[1], esp32.button_load), load)
    sheet.wire(sheet.pin(board, "right", clock[1], esp32.button_clock), clock)
    sheet.wire((7.25, load[1]), (7.25, next_load[1]), next_load)
    sheet.wire((6.5, clock[1]), (6.5, next_clock[1]), next_clock)
    sheet.wire(sheet.pin(first, "left", 12.25, "DS (10)"), (10, 12.25), (10, 15.5), next_output)
    sheet.wire(sheet.pin(second, "left", 24.25, "DS (10)"), (10, 24.25), (10, 26.25), (16, 26.25))
    _pulled_up_button(sheet, (16, 26.25), "restore")
    sheet.wire((22.5, 2.75), (22.5, 26.75))
    sheet.rail((22.5, 2.75), "3V3")
    sheet.wire((24, 3.5), (24, 27))
    sheet.ground((24, 27))
    sheet.text((21, 2.9), parts.R10K.name + " each", "center")
    sheet.wire(sheet.pin(board, "right", 8, "3V3"), (5, 8))
    sheet.rail((5, 8), "3V3")
    blocks.ground_pin(sheet, board, 9.5)
    sheet.note(
        (1, 27.5),
        "Pin numbers are in brackets. Wires join only at dots. "
        "An input with no button keeps its resistor.\n"
        f"Never pull {esp32.button_load} up, as some ready-made modules do: "
        "the ESP32 would not start.\n"
        f"The sit button grounds {esp32.sit}. Without the {parts.R1K.name} it would short Q7.",
    )
    return sheet
