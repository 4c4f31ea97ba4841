import numpy as np

from myoloop.demo import run_demo
from myoloop.training import predict

SERVO_US_AFTER = {
    "close": {"servo1": 2000, "servo3": 2000},
    "open": {"servo1": 1000, "servo3": 1000},
    "pinch": {"servo1": 1700, "servo3": 1000},
    "flexion": {"servo5": 2000},
    "extension": {"servo5": 1000},
}


def test_gestures_are_obeyed_and_neither_a_strange_movement_nor_a_loose_electrode_is(tmp_path):
    demo = run_demo(tmp_path)
    performance, seen = demo.performance, set()
    windows = predict(demo.training.model, performance)
    moves = [change for change in demo.rehearsal.trace if change.output.startswith("servo")]
    for start, stop, label in performance.stretches():
        seen.add(name := performance.classes[label])
        start_s, settled_s = start / 1000, stop / 1000 + 0.3
        widths_us = {move.output: move.value for move in moves if move.time_s <= settled_s}

        def reached(gesture, widths_us=widths_us):
            return all(abs(widths_us[s] - us) < 20 for s, us in SERVO_US_AFTER[gesture].items())

        if name in SERVO_US_AFTER:
            assert reached(name), name
        elif name != "rest":
            assert not [move for move in moves if start_s <= move.time_s <= settled_s + 1], name
            # It would have moved, had it followed the windows' labels.
            labels = np.unique(windows.labels[(windows.ends > start) & (windows.ends <= stop)])
            assert not all(map(reached, {windows.classes[i] for i in labels} - {"rest"})), name
    assert seen == {*SERVO_US_AFTER, "rest", "untrained movement", "loose electrode"}
    assert demo.rehearsal.status.armed
