"""Finding the EMG, its rate, its names and its labels among a file's named arrays."""

import re
from collections import Counter
from contextlib import suppress

import numpy as np

from myoloop._arrays import Numbers
from myoloop._errors import InputError
from myoloop.recordings._clock import CLOCK
from myoloop.recordings._formats.tree import Variables, leaf, parent, role_by_path
from myoloop.recordings._formats.trials import trial_columns
from myoloop.recordings._limits import check_channels
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._roles import (
    SECONDS,
    Role,
    names_a_channel,
    plain_unit,
    role_of,
    split_unit,
    words_of,
)
from myoloop.recordings._table import Column, Table

_RATE = re.compile(
    r"(emg_?)?(fs|sr|hz|s?rate|s?freq(uency)?|f_?samp(le|ling)?|samp\w* ?(rate|freq\w*)"
    r"|samples_?per_?sec(ond)?)(_?hz|_?emg)?"
)
_INTERVAL = re.compile(r"dt|(samp\w*)?(interval|period)")
_NAMES = re.compile(
    r"descriptions?|(emg_?)?(ch(an(nel)?)?s?|col(umn)?s?|signals?|muscles?)_?(names?|labels?)?"
    r"|labels?|names?|titles?|sources?"
)
_UNITS = re.compile(r"(\w*_|y|ch(an(nel)?)?|data|signal)?units?")
_TRIAL = re.compile(
    r"\b(trial|rep|repetition|run|take|session|block|subject|day|mvc|rest|fist|gesture"
    r"|\w*(flexion|extension|nation|duction))\b"
)
_SHORTEST = 16


def table_of(variables: Variables, source: str, options: ReadOptions) -> Table:
    arrays, table = variables.arrays, Table(source, [])
    large = [name for name, array in arrays.items() if max(array.shape, default=0) >= _SHORTEST]
    if not large:
        raise InputError(f"{source} holds no array of samples: save the EMG as a plain matrix")
    if {"data", "datastart", "dataend", "samplerate"} <= set(arrays):
        signals, table.columns = ["data"], _labchart_columns(arrays, table)
    elif options.variable is None and (trials := trial_columns(arrays, large, table)):
        signals, table.columns = large[:1], trials
    else:
        signals = _signal_variables(variables, large, options.variable, source)
        table.columns = _signal_columns(variables, signals, source)
        table.notes.append(f"Signals from {', '.join(signals[:12])}")
        if len(signals) > 1 and any(_TRIAL.search(words_of(leaf(name))) for name in signals):
            table.warnings.append(
                f"{', '.join(signals[:4])} were taken for channels: if they are gestures or "
                "trials, give --variable to read one at a time"
            )
        table.columns += _other_columns(variables, signals, table)
    channels = [column for column in table.columns if not column.name]
    _name_channels(channels, variables, signals[0])
    _state_rates(table, channels, variables, signals[0])
    classes = [texts for name, texts in variables.texts.items() if leaf(name) == "classes"]
    if "restimulus" in map(leaf, arrays):
        table.class_names = {"0": "rest"}  # NinaPro
    elif classes:
        _name_classes(table, classes[-1])
    for column in table.columns:
        column.guess_role()
    return table


def _signal_variables(
    variables: Variables, large: list[str], wanted: str | None, source: str
) -> list[str]:
    """One matrix, or vectors that are a channel each."""
    arrays = variables.arrays
    if wanted in arrays:
        return [str(wanted)]
    if wanted is not None:
        large = [name for name in large if name.startswith(f"{wanted}.")] or large
    if wanted is None or large[0].startswith(f"{wanted}."):
        roles = {name: role_by_path(name) for name in large if not _RATE.fullmatch(leaf(name))}
        unknown = [name for name in roles if roles[name] is Role.UNKNOWN]
        longest = max((max(arrays[name].shape) for name in unknown), default=0)
        found = (
            [name for name in large if leaf(name) == "emg"]
            or [name for name in roles if role_of(leaf(name)) is Role.EMG]
            or [name for name in roles if roles[name] is Role.EMG]
            or [name for name in unknown if max(arrays[name].shape) > longest / 20]
            or [name for name in roles if roles[name] is Role.DERIVED]
        )
        if len(found) == 1:
            return found
        vectors = [name for name in found if arrays[name].ndim == 1]
        if len({*map(parent, found)}) == 1:
            # Numbered cells are more often trials than channels.
            alike = vectors == found and len({len(arrays[name]) for name in found}) == 1
            if alike and not any(leaf(name).isdigit() for name in found):
                return found
        elif channels := _channel_structs(variables, vectors):
            return channels
    listing = ", ".join(f"{name} {arrays[name].shape}" for name in large[:20])
    problem = "does not show which variable is the EMG"
    if wanted and not large[0].startswith(f"{wanted}."):
        problem = f"has no variable {wanted}"
    raise InputError(f"{source} {problem}: give --variable, one of {listing}")


