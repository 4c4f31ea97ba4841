"""Packages meet only at their faces, and the public faces are whole."""

import ast
import inspect
import typing
from graphlib import TopologicalSorter

import pytest

import myoloop
from support import ROOT
from support.surface import public_packages

HOST = ROOT / "host"
TREES = {
    path.relative_to(HOST).with_suffix("").parts: ast.parse(path.read_text("utf-8"))
    for path in HOST.rglob("myoloop/**/*.py")
}
# Fields that the docs call private: callers only hand them back.
OPAQUE = {"ICA", "Intake", "Lattice", "Machine", "Scaling", "Setup", "Windows"}


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from ((*node.module.split("."), alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)


def trespasses(module, tree):
    """A private module is for its own package and those within it, and for the faces above."""
    package = module[:-1]
    for path in imports(tree):
        if path[0] == "myoloop" and any(map(is_private, path)):
            owner = path[: [*map(is_private, path)].index(True)]
            owner = owner[:-1] if owner in TREES else owner
            is_face_above = module[-1] == "__init__" and owner[: len(package)] == package
            if package[: len(owner)] != owner and not is_face_above:
                yield ".".join(path)


def test_no_package_imports_the_private_modules_of_another():
    assert {m: found for m, tree in TREES.items() if (found := [*trespasses(m, tree)])} == {}
    planted = ast.parse("from myoloop.core._blob import Blob")
    assert [*trespasses(("myoloop", "training", "_train"), planted)]


def test_no_package_uses_the_private_members_of_another():
    own, used = {}, {}
    for module, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef):
                own.setdefault(module[:-1], set()).add(node.name)
            elif isinstance(node, ast.Attribute) and is_private(node.attr):
                mine = ast.unparse(node.value) in ("self", "cls", "super()")
                (own if mine else used).setdefault(module[:-1], set()).add(node.attr)
    of_named_tuples = {"_asdict", "_make", "_replace"}
    foreign = {package: names - own[package] - of_named_tuples for package, names in used.items()}
    assert {package: names for package, names in foreign.items() if names} == {}


def test_no_imports_run_in_a_circle():
    def module_of(path):
        compiled = is_private(path[-1]) and (*path[:-1], "__init__") in TREES
        homes = (
            [path] if compiled else [path, (*path, "__init__"), (*path[:-1], "__init__"), path[:-1]]
        )
        return next((home for home in homes if home in TREES), None)

    graph = {module: set(map(module_of, imports(tree))) for module, tree in TREES.items()}
    assert len([*TopologicalSorter(graph).static_order()]) > len(TREES)


@pytest.mark.parametrize("package", public_packages(), ids=lambda package: package.__name__)
def test_dir_shows_every_public_name(package):
    assert set(package.__all__) <= set(dir(package))


def own_types(hint):
    if isinstance(hint, type) and hint.__module__.startswith("myoloop"):
        yield hint
    for argument in typing.get_args(hint):
        yield from own_types(argument)


def given_out(member):
    if inspect.isclass(member):
        yield from (h for name, h in typing.get_type_hints(member).items() if not is_private(name))
        for name, part in vars(member).items():
            if not name.startswith("_") and not inspect.isclass(part):
                yield from given_out(getattr(part, "fget", None) or getattr(part, "func", part))
    elif inspect.isfunction(member):
        yield typing.get_type_hints(member).get("return")


def test_the_types_that_are_returned_or_raised_are_public():
    public = [getattr(package, name) for package in public_packages() for name in package.__all__]
    needed = {kind for member in public for hint in given_out(member) for kind in own_types(hint)}
    errors = [myoloop.MyoloopError]
    for error in errors:
        errors += error.__subclasses__()
    assert {kind.__name__ for kind in (*needed, *errors) if kind not in public} == OPAQUE
