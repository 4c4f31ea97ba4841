"""A folder of one file for each repetition, labelled by the files' names."""

import re
import statistics
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

import numpy as np

from myoloop._errors import InputError
from myoloop._repeats import once_each
from myoloop.recordings._channel_names import match_channels
from myoloop.recordings._label_table import label_file
from myoloop.recordings._labels import class_order
from myoloop.recordings._limits import MAX_FILES, check_values
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._rates import rates_agree
from myoloop.recordings._recording import UNLABELLED, Recording
from myoloop.recordings._resampling import resample
from myoloop.recordings._roles import words_of
from myoloop.recordings._table import printable

_SUFFIXES = (
    ".csv", ".tsv", ".txt", ".dat", ".log", ".edf", ".bdf", ".wav", ".mat", ".npz", ".hea", ".bin",
)  # fmt: skip
# Beside those above, files of these kinds are mostly settings, or the originals of exports.
_SECOND_SUFFIXES = (".c3d", ".acq", ".xdf", ".xlsx", ".xls", ".json")
_OTHER_SENSOR = re.compile(
    r"\b(imu|acc|accels?|accelerations?|accelerom\w*|gyro?|gyroscope|magneto\w*|quat\w*|orientation\w*)\b"
)
_MOST_RATE_SPREAD = 0.1
_NOT_RECORDINGS = re.compile(r"(readme|licen[cs]e|notes?|metadata)\b", re.IGNORECASE)
_NUMBERED_CLASS = re.compile(
    r"(?<![a-z])(?:c|g|class|gesture|label|motion)[-_ ]?(\d+)", re.IGNORECASE
)
_COUNTING_WORDS = ("r", "rep", "repetition", "trial", "take", "run", "copy")


def read_folder(
    folder: Path,
    pattern: str | None,
    wanted: str | None,
    options: ReadOptions,
    read: Callable[[Path, ReadOptions], Recording],
) -> Recording:
    files, others = _chosen(folder, wanted, options)
    parts, values = list[Recording](), 0
    for file in files:
        part = read(file, options)
        parts.append(_in_order_of(parts[0], part) if parts else part)
        values += parts[-1].emg.size
        check_values(values, folder)
        _check_alike(parts[0], parts[-1])
    parts, notes = _at_one_rate(parts)
    if others:
        notes.append(f"Set aside {len(others)} file(s) of other signals, such as {others[0].name}")
    labelled = pattern is None and all(part.labels is not None for part in parts)
    doubts = _passed_over(folder, files) if wanted is None else []
    if not labelled:
        if pattern is None and (own := [part for part in parts if part.labels is not None]):
            doubts.append(
                f"only {len(own)} of its {len(parts)} files have labels, such as "
                f"{Path(own[0].source).name}, so the files' names are used in their place"
            )
        names = _class_names(folder, [file.relative_to(folder) for file in files], pattern)
        parts = [_all_one_class(parts[at], names[at]) for at in _taking_turns(names)]
    origin = "their own labels" if labelled else "labels from their names"
    joined = _joined(parts, str(folder), [f"Joined {len(parts)} files, with {origin}", *notes])
    return replace(joined, warnings=(*joined.warnings, *doubts))


def _passed_over(folder: Path, chosen: list[Path]) -> list[str]:
    """A warning of recordings of another kind, unless they are the originals of chosen files."""
    kinds = set(_SECOND_SUFFIXES) - {".json", *(file.suffix.lower() for file in chosen)}
    stems = {file.stem for file in chosen}
    left = [
        file.name
        for file in _files(folder)
        if file.suffix.lower() in kinds
        and file.stem not in stems
        and not _NOT_RECORDINGS.match(file.stem)
    ]
    if not left:
        return []
    return [f"{len(left)} file(s) of another kind, such as {left[0]}, were not read: give --files"]


