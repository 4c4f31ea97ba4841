"""The default model on the Mega in simavr: budgets, where the cycles go, and the ratio to float."""

import subprocess
import tempfile
from bisect import bisect
from collections import Counter
from contextlib import closing
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import signal

from myoloop.core._definitions import choices
from myoloop.core._filters import design_conditioning
from myoloop.device.boards.mega._image import mega_compiler
from myoloop.device.simulators import Playback
from myoloop.device.simulators._simavr import CLOCK_HZ, Simavr
from myoloop.training import export, train
from myoloop.training._lda import fit_lda
from myoloop.training._task import Task
from support import excerpt
from support.gestures import people, recordings
from support.mega import measure_mega

HERE = Path(__file__).parent


def c_array(kind, name, values):
    shape = "".join(f"[{size}]" for size in np.shape(values))
    text = repr(np.asarray(values).tolist()).replace("[", "{").replace("]", "}")
    return f"static const {kind} {name}{shape} = {text};\n"


def float_model(model):
    network, chain = fit_lda(model.windows, Task(model.chain, model.classes)), model.chain
    (layer,) = network.layers
    rows, scales = [], []
    for group in chain.groups:
        paired = group.kind in ("sign_pairs", "sign_lead")
        for first, second in combinations(range(6), 2) if paired else enumerate(range(6)):
            members = (second, first) if group.kind == "sign_lead" else (first, second)
            rows.append((choices("FEATURE")[group.kind], group.order, *members, group.parameter))
            scales.append(2.0**-group.shift)
    sizes = len(rows), len(layer.biases), len(model.classes)
    return (
        "enum {{ FEATURES = {}, DIMENSIONS = {}, CLASSES = {} }};\n".format(*sizes)
        + "typedef struct { uint8_t kind, order, first, second, lag; } feature;\n"
        + c_array("feature", "features", rows).replace("[5] =", " =")
        + c_array("float", "filters", design_conditioning(1000, 60, 1, 10))
        + c_array("float", "lowpass", signal.butter(5, 10, fs=100, output="sos"))
        + c_array("float", "weights", layer.weights * scales)
        + c_array("float", "biases", layer.biases)
        + c_array("float", "centroids", network.centroids)
        + c_array("float", "tightness", network.shapes.tightness)
        + c_array("float", "axes", network.shapes.axes)
        + c_array("float", "offsets", network.shapes.offsets)
    )


def time_chain(folder, sets, *flags):
    """Cycles for each set of samples once the window is full, and the decisions."""
    image = folder / "chain.elf"
    sources = [f"-I{folder}", HERE / "chain_timing.c", "-lm"]
    subprocess.run([*mega_compiler(), "-w", *flags, *sources, "-o", image], check=True)
    with closing(Simavr(image)) as simulator:
        simulator._first_sample_s = 0
        while not simulator.robot_lines():
            simulator.run(0.5)
        edges_s = [change.time_s for change in simulator.trace() if change.output == "led"][1:]
        assert len(edges_s) == 2 * sets
        return np.diff(edges_s)[::2][200:].mean() * CLOCK_HZ, simulator.robot_lines()[0][1].strip()


def compare_with_float(model, counts):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export(model, folder / "model.h")
        (folder / "float_model.h").write_text(float_model(model))
        (folder / "samples.h").write_text(c_array("__flash uint16_t", "samples", counts))
        integer, labels = time_chain(folder, len(counts))
        portable, portable_labels = time_chain(folder, len(counts), "-DMYO_PORTABLE")
        floating, float_labels = time_chain(folder, len(counts), "-DFLOAT_CHAIN")
    assert portable_labels == labels
    alike = sum(a == b for a, b in zip(labels, float_labels, strict=True))
    print(
        f"Chain alone, cycles a set: {integer:.0f}; without assembly {portable:.0f}; in float "
        f"{floating:.0f} ({floating / integer:.1f} times; {alike} of {len(labels)} decisions alike)"
    )


def print_profile(simulator):
    lines = subprocess.check_output(["avr-nm", "-n", simulator.image], text=True).splitlines()
    symbols = [(int(at, 16), name) for at, kind, name in map(str.split, lines) if kind in "tT"]
    cycles = Counter()
    for address, spent in simulator.profile().items():
        cycles[symbols[bisect(symbols, (address, "~")) - 1][1].split(".")[0]] += spent
    shares = (f"{name} {spent / cycles.total():.0%}" for name, spent in cycles.most_common(10))
    print("Of the cycles used:", ", ".join(shares))


def main():
    training, test = recordings(people("forearm6")[0])
    model = train(training, mains_hz=60).model
    with closing(Simavr()) as simulator:
        simulator.wear(Playback(model.scaling.samples(test)))
        cost = measure_mega(simulator, model, seconds=50)
        print(f"6 channels at 1 kHz, 11 classes, armed and streaming: {cost}")
        simulator.profile()
        simulator.run(1)
        print_profile(simulator)
        print(
            subprocess.check_output(["avr-size", simulator.image], text=True).split()[6], "B flash"
        )
    compare_with_float(model, excerpt(test, 10_500, 13_000).emg)


if __name__ == "__main__":
    main()