def _channel_structs(variables: Variables, vectors: list[str]) -> list[str]:
    """One field of several structs, if they are named as channels are, and not as trials."""
    field = next((key for key, _ in Counter(map(leaf, vectors)).most_common(1)), None)
    found = [name for name in vectors if leaf(name) == field]
    titles = [_title(variables, name) for name in found]
    if len(set(titles)) < max(len(found), 2) or any(
        _TRIAL.search(words_of(title)) for title in titles
    ):
        return []
    described = all(variables.beside(name, key) for name in found for key in (_NAMES, _UNITS))
    return found if described or any(map(names_a_channel, titles)) else []


def _one_text(variables: Variables, signal: str, pattern: re.Pattern[str]) -> str:
    texts = (variables.texts.get(name, []) for name in variables.beside(signal, pattern))
    return next((text[0] for text in texts if len(text) == 1), "")


def _title(variables: Variables, signal: str) -> str:
    return _one_text(variables, signal, _NAMES) or parent(signal).rpartition(".")[2]


def _signal_columns(variables: Variables, signals: list[str], source: str) -> list[Column]:
    first = variables.arrays[signals[0]]
    if first.ndim > 2:
        raise InputError(
            f"{source} holds {signals[0]} as {first.shape}: save it as samples × channels"
        )
    check_channels(min(first.shape) if first.ndim == 2 else len(signals), source)
    if first.ndim == 2:
        return [Column(values=v) for v in (first.T if len(first) == max(first.shape) else first)]
    if len(signals) == 1:
        return [Column(values=first.reshape(-1))]
    own_structs = len({*map(parent, signals)}) > 1
    columns = []
    for name in signals:
        title, unit = split_unit(_title(variables, name) if own_structs else name)
        column = Column(title, unit or _one_text(variables, name, _UNITS), variables.arrays[name])
        if own_structs:
            rates = _rates(
                variables, variables.beside(name, _RATE), variables.beside(name, _INTERVAL)
            )
            column.rate_hz = next((float(rate.flat[0]) for rate in rates), None)
        else:
            column.role = role_by_path(name)
        columns.append(column)
    return columns


def _other_columns(variables: Variables, signals: list[str], table: Table) -> list[Column]:
    """Each other vector of about the signal's length."""
    first = variables.arrays[signals[0]]
    length, columns, others = max(first.shape, default=1), [], []
    for name, values in variables.arrays.items():
        role = role_by_path(name)
        if role is Role.TIME and values.ndim == 2 and values.shape == first.shape:
            values = values[:, 0] if len(values) == length else values[0]
        if name in signals:
            continue
        if values.ndim == 1 and abs(len(values) - length) <= (2 if role is Role.LABEL else 0):
            fitted = np.pad(values[:length], (0, max(length - len(values), 0)), "edge")
            kept = role not in (Role.EMG, Role.UNKNOWN, Role.DERIVED)
            columns.append(Column(name, values=fitted, role=role if kept else Role.UNCHOSEN))
        elif values.size >= _SHORTEST:
            others.append(name)
    for name, texts in variables.texts.items():
        if len(texts) == length >= _SHORTEST and CLOCK.fullmatch(texts[0]):
            columns.append(Column(name, "s", np.array(texts, object), role=Role.TIME))
        elif len(texts) == length >= _SHORTEST:
            distinct, codes = np.unique(texts, return_inverse=True)
            role = role_by_path(name)
            columns.append(Column(name, "", codes, tuple(distinct.tolist())))
            columns[-1].role = role if role is Role.LABEL else Role.TEXT
    if others:
        table.notes.append(f"Set aside other variables: {', '.join(others[:12])}")
    return columns


