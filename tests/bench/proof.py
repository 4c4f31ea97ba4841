"""Shows that the proof fails without each guard, then searches the profiles that take longer."""

import shutil
import tempfile
from pathlib import Path

from support import ROOT
from support.proving import LONG_PROFILES, QUICK_PROFILES, build, verdict

# For each part of the proof and file of shared/control: a guard, what replaces it, what must fail.
MUTANTS = {
    ("arming", "interlock"): [
        ("!(switches & MYO_SWITCH_RUN)", "0", "stop disarms"),
        ("if (hazard)", "if (hazard == 1)", "a hazard disarms"),
        ("busy || (", "(", "a busy board is not armed"),
        (">= MYO_DISARM_TICKS", "> MYO_DISARM_TICKS", "off disarms"),
        ("settled && interlock->seen_off", "settled", "only the switch arms"),
        ("    interlock->seen_off = false;\n    interlock->f", "interlock->f", "only the switch"),
        ("= hazard == MYO_FAULT_NONE", "= true", "stop disarms"),
        ("interlock->fault = fault", "interlock->fault |= fault", "a faulted board"),
    ],
    ("arming", "control"): [
        ("control->interlock.armed = control->", "control->", "a trip or a new model disarms"),
    ],
    ("stimulation", "control"): [
        ("control->driving && !control->interlock.armed", "0", "no gate is on while disarmed"),
        ("if (control->driving)\n        myo_make", "if (0) myo_make", "no gate is on while"),
        ("pulses, control->stimulating)", "pulses, true)", "no pulse while disarmed"),
        ("myo_intent_reset(wearer->intent);", "", "no stand unless asked"),
        ("wearer->intent->pace != UINT8_MAX", "0", "no stand unless asked"),
        ("wearer->sit ||", "", "the sit input lowers"),
        ("(!seated || may_rise)", "!seated", "the sit input lowers"),
        ("label == MYO_NO_CLASS || moves", "label != MYO_NO_CLASS && moves", "the sit input"),
        ("fns->lowering_ticks + 2", "0", "a low dose lowers"),
        ("!seated || move == MYO_MOVE_STAND", "!seated", "a low dose lowers"),
        ("(uint8_t)MYO_MOVE_SIT : move", "move : move", "a low dose lowers"),
        ("myo_interlock_trip(&control->interlock, reason.fault, reason.channel);", "", "a forced"),
        ("move != MYO_MOVE_SIT && ", "", "the sit gesture lowers"),
        ("reason.fault = myo_dose_reached_in(&control->dose, 0)", "reason.fault = 0", "no gate is"),
        ("if (control->stimulating)\n", "if (!reason.fault)\n", "nobody is cut off"),
        ("reason->fault = MYO_FAULT_NOT_UNDERSTOOD", "", "not being understood lowers"),
        ("myo_dose_tick(&control->dose, control->stimulating);", "", "the dose is counted"),
    ],
    ("stimulation", "fns"): [
        ("fns->stance == MYO_STANCE_STANDING &&", "", "no step unless standing"),
        ("&& move != fns->spent_move) {", ") {", "a held gesture takes one step"),
        ("width_us < MYO_PULSE_MIN_US ? 0 : width_us", "width_us", "no pulse is too wide or"),
        ("[gate] << MYO_WIDTH_FRACTION_BITS", "[gate] * 150", "no pulse is too wide or"),
        ("myo_approach(fns->width[gate], target, ramp)", "target", "no ramp is too steep"),
        ("NULL, fns->ramp)", "NULL, fns->ramp / 2)", "lowering makes headway"),
    ],
    ("stimulation", "pulses"): [("pulses->until_request || ", "", "no pulse before it is due")],
    ("numbers", "pulses"): [(" + settings->pulse_hz - 1", "", "no period is too short")],
    ("numbers", "fns"): [(" + tick_ms - 1", "", "no ramp is quicker than its profile")],
    ("numbers", "profile"): [
        ("myo_widths_valid(fns->left_us)", "1", "only values in range"),
        ("MYO_PULSE_MAX_HZ", "255", "only values in range"),
    ],
    ("numbers", "dose"): [("100u - settings", "99u - settings", "rest earns no more")],
    ("numbers", "control"): [("most_unclear, 2)", "most_unclear, 0)", "doubt mounts")],
}


def remove_guards(folder):
    core = shutil.copytree(ROOT / "shared", folder / "shared")
    missed = []
    for (part, name), mutants in MUTANTS.items():
        path = core / "control" / f"myo_{name}.c"
        source = path.read_text()
        for guard, instead, claim in mutants:
            assert source.count(guard) == 1, f"{path.name} no longer has one '{guard}'"
            path.write_text(source.replace(guard, instead))
            found = verdict(build(part, folder, core), QUICK_PROFILES["fastest, one gate"])
            print(f"{path.name} without {guard!r}: {found}", flush=True)
            if not found.startswith(f"refuted: {claim}"):
                missed.append(guard)
        path.write_text(source)
    return missed


def search_longer(folder):
    program = build("stimulation", folder)
    for name, profile in LONG_PROFILES.items():
        found = verdict(program, profile)
        print(f"{name}: {found}", flush=True)
        assert "refuted" not in found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        missed = remove_guards(Path(scratch))
        search_longer(Path(scratch))
    assert not missed, f"the expected claim did not fail without {missed}"
