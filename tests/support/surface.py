"""The public names, parameters, fields and flags of whichever myoloop is imported.

Run as a script, it prints them, one owner to a line, to be kept as a release's fixture. Words
before `*` go by position, and one that ends in `=` may be left out. `Owner.` lists plain members.
"""

import ast
import importlib
import inspect
import pkgutil

import click

import myoloop
from myoloop.cli import main

_PROTOCOLS = {"__call__", "__enter__", "__exit__", "__getitem__", "__iter__", "__len__"}


def public_packages():
    found = pkgutil.walk_packages(myoloop.__path__, "myoloop.")
    names = [m.name for m in found if "._" not in m.name and not m.name.endswith("internal")]
    return [m for m in map(importlib.import_module, ["myoloop", *names]) if hasattr(m, "__all__")]


def _parameters(function):
    placed, named = [], []
    for one in inspect.signature(function).parameters.values():
        many = {one.VAR_POSITIONAL: "...", one.VAR_KEYWORD: "**"}.get(one.kind)
        word = f"{many}=" if many else one.name + "=" * (one.default is not one.empty)
        if one.name != "self":
            (placed if one.kind <= one.VAR_POSITIONAL else named).append(word)
    return [*placed, "*", *named] if named else placed


def _members(kind):
    """With those that its methods set, but not those that another library's class brings."""
    names = set()
    for base in kind.__mro__:
        if base.__module__.startswith("myoloop"):
            names |= {*vars(base), *inspect.get_annotations(base)}
            names |= set(_set_on_self(base))
    return sorted(name for name in names if not name.startswith("_") or name in _PROTOCOLS)


def _set_on_self(kind):
    for node in ast.walk(ast.parse(inspect.getsource(kind))):
        match node:
            case ast.Attribute(value=ast.Name(id="self"), ctx=ast.Store()):
                yield node.attr


def _scan(path, owner, names):
    plain = []
    for name in names:
        member = getattr(owner, name, None)
        if inspect.isclass(member):
            is_error = issubclass(member, Exception)
            yield f"{path}.{name}", [] if is_error else _parameters(member)
            yield from _scan(f"{path}.{name}", member, _members(member))
        elif inspect.isfunction(member) or inspect.ismethod(member):
            yield f"{path}.{name}", _parameters(member)
        else:
            plain.append(name)
    if plain:
        yield f"{path}.", plain


def _flags(command):
    placed, named = [], []
    for one in command.params:
        words = [name + "=" * (not one.required) for name in (*one.opts, *one.secondary_opts)]
        (placed if isinstance(one, click.Argument) else named).extend(words)
    return [*placed, "*", *named]


def surface():
    found = {"myoloop": _flags(main)}
    context = click.Context(main)
    for name in main.list_commands(context):
        found[f"myoloop {name}"] = _flags(main.get_command(context, name))
    for package in public_packages():
        found.update(_scan(package.__name__, package, sorted(package.__all__)))
    return found


def parse(text):
    lines = (line.split(":") for line in text.splitlines())
    return {owner: words.split() for owner, words in lines}


def promises(found):
    """Each thing that a program may rely on, so that what is lost is a difference of sets."""
    for owner, words in found.items():
        if owner.endswith("."):
            yield from (owner + word for word in words)
            continue
        yield owner
        placed = words.index("*") if "*" in words else len(words)
        for position, word in enumerate(words):
            name = word.removesuffix("=")
            if word != "*":
                yield f"{owner} takes {name}"
            if position < placed:
                yield f"{owner} takes {name} at position {position}"
            if word != name:
                yield f"{owner} can do without {name}"


if __name__ == "__main__":
    for owner, words in surface().items():
        print(f"{owner}:", *words)