def _rates(variables: Variables, rates: list[str], intervals: list[str]) -> list[Numbers]:
    found = [variables.arrays[name] for name in rates if name in variables.arrays]
    for name in set(rates) - set(variables.arrays):
        with suppress(ValueError):
            found.append(np.array(float(variables.texts[name][0].lower().removesuffix("hz"))))
    # An interval states no unit, and only one in seconds is this small.
    steps = [variables.arrays[name] for name in intervals if name in variables.arrays]
    found = found or [np.round(1 / step, 6) for step in steps if step.size == 1 and 0 < step < 0.02]
    return [rate for rate in found if np.isfinite(rate).all() and (rate > 0).any()]


def _state_rates(table: Table, channels: list[Column], variables: Variables, signal: str) -> None:
    names = [*variables.arrays, *variables.texts]
    rates, intervals = (
        variables.nearest(signal, [name for name in names if pattern.fullmatch(leaf(name))])
        for pattern in (_RATE, _INTERVAL)
    )
    rates = [name for name in rates if "emg" in leaf(name)] or rates
    for values in _rates(variables, rates, intervals):
        if values.size == 1 and values.item() not in table.stated_rates_hz:
            table.stated_rates_hz.append(float(values.item()))
        elif values.shape == (len(channels),):
            for column, rate_hz in zip(channels, values.tolist(), strict=True):
                column.rate_hz = float(rate_hz)
    isi = variables.arrays.get("isi", np.empty(0))
    unit_s = SECONDS.get(plain_unit(variables.texts.get("isi_units", [""])[0]))
    if unit_s and isi.size == 1 and isi > 0:
        table.stated_rates_hz = [1 / (isi.item() * unit_s)]  # BIOPAC


def _labchart_columns(arrays: dict[str, Numbers], table: Table) -> list[Column]:
    """LabChart puts every channel end to end in one vector."""
    starts, ends = (np.atleast_1d(arrays[key]) for key in ("datastart", "dataend"))
    blocks = arrays.get("blocktimes", np.empty(1)).size
    if starts.ndim > 1 or starts.shape != ends.shape or blocks > 1:
        raise InputError(f"{table.source} holds several LabChart blocks: export one at a time")
    parts = [
        arrays["data"].ravel()[int(start) - 1 : int(end)] if 0 < start <= end else np.empty(0)
        for start, end in zip(starts, ends, strict=True)
    ]
    length = max(map(len, parts))
    return [
        Column(values=np.pad(part.astype(float), (0, length - len(part)), constant_values=np.nan))
        for part in parts
    ]


def _name_channels(channels: list[Column], variables: Variables, signal: str) -> None:
    texts = variables.texts
    fitting = [name for name in texts if len(texts[name]) == len(channels)]
    named = [name for name in fitting if _NAMES.fullmatch(leaf(name))]
    named = (
        named
        or [name for name in fitting if all(map(names_a_channel, texts[name]))][: len(channels) - 1]
    )
    for name in variables.nearest(signal, named)[:1]:
        for column, heading in zip(channels, texts[name], strict=True):
            column.name, column.unit = split_unit(heading)
    units = [
        name
        for name in texts
        if _UNITS.fullmatch(leaf(name))
        and len(texts[name]) in (1, len(channels))
        and role_of(leaf(name)) in (Role.UNKNOWN, Role.EMG)
        and plain_unit(texts[name][0]) not in SECONDS
    ]
    for name in variables.nearest(signal, units)[:1]:
        for column, unit in zip(channels, texts[name] * len(channels), strict=False):
            column.unit = unit


def _name_classes(table: Table, classes: list[str]) -> None:
    """Labels may count the names from 0, as an .npz does, or from 1, as MATLAB does."""
    for column in table.having(Role.LABEL)[:1]:
        bases = [
            base
            for base in (0, 1)
            if np.isin(column.values, np.arange(base - 1, base + len(classes))).all()
        ]
        if len(bases) == 1:
            names = dict(enumerate(["", *classes], bases[0] - 1))
            table.class_names = {str(number): name for number, name in names.items()}
        else:
            table.warnings.append(
                "its labels do not show how they index 'classes': give --class-names"
            )
