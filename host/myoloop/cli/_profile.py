"""The options that choose a profile and adjust it."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from myoloop.cli._options import profile_option

if TYPE_CHECKING:
    from myoloop.profiles import Profile

Command = Callable[..., Any]
ChooseProfile = Callable[["Profile | None"], "Profile"]
"""From a model's own profile, if there is a model, to the one that was asked for."""


def _pose(text: str) -> tuple[str, str]:
    name, _, pose = (part.strip() for part in text.rpartition("="))
    if not name or not pose:
        raise ValueError("give a class and its pose, as in radial=open")
    return name, pose


def profile_options(default: str | None = None) -> Callable[[Command], Command]:
    """The command gets `choose_profile` in place of the three options."""

    def decorate(command: Command) -> Command:
        @profile_option(default)
        @click.option(
            "--caution",
            type=click.FloatRange(0, 1),
            help="0 acts soonest, and 1 most surely. [default: the profile's, 0.5 if built in]",
        )
        @click.option(
            "--pose",
            "poses",
            type=_pose,
            multiple=True,
            metavar="CLASS=POSE",
            help="Give a class one of the profile's poses or commands.",
        )
        @wraps(command)
        def wrapped(
            *arguments: Any,
            profile: str | None,
            caution: float | None,
            poses: tuple[tuple[str, str], ...],
            **others: Any,
        ) -> Any:
            def choose(own: "Profile | None") -> "Profile":
                from myoloop.profiles import Profile

                named = own if own and not profile else Profile.load(profile or "hand")
                return named.adjusted(caution=caution, poses=dict(poses))

            return command(*arguments, choose_profile=choose, **others)

        return wrapped

    return decorate
