"""Traces the wires as they are drawn, and checks the circuit that they make."""

import pytest
from schematics import parts
from schematics.sheet import GROUND, touches


class Circuit:
    def __init__(self, sheet):
        self.sheet, self._joined = sheet, {}
        for point in set(sheet.ends()):
            for wire in sheet.wires:
                if touches(point, wire):
                    self._join(point, wire[0])
        for name, point in sheet.rails:
            self._join(point, name)
        # A board joins its GND pins inside.
        for _, name, point in sheet.pins:
            if name == "GND":
                self._join(point, GROUND)
        self.ground = self.net(GROUND)

    def _join(self, first, second):
        if (first := self.net(first)) != (second := self.net(second)):
            self._joined[first] = second

    def net(self, point):
        while point in self._joined:
            point = self._joined[point]
        return point

    def pins(self, name, box=""):
        return [self.net(at) for b, n, at in self.sheet.pins if n == name and b.startswith(box)]

    def pin(self, name, box=""):
        (only,) = self.pins(name, box)
        return only

    def ends(self, placed):
        return self.net(placed.start), self.net(placed.end)

    def between(self, first, second):
        return [p.part for p in self.sheet.placed if set(self.ends(p)) == {first, second}]

    def through(self, net, part):
        """The far end of the one such part on this net."""
        found = [self.ends(p) for p in self.sheet.placed if p.part == part]
        ((far,),) = [set(ends) - {net} for ends in found if net in ends]
        return far

    def reach(self, net, without=None):
        """Every net that parts other than chips and servos lead to."""
        reached, links = {net}, [self.ends(p) for p in self.sheet.placed if p.part != without]
        for _ in links:
            reached |= {end for link in links if reached & set(link) for end in link}
        return reached


@pytest.fixture(params=["mega", "esp32"])
def board(request, boards):
    return boards[request.param]


@pytest.fixture
def circuit(board, sheets):
    return lambda name: Circuit(sheets[f"{board.name.lower()}-{name}"])


def test_no_wire_dangles_or_slants_and_no_part_is_shorted(sheets):
    for name, sheet in sheets.items():
        ends, traced = sheet.ends(), Circuit(sheet)
        assert all(a[0] == b[0] or a[1] == b[1] for a, b in sheet.wires), name
        for point in ends:
            assert ends.count(point) > 1 or any(
                touches(point, wire) and point not in wire for wire in sheet.wires
            ), (name, point)
        assert all(len(set(traced.ends(placed))) == 2 for placed in sheet.placed), name


def check_switches(drawn, board, stop):
    assert drawn.between(drawn.pin(board.stop), drawn.ground) == [stop]
    assert drawn.between(drawn.pin(board.arm), drawn.ground) == [parts.SWITCH]
    (led,) = (placed for placed in drawn.sheet.placed if placed.part == parts.LED)
    assert drawn.ends(led) == (drawn.through(drawn.pin(board.led), parts.R330), drawn.ground)


def check_servos(drawn, pins):
    (battery,) = (placed for placed in drawn.sheet.placed if placed.part == parts.BATTERY)
    plus, minus = drawn.ends(battery)
    supply = drawn.through(drawn.through(plus, parts.FUSE), parts.POWER_SWITCH)
    (reservoir,) = (placed for placed in drawn.sheet.placed if placed.part == parts.RESERVOIR)
    assert minus == drawn.ground
    assert drawn.ends(reservoir) == (supply, drawn.ground)
    for number, pin in enumerate(pins, 1):
        signal, red, brown = (
            drawn.pin(lead, f"Servo {number}") for lead in ("signal", "red +", "brown −")
        )
        assert drawn.between(drawn.pin(pin), signal) == [parts.R330]
        assert drawn.between(signal, drawn.ground) == [parts.R10K]
        assert (red, brown) == (supply, drawn.ground)
    on_supply = {box for box, _, at in drawn.sheet.pins if drawn.net(at) in (plus, supply)}
    assert all(box.startswith("Servo") for box in on_supply)


def test_the_smallest_set_up_can_arm_and_move_the_first_servo(boards, sheets):
    drawn = Circuit(sheets["smallest"])
    check_switches(drawn, boards["mega"], parts.LINK)
    check_servos(drawn, boards["mega"].servos[:1])


def test_stop_and_arm_close_to_ground(board, circuit):
    check_switches(circuit("switches"), board, parts.STOP)


def test_servos_are_pulled_down_and_fed_only_by_their_fused_battery(board, circuit):
    check_servos(circuit("servos"), board.servos)


