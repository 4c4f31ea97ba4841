"""Recalibrating a model from a second of each gesture, as after the electrodes have moved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from myoloop._arrays import Ints
from myoloop._errors import InputError
from myoloop.core.internal import Blob, record_size
from myoloop.recordings import Recording
from myoloop.training._calibration import effort_section
from myoloop.training._classifiers import CLASSIFIERS
from myoloop.training._electrodes import electrodes_section, widest_bounds
from myoloop.training._evaluation import Evaluation
from myoloop.training._lock import lock_section
from myoloop.training._measure import MIN_WINDOWS_A_CLASS, Measured, measure
from myoloop.training._model import Model, is_guarded, rest_of
from myoloop.training._network import class_means
from myoloop.training._preparation import as_in_training
from myoloop.training._quantise import classify, hidden_of, sharpness_of, with_classifier
from myoloop.training._rejection import adapted_widening, with_rejection
from myoloop.training._scaling import Scaling, counted_bits
from myoloop.training._suitability import at_least_one
from myoloop.training._task import Task
from myoloop.training._windows import Windows

# One second is a noisy estimate of a class, so its mean moves most of the way and not all.
_PULL = 0.9
_NEW_WEIGHT = 5
_FEWEST_LOCKS = 3


@dataclass(frozen=True, eq=False)
class Adaptation:
    """The new model is not scored, since it has seen every new window."""

    model: Model
    before: Evaluation
    """The old model on the new windows."""
    adapted: tuple[str, ...]
    warnings: tuple[str, ...]


def _moved(old: Windows, new: Windows) -> Windows:
    """The old windows keep their spread about the new means, and the new ones join them."""
    means = class_means(old.features, old.labels)
    moves = np.zeros_like(means)
    for label in np.unique(new.labels):
        moves[label] = _PULL * (new.features[new.labels == label].mean(axis=0) - means[label])
    moved = np.clip(np.rint(old.features + moves[old.labels]), -32768, 32767).astype(np.int16)
    # A long recording needs no extra weight, and repeating it would only swell the file.
    copies = int(np.clip(len(old.labels) // len(new.labels), 1, _NEW_WEIGHT))
    return Windows(
        np.vstack([moved, *[new.features] * copies]),
        np.concatenate([old.labels, *[new.labels] * copies]),
        np.concatenate([old.repetitions, *[new.repetitions + old.repetitions.max() + 1] * copies]),
    )


def _effort(blob: Blob, measured: Measured, numbers: Ints) -> bytes:
    """The old levels, with those of the classes just recorded replaced."""
    size = record_size("effort")
    section = bytearray(blob.section("effort"))
    fresh = effort_section(measured.levels, measured.windows.labels)
    for index, number in enumerate(numbers.tolist()):
        if number >= 0:
            section[number * size : (number + 1) * size] = fresh[index * size : (index + 1) * size]
    return bytes(section)


def _renewed_guards(
    old: Blob, measured: Measured, task: Task, adapted: Sequence[str], other_amplifier: bool
) -> Iterator[tuple[str, bytes]]:
    electrodes = electrodes_section(measured.vitals, task.rest in adapted, task.chain.of_levels)
    # A second of each class shows too little to narrow the bounds on.
    yield (
        "electrodes",
        electrodes if other_amplifier else widest_bounds(old.section("electrodes"), electrodes),
    )
    if lock := old.section("lock"):
        yield "lock", lock_section(measured.locks) if len(measured.locks) >= _FEWEST_LOCKS else lock


def _warnings(known: Sequence[str], seen: Sequence[str], adapted: Sequence[str]) -> tuple[str, ...]:
    warnings = []
    if unknown := [name for name in seen if name not in known]:
        warnings.append(f"not in the model, so ignored: {', '.join(unknown)}. Train to add a class")
    if stale := [name for name in known if name not in adapted]:
        warnings.append(f"not recalibrated: {', '.join(stale)}. Hold every class for a second")
    return tuple(warnings)


def adapt(
    model: Model, recordings: Recording | Sequence[Recording], *, bursts: bool = True
) -> Adaptation:
    """Refit the classifier to a short labelled recording. Classes are matched by name.

    The features, the model's size and its profile stay as they are. `bursts` is as in `train`.

    >>> from myoloop.recordings import SyntheticPerson
    >>> from myoloop.training import train
    >>> model = train(SyntheticPerson(0).record(["rest", "close"])).model
    >>> adapt(model, SyntheticPerson(1).record(model.classes, repetitions=1, seconds=1)).adapted
    ('rest', 'close')
    """
    model.require_classifier()
    if model.classifier not in CLASSIFIERS:
        raise InputError(
            f"this myoloop cannot refit the classifier '{model.classifier}': update it"
        )
    recordings = at_least_one(recordings, "adapt to")
    # A model trained from another amplifier's files becomes the board's own.
    onto_a_board = model.scaling.adc_bits is None and bool(counted_bits(recordings[0].adc_bits))
    scaling = Scaling.choose(recordings, model.chain.of_levels) if onto_a_board else model.scaling
    recordings, remarks = as_in_training(model, recordings, bursts, scaling)
    measured, classes = measure(model.chain, scaling, recordings, model.blanking), model.classes

    counts = np.bincount(measured.windows.labels)
    adapted = tuple(
        name
        for name, count in zip(measured.classes, counts, strict=True)
        if name in classes and count >= MIN_WINDOWS_A_CLASS
    )
    if not adapted:
        raise InputError(
            f"{recordings[0].source} holds none of the model's classes ({', '.join(classes)}) "
            "for long enough: name them alike, and hold each for a second"
        )
    numbers = np.array([classes.index(n) if n in adapted else -1 for n in measured.classes], "i2")
    new = replace(measured.windows, labels=numbers[measured.windows.labels])
    new = new.select(new.labels >= 0)

    old_blob, windows = Blob.from_bytes(model.blob), _moved(model.windows, new)
    task = Task(model.chain, classes, hidden_of(old_blob), rest_of(model), is_guarded(model))
    network = CLASSIFIERS[model.classifier](windows, task)
    if task.guarded:
        blob = with_rejection(
            old_blob,
            network,
            windows,
            task,
            sharpness_of(old_blob),
            adapted_widening(old_blob, new),
        )
        blob = blob.with_sections(*_renewed_guards(old_blob, measured, task, adapted, onto_a_board))
    else:
        blob = with_classifier(old_blob, network, windows, sharpness_of(old_blob))
    complete = len(adapted) == len(classes)
    refitted = replace(
        model,
        blob=blob.with_sections(("effort", _effort(blob, measured, numbers))).to_bytes(),
        spares=blob.every("spare"),
        scaling=scaling,
        envelope_ranges=measured.envelope_ranges if complete else model.envelope_ranges,
        windows=windows,
        sources=(*model.sources, *(Path(recording.source).name for recording in recordings)),
    )
    return Adaptation(
        refitted.with_profile(model.profile),
        Evaluation.of(classes, new.labels, classify(old_blob, new.features)),
        adapted,
        remarks + _warnings(classes, measured.classes, adapted),
    )
