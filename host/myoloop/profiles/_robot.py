"""Compiles robot profiles: one command for each class."""

from myoloop.core.internal import choices
from myoloop.profiles._table import Table
from myoloop.profiles._target import Compiled, Matching


def compile_robot(root: Table, matching: Matching) -> Compiled:
    table, codes, target = root.table("commands"), choices("DRIVE"), matching.target
    listed = {name: table.text(name, codes) for name in table}
    placed = matching.match(table, listed)
    if matching.shares_out:
        spare = [command for command in codes if command not in {"stop", "fire", *placed.values()}]
        placed |= zip(target.unplaced(placed), spare, strict=False)
    commands = {name: placed.get(name, "stop") for name in target.classes}
    return Compiled(
        bytes(codes[command] for command in commands.values()),
        commands,
        target.unplaced(placed),
        tuple(name for name in listed if name in codes),
    )
