"""What the commands that work on cohorts share."""

from collections.abc import Callable, Container
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol

import click

from myoloop import InputError
from myoloop.cli._options import (
    mains_option,
)
from myoloop.cli._output import print_json, warn
from myoloop.cli._reading import Reader

if TYPE_CHECKING:
    from myoloop.analysis.cohort import Skipped

jobs_option = click.option(
    "--jobs", type=click.IntRange(1), help="Processes to work in. [default: up to one a core]"
)
either_mains_option = mains_option("Hz. [default: notch both]", default=None)


class _Outcome(Protocol):
    @property
    def skipped(self) -> "tuple[Skipped, ...]": ...
    @property
    def warnings(self) -> tuple[str, ...]: ...


def quiet(read: Reader) -> Reader:
    """Workers' warnings would tear the progress bar. `report` gives each of them once."""
    return replace(read, quiet=True)


def refuse_options(names: Container[str], why: str) -> None:
    """Fail if the user gave one of these, where it would have no effect."""
    context = click.get_current_context()
    for option in context.command.params:
        source = context.get_parameter_source(str(option.name))
        if option.name in names and source is click.core.ParameterSource.COMMANDLINE:
            raise InputError(f"{max(option.opts, key=len)} {why}")


def report(outcome: _Outcome, result: dict[str, Any] | Callable[[], None]) -> None:
    """Print a result, as JSON or by its function, with the files left out and the notice."""
    from myoloop.analysis.internal import NO_DIAGNOSIS

    warn(f"left out: {reason}" for _, reason in outcome.skipped)
    warn(outcome.warnings)
    if isinstance(result, dict):
        skipped = [{"file": str(file), "reason": reason} for file, reason in outcome.skipped]
        print_json(
            result | {"skipped": skipped, "warnings": outcome.warnings, "notice": NO_DIAGNOSIS}
        )
    else:
        result()
        click.echo(f"\n{NO_DIAGNOSIS}")


def notches(mains_hz: float | None) -> tuple[float, ...]:
    from myoloop.analysis.internal import EITHER_MAINS_HZ

    return (mains_hz,) if mains_hz else EITHER_MAINS_HZ
