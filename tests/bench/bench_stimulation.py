"""Standing and sitting by real forearm gestures, with a synthetic artefact after each pulse.

Four gestures stand in for the moves, which says nothing about a paralysed wearer.
"""

from collections import Counter
from functools import cache
from itertools import product

from myoloop.device.simulators import Artefact
from myoloop.recordings import through_shield
from myoloop.training import train
from support import excerpt
from support.disturbances import disturbed
from support.gestures import people, recordings
from support.standing import outcome, stand_and_sit
from support.wearing import renamed, wear

MOVES = {"flexion": "stand", "extension": "sit", "radial": "right", "ulnar": "left"}
UNUSED = ("supination", "pronation", "power", "open", "chuck", "pinch")
FRONT_ENDS = {None: lambda recording: recording, "stock": through_shield}


@cache
def trained(person, shield):
    training, test = (renamed(recording, **MOVES) for recording in recordings(person))
    return train(FRONT_ENDS[shield](training), drop=UNUSED, mains_hz=60, profile="fns").model, test


def runs(shield):
    for person in people("forearm6"):
        model, test = trained(person, shield)
        test = FRONT_ENDS[shield](test)
        stands, sits = (
            [s for s in test.stretches() if test.classes[s.label] == move]
            for move in ("stand", "sit")
        )
        yield from ((model, stand_and_sit(test, *pair)) for pair in zip(stands, sits, strict=True))


def closed_loop(port, heights, every):
    for shield, counts in product(FRONT_ENDS, heights):
        chosen = [*enumerate(runs(shield))][::every]
        outcomes = Counter(
            outcome(*run, Artefact(counts, shield, seed), port) for seed, run in chosen
        )
        print(f"{port}, shield {shield}, {counts} counts: {dict(outcomes)}")


def disturbances():
    kinds = ("floating", 60), ("hum", 60), ("hum", 50), ("tug", 60)
    for shield, through in FRONT_ENDS.items():
        started = []
        for person in people("forearm6"):
            model, test = trained(person, shield)
            rests = [excerpt(test, a, b) for a, b, label in test.stretches() if not label]
            for rest, counts, (kind, hz) in product(rests, (20, 30, 80, 250), kinds):
                how = {"channel": len(started) // 4 % 6, "counts": counts, "seed": len(started)}
                trace = wear(model, through(disturbed(rest, kind, 2, mains_hz=hz, **how))).trace
                started.append(any(c.value for c in trace if c.output.startswith("stim")))
        print(f"shield {shield}: {sum(started)} of {len(started)} disturbed rests started it")


if __name__ == "__main__":
    closed_loop("sim", (0, 10, 30, 100, 300), 1)
    closed_loop("simavr", (30, 300), 10)
    disturbances()
