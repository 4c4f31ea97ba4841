"""How an armed board is to wear, on real recordings. Give words to run only those parts.

Models come from each person's train file, with default settings. The faults are synthetic.
"""

import sys
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from myoloop.profiles import Profile
from myoloop.recordings import read_recording, through_shield
from myoloop.training import adapt, evaluate, train
from support import excerpt
from support.disturbances import disturbed
from support.gestures import mains_hz, people, recordings
from support.wearing import renamed, taught_storage, wear

UNTRAINED = ("radial", "ulnar", "supination", "pronation", "chuck", "pinch")
FRONT_ENDS = {"as recorded": lambda recording: recording, "stock shield": through_shield}


@cache
def trained(name, front_end="as recorded", **settings):
    """Each person's model and test recording."""
    return [
        (train(FRONT_ENDS[front_end](training), mains_hz=mains_hz(name), **settings).model, test)
        for training, test in map(recordings, people(name))
    ]


def report(title, runs, cued=False):
    wrong, obeyed = np.mean([(run.wrong_a_minute(cued), run.obeyed()) for run in runs], axis=0)
    delay_ms = np.median([delay for run in runs for delay in run.delays_ms()])
    print(f"{title}: {wrong:.2f} wrong a minute, {obeyed:.1%} obeyed, {delay_ms:.0f} ms")


def gestures():
    for name, caution in product(("forearm6", "stream8"), (0.5, 0.25, 0.75, 1)):
        profile = Profile.load("hand").adjusted(caution=caution)
        runs = [wear(model.with_profile(profile), test) for model, test in trained(name)]
        report(f"{name} at caution {caution}", runs, cued=name == "stream8")
    runs = [wear(m, through_shield(test)) for m, test in trained("forearm6", "stock shield")]
    report("forearm6 through the stock shield", runs)


def untrained_shares(run):
    late, strange = run.under_way(), np.isin(run.truth(), UNTRAINED)
    return run.moving[late & strange].mean(), (run.intents == run.truth())[late & ~strange].mean()


