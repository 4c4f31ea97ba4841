"""Compiles robot profiles: one command for each class."""

from myoloop.core.internal import choices
from myoloop.profiles._table import Table
from myoloop.profiles._target import Compiled, Target


def compile_robot(root: Table, target: Target, generic: bool) -> Compiled:
    table, codes = root.table("commands"), choices("DRIVE")
    listed = target.match(table, {name: table.text(name, codes) for name in table}, generic)
    taken = {"stop", "fire", *listed.values()}
    spare = (command for command in codes if generic and command not in taken)
    commands = {name: listed.get(name) or next(spare, "stop") for name in target.classes}
    return Compiled(bytes(codes[command] for command in commands.values()), commands)