def _chosen(
    folder: Path, wanted: str | None, options: ReadOptions
) -> tuple[list[Path], list[Path]]:
    """The files to read, and those that are named for another signal."""
    files = _files(folder)
    if options.labels:
        tables = {label_file(options.labels, file).resolve() for file in files}
        files = [file for file in files if file.resolve() not in tables]
    if wanted is not None:
        paths = {file: file.relative_to(folder).as_posix() for file in files}
        files = [f for f in files if fnmatch(f.name, wanted) or fnmatch(paths[f], wanted)]
        if not files:
            raise InputError(f"no file in {folder} matches --files {wanted}: quote it, as '*.csv'")
        return files, []
    files = [file for file in files if not _NOT_RECORDINGS.match(file.stem)]
    kinds = (_SUFFIXES, *((suffix,) for suffix in _SECOND_SUFFIXES))
    groups = ([file for file in files if file.suffix.lower() in kind] for kind in kinds)
    if not (files := next(filter(None, groups), [])):
        raise InputError(f"{folder} is a folder with no recordings in it")
    words = {file: words_of(str(file.relative_to(folder).with_suffix(""))) for file in files}
    others = [f for f in files if _OTHER_SENSOR.search(words[f]) and "emg" not in words[f]]
    if len(others) == len(files):
        return files, []
    aside = set(others)
    return [file for file in files if file not in aside], others


def _at_one_rate(parts: list[Recording]) -> tuple[list[Recording], list[str]]:
    """Rates that come from time stamps never quite agree."""
    rates_hz = [part.rate_hz for part in parts]
    if all(rates_agree(rate_hz, rates_hz[0]) for rate_hz in rates_hz):
        return parts, []
    usual_hz = statistics.median_low(rates_hz)
    odd = max(parts, key=lambda part: abs(part.rate_hz / usual_hz - 1))
    if abs(odd.rate_hz / usual_hz - 1) > _MOST_RATE_SPREAD:
        raise InputError(
            f"{parts[rates_hz.index(usual_hz)].source} and {odd.source} have different rates, "
            f"{usual_hz:g} and {odd.rate_hz:g} Hz: bring them to one with --resample HZ, or give "
            "the true one with --rate"
        )
    far = [not rates_agree(rate_hz, usual_hz) for rate_hz in rates_hz]
    note = (
        f"Rates run from {min(rates_hz):g} to {max(rates_hz):g} Hz, and were taken as {usual_hz:g}"
    )
    return [
        replace(
            resample(part, usual_hz) if is_far else part, rate_hz=usual_hz, resampled_from_hz=None
        )
        for part, is_far in zip(parts, far, strict=True)
    ], [note + (f"; {sum(far)} file(s) were resampled" if any(far) else "")]


def _files(folder: Path) -> list[Path]:
    files = []
    for seen, path in enumerate(folder.rglob("*")):
        if seen >= MAX_FILES:
            raise InputError(f"{folder} holds over {MAX_FILES:,} files: name a smaller folder")
        hidden = any(part.startswith((".", "__", "~$")) for part in path.relative_to(folder).parts)
        has_header = path.suffix == ".dat" and path.with_suffix(".hea").exists()
        if path.is_file() and not (hidden or has_header):
            files.append(path)
    return sorted(files, key=lambda path: (class_order(str(path)), path))


def _in_order_of(first: Recording, part: Recording) -> Recording:
    if part.channels == first.channels or sorted(part.channels) != sorted(first.channels):
        return part
    columns, remark = match_channels(part.channels, first.channels)
    if not remark:
        return part
    warnings = (*part.warnings, remark)
    return replace(part, emg=part.emg[:, columns], channels=first.channels, warnings=warnings)


