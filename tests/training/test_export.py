"""An exported model gives the host's decisions in someone else's program."""

import runpy
import subprocess
from functools import cache
from pathlib import Path

import pytest

from myoloop import InputError
from myoloop.recordings import Recording, SyntheticPerson
from myoloop.training import export, predict, save_model, train
from support import require_tool
from support.esp32 import host_decisions, lay_out, run_main

CLASSES = ("rest", "close", "open", "flexion")
HOSTILE = ("rest", '"};*/ ??/ %s\\', "'''\"\"\"+1/0#", "größe 手")

C_PROGRAM = """
#include "model.h"
#include <stdio.h>

int main(void)
{
    uint16_t counts[MYOLOOP_CHANNELS];
    if (!myoloop_start())
        return 1;
    for (int i = 0; i < MYOLOOP_CLASSES; i++)
        puts(myoloop_classes[i]);
    for (long end = 1; fread(counts, sizeof counts, 1, stdin); end++) {
        int label = myoloop_step(counts, 10);
        if (label >= 0)
            printf("%ld %d %d %d %d\\n", end, label, myoloop_confidence(), myoloop_intent(),
                   myoloop_locked());
    }
    return 0;
}
"""
MICROPYTHON_PROGRAM = """
import myoboard, model
from given import COUNTS

recogniser = myoboard.Recogniser(model.BLOB, adc_bits=10)
for name in model.CLASSES:
    print(name)
for end, counts in enumerate(COUNTS, 1):
    label = recogniser.step(counts)
    if label is not None:
        intent = -1 if recogniser.intent is None else recogniser.intent
        print(end, label, recogniser.confidence, intent, int(recogniser.locked))
"""


def recorded(names, repetitions, seconds, channels=6):
    made = SyntheticPerson().record(CLASSES, repetitions=repetitions, seconds=seconds)
    wide = made.emg[:, [channel % 6 for channel in range(channels)]]
    return Recording(wide, made.rate_hz, labels=made.labels, classes=names, adc_bits=10)


@cache
def case(names=CLASSES, channels=6, **settings):
    """A model, counts that it has not seen, and the lines that a program should print for them."""
    model = train(recorded(names, 4, 1.2, channels), **settings).model
    test = recorded(names, 1, 0.5, channels)
    host = predict(model, test)
    outcomes = zip(host_decisions(host), host.intents, host.locked.astype(int), strict=True)
    decisions = [(*decision, *outcome) for decision, *outcome in outcomes]
    assert len(set(host.labels)) == len(names)
    assert host.intents.min() < 0 < host.intents.max()
    return model, test.emg, [*model.classes, *(" ".join(map(str, row)) for row in decisions)]


def compiled(folder, model, compiler, *flags):
    require_tool(compiler)
    export(model, folder / "model.h")
    source = folder / ("main.cpp" if "++" in compiler else "main.c")
    source.write_text(C_PROGRAM)
    strict = ["-O1", "-Wall", "-Wextra", "-Werror", "-trigraphs", *flags]
    built = subprocess.run(
        [compiler, *strict, source, "-o", folder / "main"], capture_output=True, text=True
    )
    assert not built.returncode, built.stderr
    return folder / "main"


@pytest.mark.parametrize(
    ("compiler", "standard", "settings"),
    [
        ("gcc", "c99", {}),
        ("gcc", "c99", {"channels": 8}),  # more than a board takes
        ("gcc", "c11", {"features": "spiking", "classifier": "svm"}),
        ("g++", "c++11", {"features": "ar", "classifier": "mlp"}),
        ("g++", "c++17", {"names": HOSTILE}),
    ],
)
def test_the_c_header_gives_the_hosts_decisions(tmp_path, compiler, standard, settings):
    model, counts, expected = case(**settings)
    # A sketch is not built with -fwrapv, so nothing may overflow.
    checked = ["-fsanitize=signed-integer-overflow,bounds", "-fno-sanitize-recover"]
    program = compiled(tmp_path, model, compiler, f"-std={standard}", *checked)
    printed = subprocess.check_output([program], input=counts.astype("<u2").tobytes())
    assert printed.decode().splitlines() == expected


def test_the_c_header_builds_for_a_mega_as_a_sketch_would_and_leaves_room_in_its_ram(tmp_path):
    flags = ["-mmcu=atmega2560", "-std=gnu++11", "-Os", "-ffunction-sections", "-Wl,--gc-sections"]
    program = compiled(tmp_path, case()[0], "avr-g++", *flags)
    _, data, zeroed = subprocess.check_output(["avr-size", program]).splitlines()[1].split()[:3]
    assert len(case()[0].blob) < int(data) + int(zeroed) < 5120


@pytest.mark.parametrize(
    ("architecture", "settings"),
    [("x64", {}), ("x64", {"names": HOSTILE}), ("xtensawin", {"channels": 3})],
)
def test_the_micropython_module_gives_the_hosts_decisions(tmp_path, architecture, settings):
    model, counts, expected = case(**settings)
    export(model, lay_out(tmp_path, architecture, MICROPYTHON_PROGRAM) / "model.py")
    (tmp_path / "given.py").write_text(f"COUNTS = {tuple(map(tuple, counts.tolist()))}")
    status, printed = run_main(tmp_path, architecture)
    assert (status, printed.splitlines()) == (0, expected)


@pytest.mark.parametrize(
    ("misuse", "reason"),
    [
        ("Recogniser(BLOB[:-1])", "the model is damaged"),
        ("Recogniser(BLOB * 9)", "the model is damaged"),
        ("Recogniser(BLOB).step([1, 2])", "takes 6 counts"),
        ("Recogniser(BLOB).step([40000] * 6)", "too large for adc_bits"),
        ("Recogniser(BLOB, 16).step([0] * 6)", "8 to 14 bits"),
    ],
)
def test_misuse_in_micropython_is_explained(tmp_path, misuse, reason):
    program = f"from myoboard import Recogniser\nfrom model import BLOB\n{misuse}"
    export(case()[0], lay_out(tmp_path, "x64", program) / "model.py")
    assert reason in run_main(tmp_path, "x64")[1]


def test_a_model_too_large_for_a_board_has_no_micropython_module(tmp_path):
    with pytest.raises(InputError, match="channels"):
        export(case(channels=8)[0], tmp_path / "model.py")
    assert not list(tmp_path.iterdir())


def test_the_command_writes_both_but_never_over_someones_own_file(cli):
    model = case()[0]
    save_model(model, "hand.myo")
    for _ in range(2):
        cli("export", "hand.myo")
    assert runpy.run_path("hand.py")["BLOB"] == model.blob
    Path("hand.h").write_text("mine")
    assert "not an earlier export" in cli("export", "hand.myo", fails=True).stderr
    assert "name a .h file" in cli("export", "hand.myo", "-o", "hand.txt", fails=True).stderr
    assert Path("hand.h").read_text() == "mine"
