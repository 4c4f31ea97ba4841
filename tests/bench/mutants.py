"""Breaks the safety logic, the filters and the scoring on purpose, and checks that a test fails.

Each mutant is made in a copy of the tree. Give words from their names to run only some.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support import DATA, ROOT

ON_SIM = ["-k", "not simavr and not micropython and not real"]
CONTROL = ["tests/control/test_stimulation.py", *ON_SIM]
INTENT = ["tests/control/test_intent.py", *ON_SIM]
ELECTRODES = ["tests/control/test_electrodes.py", *ON_SIM]
HEARING = ["tests/control/test_hearing_itself.py", *ON_SIM]
MOTORS = ["tests/control/test_hand_and_robot.py", *ON_SIM]
STORE = ["tests/control/test_power_cuts.py", *ON_SIM]
FILTERS = ["tests/core/test_filters.py"]
MEGA = ["tests/device/test_mega.py", "-k", "not budgets and not noise and not compiler"]
EXACT = ["tests/device/test_conformance.py", "-k", "simavr and each_stage"]
SCORING = ["tests/training/test_accuracy.py", "-k", "not real"]

MUTANTS = {
    "nothing is too far from its class": ("intent.c", "> MYO_TOO_STRANGE", "> 255", INTENT),
    "speed does not ramp up": ("hand.c", "myo_paced(speed, intent->pace)", "speed", INTENT),
    "the lock lets gestures through": ("intent.c", "intent->locked || label", "label", INTENT),
    "a held lock keeps toggling": ("intent.c", "intent->lock_spent = making", "making", INTENT),
    "a tug goes unnoticed": ("electrodes.c", "= MYO_TUG_POINTS", "= 0", ELECTRODES),
    "a lost channel still counts": (
        "verdict.c",
        "myo_features_leave_out(&model->plan, lost, features)",
        "",
        ELECTRODES,
    ),
    "a fault holds nothing": ("recogniser.c", "(electrodes->fault || rec", "(rec", ELECTRODES),
    "hum is not followed": ("hum.c", "? 2 : -2", "? 0 : 0", ELECTRODES),
    "the artefact is left in": ("artefact.c", "*filtered = left;", "", HEARING),
    "a large model overwrites a marked one": (
        "store.c",
        "old->marker == MYO_BOTH_SLOTS_MARKER || ",
        "",
        STORE,
    ),
    "a switch left on arms": ("interlock.c", "settled && interlock->seen_off", "settled", CONTROL),
    "the arm switch is not debounced": ("interlock.h", "SETTLE_TICKS 4", "SETTLE_TICKS 1", CONTROL),
    "the stop input is ignored": ("interlock.c", "!(switches & MYO_SWITCH_RUN)", "false", CONTROL),
    "a fault clears by itself": (
        "interlock.c",
        "interlock->armed = false;\n    interlock->seen_off = false;",
        "interlock->armed = false;\n    interlock->seen_off = true;",
        CONTROL,
    ),
    "a fault leaves the gates on": (
        "control.c",
        "myo_clear(control->outputs.gate_us, sizeof control->outputs.gate_us);",
        "",
        CONTROL,
    ),
    "a fault leaves the robot going": (
        "control.c",
        "control->outputs.robot_command = MYO_DRIVE_STOP;",
        "",
        MOTORS,
    ),
    "a flat channel is noticed late": ("health.h", "FLAT_SPANS 9", "FLAT_SPANS 14", CONTROL),
    "a railed channel is noticed late": ("health.h", "RAIL_MS 100", "RAIL_MS 250", CONTROL),
    "missed samples are forgiven": (
        "device.c",
        "myo_control_trip(&device->control, MYO_FAULT_MISSED_SAMPLES)",
        "(void)0",
        CONTROL,
    ),
    "a step is taken while sitting": (
        "fns.c",
        "fns->stance == MYO_STANCE_STANDING && ",
        "",
        CONTROL,
    ),
    "on-time is not counted": ("dose.c", "dose->spent += MYO_DOSE_TICK;", "", CONTROL),
    "the board takes any pulse width": (
        "profile.c",
        "myo_widths_valid(fns->left_us) &&",
        "",
        CONTROL,
    ),
    "pulses come too fast": ("pulses.c", "= pulses->period;", "= pulses->period / 2;", CONTROL),
    "nothing is blanked": ("pulses.h", "= pulses->blank;", "= 0;", CONTROL),
    "servos ignore the slew limit": ("hand.c", "step ? step : 1", "UINT16_MAX", MOTORS),
    "a model is written over the old one": (
        "store.c",
        "return myo_store_read_body(store);\n        store->slot ^= 1;",
        "return myo_store_read_body(store);",
        STORE,
    ),
    "the notch is mistuned": (
        "filter.c",
        "filter->notch_versine)",
        "filter->notch_versine + 3)",
        FILTERS,
    ),
    "the filter truncates": ("filter.c", "x + 128", "x", FILTERS),
    "the filter has no headroom": ("multiply.h", "x << 8) >> 8", "x << 9) >> 9", FILTERS),
    "the envelope loses a zero": (
        "envelope.c",
        "i = 0; i < MYO_ENV",
        "i = 1; i < MYO_ENV",
        FILTERS,
    ),
    "the assembly filter drops a carry": ("multiply.h", "adc r27, r7", "nop", EXACT),
    "the watchdog never starts": ("watchdog.c", "wdt_enable(WDTO_60MS);", "return 0;", MEGA),
    "the ADC shorts the reference": ("sampler.c", "REFERENCE 0", "REFERENCE 0x40", MEGA),
    "a fold is scored on what it trained on": (
        "training/_classifiers.py",
        "windows.select(trained)",
        "windows",
        SCORING,
    ),
}


def source_of(tree, name):
    if name.endswith(".py"):
        return tree / "host" / "myoloop" / name
    return next((tree / "shared").rglob(f"myo_{name}"), tree / "firmware" / "mega" / name)


def run(tree, *arguments):
    settings = {"PYTHONPATH": str(tree / "host"), "CFLAGS": "-O0"}
    if DATA.is_dir():
        settings["MYOLOOP_DATA"] = str(DATA)
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=tree, env=os.environ | settings, capture_output=True, text=True
    )


def first_failure(tree, tests):
    if tests != MEGA:
        run(tree, "setup.py", "build_ext", "--inplace").check_returncode()
    lines = run(tree, "-m", "pytest", "-x", "-q", "--tb=no", *tests).stdout.splitlines()
    failures = (line for line in lines if line.startswith(("FAILED", "ERROR")) and "::" in line)
    return next((line.split("::")[1].split(" - ")[0] for line in failures), None)


def main(words):
    survivors = []
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder) / "tree"
        shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(".*"))
        for name, (file, text, replacement, tests) in MUTANTS.items():
            if words and not any(word in name for word in words):
                continue
            source = source_of(tree, file)
            original = source.read_text()
            assert text in original, f"'{name}' no longer matches {source.name}"
            source.write_text(original.replace(text, replacement, 1))
            failure = first_failure(tree, tests)
            source.write_text(original)
            print(f"{name}: {failure or 'SURVIVED'}", flush=True)
            survivors += [name] * (failure is None)
    return len(survivors)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