def first_round(recording, classes):
    """The middle second of each class's first repetition, and all the later rounds."""
    stretches = recording.stretches()[: len(recording.classes)]
    middles = [(a + b) // 2 for a, b, label in stretches if recording.classes[label] in classes]
    emg = np.vstack([recording.emg[at - 500 : at + 500] for at in middles])
    lesson = replace(recording, emg=emg, labels=np.arange(len(emg)) // 1000, classes=classes)
    return lesson, excerpt(recording, stretches[-1].stop, len(recording.emg))


def untrained():
    for classifier in ("lda", "svm", "mlp"):
        models = trained("forearm6", drop=UNTRAINED, classifier=classifier)
        shares = [untrained_shares(wear(model, test)) for model, test in models]
        print(
            "{}: {:.1%} of untrained acted on, {:.1%} obeyed".format(
                classifier, *np.mean(shares, 0)
            )
        )


def untrained_after_recalibrating():
    shares = {"adapt": [], "buttons": []}
    for model, test in trained("forearm6", drop=UNTRAINED, classifier="lda"):
        lesson, later = first_round(test, model.classes)
        runs = (
            wear(adapt(model, lesson).model, later),
            wear(model, later, storage=taught_storage(model, lesson)),
        )
        for way, run in zip(shares, runs, strict=True):
            shares[way].append(untrained_shares(run))
    for way, rows in shares.items():
        print("{}: {:.1%} of untrained acted on, {:.1%} obeyed".format(way, *np.mean(rows, 0)))


def activities():
    for examples, lock in product((False, True), repeat=2):
        rows = []
        for person in people("daily8"):
            files = {f.stem: renamed(read_recording(f), snap="lock") for f in person.glob("*.npz")}
            given = ["train", *["snap_train"] * lock, *["activities_train"] * examples]
            model = train([files[name] for name in given], mains_hz=60).model
            busy, test = wear(model, files["activities_test"]), wear(model, files["test"])
            if lock:
                snaps = wear(model, files["snap_test"])
                since = [snaps.toggles - start for start, _, _ in snaps.gestures()]
                hits = np.mean(
                    [((s > 0) & (s < snaps.recording.rate_hz)).sum() == 1 for s in since]
                )
                rows.append(
                    (hits, len(busy.toggles) + len(test.toggles), busy.minutes + test.minutes)
                )
            else:
                found = np.isfinite([*test.delays_ms(grace_s=0.3)]).mean()
                rows.append((busy.actions.sum() / busy.minutes, found))
        title = f"daily8 {'with' if examples else 'without'} ignore"
        if lock:
            hits, false, minutes = np.sum(rows, axis=0)
            print(f"{title}: {hits / len(rows):.1%} of snaps toggle")
            print(f"  and {false:.0f} toggles are false in {minutes:.0f} minutes")
        else:
            print("{}: {:.2f} actions a minute, {:.1%} found".format(title, *np.mean(rows, axis=0)))


def disturbances():
    kinds = {
        "floating": ("floating", 60),
        "lost reference": ("hum", 60),
        "other mains": ("hum", 50),
        "tug": ("tug", 60),
    }
    for front_end, through in FRONT_ENDS.items():
        acted = {name: [] for name in ("none", *kinds)}
        for person, (model, test) in enumerate(trained("forearm6", front_end)):
            rests = [excerpt(test, a, b) for a, b, label in test.stretches() if not label]
            for number, (rest, counts) in enumerate(product(rests, (20, 50, 120, 250))):
                how = {"channel": number % 6, "counts": counts, "seed": 100 * person + number}
                versions = {
                    n: disturbed(rest, kind, 3, mains_hz=hz, **how)
                    for n, (kind, hz) in kinds.items()
                }
                for name, version in {"none": rest, **versions}.items():
                    run = wear(model, through(version))
                    acted[name].append(run.actions[run.ends > 3 * rest.rate_hz].any())
        shares = ", ".join(f"{name} {np.mean(runs):.1%}" for name, runs in acted.items())
        print(f"Runs with an action, of {len(acted['tug'])} each, {front_end}: {shares}")


def dead_electrode():
    for kind, counts in (("floating", 30), ("floating", 150), ("rail", 0), ("quiet", 0.5)):
        runs = [
            wear(
                model,
                disturbed(test, kind, 2, channel=channel, counts=counts, mains_hz=60, seed=channel),
            )
            for (model, test), channel in product(trained("forearm6"), range(6))
        ]
        report(f"one electrode {kind} ({counts} counts)", runs)


def hum():
    for counts, hz in product((10, 30), (60, 50)):
        accuracies = [
            evaluate(
                model, disturbed(test, "hum", 0, counts=counts, mains_hz=hz, seed=seed)
            ).accuracy
            for seed, (model, test) in enumerate(trained("forearm6"))
        ]
        print(f"{counts} counts of hum at {hz} Hz: {np.mean(accuracies):.1%} of windows")


def healthy():
    sets = [
        ("forearm6", "stock shield"),
        *product(("forearm6", "myo8", "uci8", "stream8", "shift8"), ["as recorded"]),
    ]
    for name, front_end in sets:
        faults, troubled = Counter(), []
        for model, test in trained(name, front_end):
            statuses = wear(model.with_profile("robot"), FRONT_ENDS[front_end](test)).statuses
            faults[statuses[-1].fault] += 1
            troubled += [status.health for status in statuses]
        shares = {kind: f"{n / len(troubled):.2%}" for kind, n in Counter(troubled).items()}
        print(f"{name} {front_end}: robot's faults {dict(faults)}; health {shares}")


def shifted():
    runs = {"unchanged": [], "buttons": [], "adapt": []}
    for person, (model, test) in zip(people("shift8"), trained("shift8"), strict=True):
        lesson = read_recording(person / "recalibrate.npz")
        runs["unchanged"].append(wear(model, test))
        runs["buttons"].append(wear(model, test, storage=taught_storage(model, lesson)))
        runs["adapt"].append(wear(adapt(model, lesson).model, test))
    for title, worn in runs.items():
        report(f"shift8, {title}", worn)


if __name__ == "__main__":
    for part in (
        gestures,
        untrained,
        untrained_after_recalibrating,
        activities,
        disturbances,
        dead_electrode,
        hum,
        healthy,
        shifted,
    ):
        if not sys.argv[1:] or part.__name__ in sys.argv:
            part()
