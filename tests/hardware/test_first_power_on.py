"""What first-power-on.md says that a new board does."""

import pytest

from myoloop.device import Board

LED_PAUSE_S = 1.0


def blinks(simulator):
    """In the first whole group after now."""
    start_s = simulator.time_s
    simulator.run(8)
    lit_s = [c.time_s for c in simulator.trace() if c.output == "led" and c.value]
    lit_s = [time_s for time_s in lit_s if time_s > start_s]
    groups = [i for i in range(1, len(lit_s)) if lit_s[i] - lit_s[i - 1] > LED_PAUSE_S]
    return groups[1] - groups[0]


@pytest.mark.parametrize(("stop", "count"), [(False, 6), (True, 1)])
def test_arming_a_board_with_no_model_shows_whether_the_stop_loop_is_closed(boot, stop, count):
    simulator = boot("sim")
    simulator.set_controls(stop=stop)
    simulator.arm()
    assert blinks(simulator) == count


def test_status_shows_the_sit_button_and_no_other_with_no_model_and_no_wearer(boot, port):
    simulator = boot(port)

    def shown(**controls):
        simulator.set_controls(**{"sit": False, "restore": False, "buttons": 0, **controls})
        simulator.run(0.05)
        return Board(simulator).status().sit_pressed

    assert shown(sit=True) and shown(sit=True, buttons=1)
    assert not shown()
    assert not shown(buttons=0xFFFF) and not shown(buttons=0x7FFF, restore=True)
