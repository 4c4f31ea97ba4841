"""Matrices of trials × samples, one for each class and channel, such as ``fist_ch1``."""

import re
from itertools import pairwise

import numpy as np

from myoloop._arrays import Numbers
from myoloop.recordings._limits import check_channels
from myoloop.recordings._roles import Role
from myoloop.recordings._table import Column, Table

_NAME = re.compile(r"(.+?)[._ -]?((?:ch|chan|channel|emg)_?\d+)", re.IGNORECASE)


def trial_columns(arrays: dict[str, Numbers], large: list[str], table: Table) -> list[Column]:
    """The trials end to end, with classes taking turns. Empty for arrays of another kind."""
    classes: dict[str, dict[str, Numbers]] = {}
    for name in large:
        if not (match := _NAME.fullmatch(name)) or (array := arrays[name]).ndim != 2:
            return []
        classes.setdefault(match[1], {})[match[2]] = array.T if len(array) > len(array.T) else array
    channels = list(next(iter(classes.values())))
    if len(large) < 2 or any(
        set(own) != set(channels) or len({array.shape for array in own.values()}) > 1
        for own in classes.values()
    ):
        return []
    check_channels(len(channels), table.source)
    sets = list(classes.values())
    turns = sorted(
        (turn, at) for at, own in enumerate(sets) for turn in range(len(own[channels[0]]))
    )
    labels = [np.full(sets[at][channels[0]].shape[1], at) for _, at in turns]
    for trial, following in pairwise(labels):
        if trial[-1] == following[0]:
            trial[-1] = -1  # or two repetitions would count as one
    table.notes.append(f"Joined {len(turns)} trials, with classes from the variables' names")
    names = tuple(name.rpartition(".")[2] for name in classes)
    columns = [
        Column(name, values=np.concatenate([sets[at][name][turn] for turn, at in turns]))
        for name in channels
    ]
    return [*columns, Column("class", "", np.concatenate(labels), names, role=Role.LABEL)]