def test_each_channel_meets_its_shield(board, circuit):
    drawn = circuit("shields")
    for index, pin in enumerate(board.channels):
        assert drawn.pin(pin, board.name) == drawn.pin(f"A{index}", "Stack")
    assert bool(drawn.pins("5V")) == (board.logic_volts == 5)


def test_gates_are_pulled_down_on_both_sides_and_in_order(board, circuit):
    drawn = circuit("gates")
    chips = zip(*map(drawn.pins, ("anode (2)", "out (7)", "GND (5)", "VCC (8)")), strict=True)
    for index, (pin, (anode, out, zero, supply)) in enumerate(zip(board.gates, chips, strict=True)):
        assert drawn.between(drawn.pin(pin), drawn.ground) == [parts.R10K]
        (resistor,) = drawn.between(drawn.pin(pin), anode)
        ohms = {parts.R330: 330, parts.R560: 560, parts.R1K: 1e3, parts.R10K: 10e3}[resistor]
        # Enough to switch it, at a forward voltage of 1.5 V give or take, and no more than needed.
        assert all(1.6e-3 < (board.logic_volts - drop) / ohms < 5e-3 for drop in (1.2, 1.9))
        assert out == drawn.pin(f"gate {index + 1}")
        assert (zero, supply) == (drawn.pins("0 V")[index], drawn.pins("+5 V")[index])
        assert drawn.between(out, zero) == [parts.R10K]
        assert drawn.between(supply, zero) == [parts.BYPASS]


def test_the_stop_button_darkens_every_gate_without_the_firmware(circuit):
    drawn = circuit("gates")
    (cathodes,) = set(drawn.pins("cathode (3)"))
    assert drawn.between(cathodes, drawn.ground) == [parts.STOP]
    assert drawn.reach(cathodes, without=parts.STOP) == {cathodes}


@pytest.mark.parametrize("name", ["gates", "robot"])
def test_nothing_conducts_across_the_optocouplers(board, circuit, name):
    drawn, near, far = circuit(name), set(), set()
    for box, pin, at in drawn.sheet.pins:
        on_board = box == board.name or pin in ("anode (2)", "cathode (3)")
        (near if on_board else far).update(drawn.reach(drawn.net(at)))
    assert near and far and not near & far


def test_the_robots_line_is_not_inverted(board, circuit):
    drawn = circuit("robot")
    assert len(drawn.between(drawn.pin(board.robot), drawn.pin("anode (2)"))) == 1
    assert drawn.pin("cathode (3)") == drawn.ground
    assert drawn.pin("out (7)") == drawn.pin("RX")


BUTTONS = [*(f"class {number}" for number in range(1, 17)), "restore"]


def button_on(drawn, net):
    ends = {net, drawn.ground}
    (button,) = (p for p in drawn.sheet.placed if set(drawn.ends(p)) == ends)
    assert button.part == parts.BUTTON
    return button.label


def test_the_sit_button_closes_to_ground(board, circuit):
    drawn = circuit("switches")
    assert board.sit == {"Mega": "D39", "ESP32": "GPIO15"}[board.name]
    assert button_on(drawn, drawn.pin(board.sit)) == "sit"


def test_the_megas_buttons_are_in_the_firmwares_order(boards, sheets):
    drawn, mega = Circuit(sheets["mega-buttons"]), boards["mega"]
    assert [button_on(drawn, drawn.pin(pin)) for pin in (*mega.buttons, mega.restore)] == BUTTONS


def test_the_esp32s_buttons_shift_out_in_the_firmwares_order(boards, sheets):
    drawn, esp32 = Circuit(sheets["esp32-buttons"]), boards["esp32"]
    supply, shifted = drawn.pin("3V3"), []
    # The sit button would short a register that drove the pin directly.
    net = drawn.through(drawn.pin(esp32.sit), parts.R1K)
    for chip in ("74HC165 no. 1", "74HC165 no. 2"):
        by_number = {
            int(name.split("(")[1][:-1]): drawn.net(at)
            for box, name, at in drawn.sheet.pins
            if box == chip
        }
        assert by_number[9] == net
        assert by_number[1] == drawn.pin(esp32.button_load)
        assert by_number[2] == drawn.pin(esp32.button_clock)
        assert (by_number[8], by_number[15], by_number[16]) == (drawn.ground, drawn.ground, supply)
        shifted += [by_number[number] for number in (6, 5, 4, 3, 14, 13, 12, 11)]
        net = by_number[10]
    shifted.append(net)
    assert [button_on(drawn, net) for net in shifted] == BUTTONS
    assert all(drawn.between(net, supply) == [parts.R10K] for net in shifted)
    assert drawn.reach(drawn.pin(esp32.button_load)) == {drawn.pin(esp32.button_load)}
