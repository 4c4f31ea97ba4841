"""From labelled recordings to an integer model, scored on repetitions that it never saw."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from myoloop import analysis
from myoloop._arrays import Ints
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop._repeats import once_each
from myoloop.analysis.internal import find_mains
from myoloop.core import Chain
from myoloop.core.internal import MYO, Blob, chain_blob, has_neurons
from myoloop.profiles import Profile
from myoloop.profiles.internal import blanking_of, usual_name
from myoloop.recordings import Recording
from myoloop.recordings.internal import IGNORE, LOCK, REST, UNLABELLED
from myoloop.training._bursts import with_bursts_labelled
from myoloop.training._calibration import effort_section, find_rest, fit_sharpness
from myoloop.training._classifiers import CLASSIFIERS, hidden_layers, leave_repetitions_out
from myoloop.training._electrodes import electrodes_section
from myoloop.training._evaluation import Evaluation
from myoloop.training._feature_sets import DEFAULT, feature_groups, with_spiking_gain
from myoloop.training._fit import (
    GUARDS,
    DoesNotFitError,
    affordable_hum_lines,
    board_fit,
    could_go_on_a_board,
    leaves_room_for_spares,
)
from myoloop.training._intake import conformed
from myoloop.training._lock import lock_section
from myoloop.training._measure import MIN_WINDOWS_A_CLASS, Measured, measure
from myoloop.training._model import Model, profile_warnings
from myoloop.training._preparation import survey
from myoloop.training._quantise import equalise_features, with_sharpness
from myoloop.training._rejection import with_rejection
from myoloop.training._scaling import Scaling
from myoloop.training._suitability import at_least_one
from myoloop.training._task import Task
from myoloop.training._windows import Windows

_FEWEST_DEFAULT_GROUPS = 2
_USUAL_MAINS_HZ = 50.0
_NOT_SCORED = "recorded only once, so not scored"
_OPTIMISTIC = (
    "the gestures were recorded only once, so the score is on blocks of the same contractions, "
    "and is optimistic. Record three repetitions"
)
# Until repetitions calibrate it. Weight decay already keeps an MLP modest.
_UNCHECKED_SHARPNESS = {"lda": 0.25, "svm": 0.25, "mlp": 1.0}


@dataclass(frozen=True, eq=False)
class Training:
    """A model, and its scores on repetitions left out in turn: None if there is too little."""

    model: Model
    held_out: Evaluation | None
    unquantised: Evaluation | None
    """The same folds and features, with floating-point weights."""
    warnings: tuple[str, ...]
    optimistic: bool = False
    """The scores are on blocks of one long recording a class, since none is repeated."""
    relabelled: tuple[Recording, ...] = ()
    """The recordings in which bursts were found, with the labels that they were given."""


def train(
    recordings: Recording | Sequence[Recording],
    *,
    features: str = "default",
    classifier: str = "lda",
    hidden: Sequence[int] = (),
    profile: Profile | PathLike = "hand",
    mains_hz: float | None = None,
    highpass_hz: float = 10.0,
    notch_width_hz: float = 1.0,
    window_ms: float = 200.0,
    hop_ms: float = 50.0,
    leave_out: Sequence[int] = (),
    unmix: Sequence[Sequence[float]] | bool = False,
    drop: Sequence[str] = (),
    host_only: bool = False,
    score: bool = True,
    signal: str | None = None,
    bursts: bool = True,
) -> Training:
    """Fit a model to one person's recordings. `leave_out` counts channels from 0.

    Without `mains_hz` it is found from the hum, or taken to be 50 if there is none.
    `hidden` is the units in an MLP's hidden layers: one layer of nine if not given. `drop` names
    classes to do without. Where the recordings suit a board, the default features shrink to fit
    it and any other model that would overrun it is refused, unless it is `host_only`.
    Without `score` it is several times faster, but its confidences are not calibrated.
    `unmix` is a matrix for the board to undo cross-talk with, or True to find one by ICA.
    A profile that works straight from the muscles needs no labels, and gets no classifier.
    `signal` is ``raw``, ``rectified`` or ``envelope``, where the recordings are not to decide.
    With `bursts`, the pauses in a file of one gesture made several times count as rest.

    >>> from myoloop.recordings import SyntheticPerson
    >>> train(SyntheticPerson().record(["rest", "close"])).model.classes
    ('rest', 'close')
    """
    recordings = at_least_one(recordings, "train on")
    layers = hidden_layers(classifier, hidden)
    profile = profile if isinstance(profile, Profile) else Profile.load(profile)
    given = survey(recordings, leave_out, signal, bursts)
    chain, intake, humming_hz = given.bare_chain(window_ms, hop_ms), given.intake, None
    if not chain.of_levels:
        humming_hz = find_mains((each.emg, each.rate_hz) for each in given.recordings)
    elif unmix is not False:
        raise InputError("only raw EMG can be unmixed, and this is not: leave --unmix out")
    else:
        mains_hz = 0.0
    chain = replace(
        chain,
        left_out=tuple(sorted(set(map(int, leave_out)))),
        mains_hz=(humming_hz or _USUAL_MAINS_HZ) if mains_hz is None else mains_hz,
        highpass_hz=highpass_hz,
        notch_width_hz=notch_width_hz,
    )
    if profile.needs_classifier:
        chain = replace(chain, groups=feature_groups(features, len(chain.channels), intake.signal))
    recordings = [conformed(recording, chain, intake) for recording in given.recordings]

    scaling = Scaling.choose(recordings, chain.of_levels)
    chain = _with_unmixing(chain, recordings, unmix)
    blanking = blanking_of(profile, chain.rate_hz)
    lines = affordable_hum_lines(chain, host_only, bool(blanking)) if chain.mains_hz else 0
    chain = replace(chain, hum_lines=lines)
    warnings, as_given = given.warnings + _signal_warnings(given.to_check, chain), recordings
    if bursts and profile.needs_classifier:
        recordings, found = with_bursts_labelled(recordings, chain, scaling)
        warnings += found
    relabelled = tuple(recording for recording in recordings if recording not in as_given)
    recordings = _without(recordings, drop)
    chain = _fit_gain(chain, recordings, scaling)
    measured = measure(chain, scaling, recordings, blanking)
    rest = find_rest(measured.classes, measured.levels, measured.windows.labels)
    electrodes = electrodes_section(
        measured.vitals, bool(rest) or not profile.needs_classifier, chain.of_levels
    )
    model = Model(
        blob=chain_blob(chain).with_sections(("electrodes", electrodes)).to_bytes(),
        chain=chain,
        profile=profile,
        scaling=scaling,
        classifier=classifier if profile.needs_classifier else "none",
        envelope_ranges=measured.envelope_ranges,
        windows=measured.windows,
        test_vectors=measured.test_vectors,
        sources=tuple(Path(recording.source).name for recording in recordings),
        intake=intake,
        blanking=blanking,
    )
    if mains_hz and humming_hz and abs(humming_hz - mains_hz) > 5:
        warnings += (f"the hum is at {humming_hz:g} Hz, not {mains_hz:g}: leave --mains out",)
    if chain.mains_hz and chain.hum_lines != MYO["HUM_LINES"]:
        warnings += (
            f"the Mega has time to follow only {chain.hum_lines} of the hum's {MYO['HUM_LINES']} "
            "lines beside the notch: if there is much hum, choose a smaller feature set",
        )
    if not profile.needs_classifier:
        return Training(model.with_profile(profile), None, None, warnings)

    _check_classes(measured.classes, measured.windows.labels, classifier)
    groups, task = len(chain.groups), Task(chain, measured.classes, layers, rest, guarded=True)
    if host_only:
        model = _fit(model, measured, task, groups)
    else:
        fewest = min(groups, _FEWEST_DEFAULT_GROUPS) if features == DEFAULT else groups
        model = _fit_for_a_board(model, measured, task, fewest)
    warnings += _warnings(recordings, model.classes, model.windows, rest) + profile_warnings(model)
    training = _score(model, task, warnings) if score else Training(model, None, None, warnings)
    return replace(training, relabelled=relabelled)


def _with_unmixing(
    chain: Chain, recordings: list[Recording], unmix: Sequence[Sequence[float]] | bool
) -> Chain:
    if unmix is True:
        unmix = analysis.unmixing_matrix(
            recordings,
            leave_out=chain.left_out,
            mains_hz=chain.mains_hz,
            highpass_hz=chain.highpass_hz,
            notch_width_hz=chain.notch_width_hz,
        )
    rows = () if unmix is False else unmix
    return replace(chain, unmix=tuple(tuple(map(float, row)) for row in rows))


def _signal_warnings(recordings: list[Recording], chain: Chain) -> tuple[str, ...]:
    warnings = []
    for recording in recordings:
        with suppress(InputError):  # too short to judge
            for finding in analysis.check_signal(recording).findings:
                if finding.channel is None or finding.channel in chain.channels:
                    dead = (
                        finding.kind in ("rail", "flat", "mirror") and finding.channel is not None
                    )
                    way_out = f", or give --leave-out {(finding.channel or 0) + 1}" if dead else ""
                    warnings.append((Path(recording.source).name, f"{finding}{way_out}"))
    return tuple(f"{files}: {warning}" for files, warning in once_each(warnings))


def _check_classes(classes: tuple[str, ...], labels: Ints, classifier: str) -> None:
    if len(classes) < 2:
        found = f"only '{classes[0]}'" if classes else "no class"
        raise InputError(
            f"{found} is labelled for a whole window or more: "
            "record at least two classes, such as rest and one gesture"
        )
    most = MYO["MAX_CLASSES" if classifier == "lda" else "MAX_UNITS"]
    if len(classes) > most:
        raise InputError(f"there are {len(classes)} classes: keep at most {most} for {classifier}")
    for name, count in zip(classes, np.bincount(labels), strict=True):
        if count < MIN_WINDOWS_A_CLASS:
            raise InputError(f"'{name}' fills only {count} windows: hold it for a second or more")


def _without(recordings: list[Recording], names: Sequence[str]) -> list[Recording]:
    """The recordings with these classes unlabelled."""
    known = dict.fromkeys(name for recording in recordings for name in recording.classes)
    for name in names:
        if name not in known:
            raise InputError(f"there is no class '{name}' to drop: choose from {', '.join(known)}")

    def unlabel(recording: Recording) -> Recording:
        dropped = [index for index, name in enumerate(recording.classes) if name in names]
        if not dropped or recording.labels is None:
            return recording
        labels = recording.labels.astype(np.int32)
        return replace(recording, labels=np.where(np.isin(labels, dropped), UNLABELLED, labels))

    return list(map(unlabel, recordings))


def _fit_gain(chain: Chain, recordings: Sequence[Recording], scaling: Scaling) -> Chain:
    if not has_neurons(chain):
        return chain
    levels = measure(chain, scaling, recordings).levels
    level = float(levels.mean()) if len(levels) else 0
    return replace(chain, groups=with_spiking_gain(chain.groups, level))


def _fit(model: Model, measured: Measured, task: Task, groups: int) -> Model:
    """A whole model on the first few groups of features."""
    chain = replace(model.chain, groups=model.chain.groups[:groups])
    features = measured.windows.features[:, : len(chain.feature_names)]
    chain, windows = equalise_features(chain, replace(measured.windows, features=features))
    effort = ("effort", effort_section(measured.levels, windows.labels))
    blob = Blob.from_bytes(model.blob).with_sections(*chain_blob(chain).sections, effort)
    task = replace(task, chain=chain)
    network = CLASSIFIERS[model.classifier](windows, task)
    sharpness = _UNCHECKED_SHARPNESS[model.classifier]
    blob = with_rejection(blob.with_classes(task.classes), network, windows, task, sharpness)
    if measured.locks:
        blob = blob.with_sections(("lock", lock_section(measured.locks)))
    model = replace(
        model, blob=blob.to_bytes(), chain=chain, windows=windows, spares=blob.every("spare")
    )
    return model.with_profile(model.profile)


def _fit_for_a_board(model: Model, measured: Measured, task: Task, fewest_groups: int) -> Model:
    """Shed groups of features from the end until the model fits, or else refuse it."""
    for groups in range(len(model.chain.groups), fewest_groups - 1, -1):
        fitted = _fit(model, measured, task, groups)
        fit = board_fit(fitted)
        lean = groups == fewest_groups or leaves_room_for_spares(fitted)
        if (fit.fits and lean) or not could_go_on_a_board(fitted.chain, len(fitted.classes)):
            return fitted
    raise DoesNotFitError(
        f"the model would not fit a board: {'; '.join(fit.problems)}. "
        "To keep it for the host, add --host-only"
    )


def _score(model: Model, task: Task, warnings: tuple[str, ...]) -> Training:
    """Score the model's recipe on repetitions left out, and calibrate its confidence on them."""
    blob, classes = Blob.from_bytes(model.blob), model.classes
    task = replace(task, chain=model.chain)
    versions = 2 if model.blanking else 1  # as recorded, and blanked
    left_out = leave_repetitions_out(
        blob.without(*GUARDS), model.classifier, model.windows, task, versions
    )
    if left_out is None:
        return Training(model, None, None, warnings)
    if left_out.in_blocks:  # too easy a test to calibrate on
        warnings = (*(w for w in warnings if not w.startswith(_NOT_SCORED)), _OPTIMISTIC)
    else:
        blob = with_sharpness(blob, fit_sharpness(left_out.scores, left_out.truth))
    return Training(
        replace(model, blob=blob.to_bytes()),
        Evaluation.of(classes, left_out.truth, left_out.labels),
        Evaluation.of(classes, left_out.truth, left_out.scores.argmax(axis=1)),
        warnings,
        left_out.in_blocks,
    )


def _warnings(
    recordings: Sequence[Recording], classes: tuple[str, ...], windows: Windows, rest: str | None
) -> tuple[str, ...]:
    labelled = {r.classes[stretch.label] for r in recordings for stretch in r.stretches()}
    warnings = [
        f"'{name}' is never held for a whole window, so the model does not know it"
        for name in sorted(labelled - set(classes))
    ]
    repeated = set(windows.labels[windows.repetitions > 0].tolist())
    warnings += [
        f"'{name}' is an ordinary gesture: name it '{name.lower()}' for its special meaning"
        for name in classes
        if name != name.lower() and name.lower() in (IGNORE, LOCK)
    ]
    if rest is None:
        warnings.append("no class is rest: record the muscles relaxed too")
    elif usual_name(rest) != REST:
        warnings.append(
            f"'{rest}' is much quieter than the others, so it is taken for rest and moves nothing"
        )
    if once := [n for label, n in enumerate(classes) if label not in repeated and n != IGNORE]:
        warnings.append(f"{_NOT_SCORED}: {', '.join(once)}. Record three repetitions")
    return tuple(warnings)