def _check_alike(first: Recording, part: Recording) -> None:
    differences = {
        "channels": part.channels != first.channels,
        "units": (part.adc_bits, part.microvolts_per_unit)
        != (first.adc_bits, first.microvolts_per_unit),
    }
    for what, differs in differences.items():
        if differs:
            # What one file had set aside, and the other had not, is the likeliest cause.
            hints = (
                f"In {Path(one.source).name}, {doubt}. Or "
                for one, other in ((part, first), (first, part))
                for doubt in one.warnings
                if "column" in doubt and doubt not in other.warnings
            )
            raise InputError(
                f"{first.source} and {part.source} have different {what}. "
                f"{next(hints, 'To settle it, ')}choose columns with --columns, "
                "or files with --files"
            )


def _class_names(folder: Path, files: list[Path], pattern: str | None) -> list[str]:
    if pattern is not None:
        return _by_pattern(files, pattern)
    numbered = [_NUMBERED_CLASS.search(file.stem) for file in files]
    by_number = [str(int(match[1])) if match else "" for match in numbered]
    by_words = _distinct_words([file.stem for file in files])
    by_folder = [file.parent.name for file in files]
    for names in (by_number, by_words, by_folder):
        if all(names) and len(set(names)) > 1:
            return [printable(name) for name in names]
    raise InputError(
        f"the names in {folder} do not show each file's class: name them like fist_1.csv and "
        r"rest_1.csv, or give --label-pattern, such as '_(\d+)\.csv'"
    )


def _by_pattern(files: list[Path], pattern: str) -> list[str]:
    try:
        matches = [re.search(pattern, file.as_posix()) for file in files]
    except re.error as error:
        raise InputError(f"--label-pattern is no regular expression: {error}") from None
    names = [printable(match[min(match.re.groups, 1)] or "") if match else "" for match in matches]
    if not all(names):
        raise InputError(
            f"--label-pattern finds no class in {files[names.index('')]}: leave that file out "
            "with --files, or change the pattern"
        )
    return names


def _distinct_words(stems: list[str]) -> list[str]:
    """Each name without its numbers, and without the words that all begin or end with."""
    words = [
        [word for word in re.findall(r"[^\W\d_]+", stem.lower()) if word not in _COUNTING_WORDS]
        for stem in stems
    ]
    for end in (0, -1):
        while all(len(row) > 1 for row in words) and len({row[end] for row in words}) == 1:
            for row in words:
                del row[end]
    return ["_".join(row) for row in words]


def _taking_turns(names: list[str]) -> list[int]:
    """Every class's first repetition, then every second one, so that each stays a stretch."""
    seen: Counter[str] = Counter()
    turns = []
    for name in names:
        seen[name] += 1
        turns.append(seen[name])
    return sorted(range(len(names)), key=lambda at: (turns[at], class_order(names[at])))


def _all_one_class(part: Recording, name: str) -> Recording:
    return replace(part, labels=np.zeros(len(part.emg), np.int16), classes=(name,))


def _joined(parts: list[Recording], source: str, notes: list[str]) -> Recording:
    classes = tuple(dict.fromkeys(name for part in parts for name in part.classes))
    labels = np.full(sum(len(part.emg) for part in parts), UNLABELLED, np.int16)
    gaps, start = [], 0
    for part in parts:
        index = np.array([*map(classes.index, part.classes), UNLABELLED])
        labels[start : start + len(part.emg)] = index[part.labels]
        if start and labels[start - 1] == labels[start]:
            labels[start - 1] = UNLABELLED  # or two repetitions would count as one
        gaps += [(start + first, start + last) for first, last in part.gaps]
        start += len(part.emg)
    doubts = once_each((Path(part.source).name, doubt) for part in parts for doubt in part.warnings)
    return replace(
        parts[0],
        emg=np.concatenate([part.emg for part in parts]),
        labels=labels,
        classes=classes,
        gaps=tuple(gaps),
        source=source,
        resampled_from_hz=min(filter(None, (p.resampled_from_hz for p in parts)), default=None),
        notes=(*notes, *parts[0].notes),
        warnings=tuple(f"in {name}, {doubt}" for name, doubt in doubts),
    )
