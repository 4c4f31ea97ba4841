"""A profile's TOML text, and its compilation for one model."""

import codecs
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.core.internal import MYO, choices, pack
from myoloop.profiles._fns import compile_fns
from myoloop.profiles._hand import compile_hand
from myoloop.profiles._robot import compile_robot
from myoloop.profiles._table import Table
from myoloop.profiles._target import Compiled, Target

BUILT_IN_PROFILES = ("hand", "two-site", "one-site", "fns", "robot")
_FORMAT_VERSION = 1
_MAX_BYTES = 1 << 16
_COMPILERS = {"hand": compile_hand, "fns": compile_fns, "robot": compile_robot}


@dataclass(frozen=True)
class Profile:
    """The text of an output profile. It is checked in full when it is given to a model."""

    text: str
    source: str = "the profile"

    @classmethod
    def load(cls, name: PathLike) -> "Profile":
        """A built-in profile by its name, or a TOML file."""
        built_in = name in BUILT_IN_PROFILES
        path = Path(__file__).with_name("builtin") / f"{name}.toml" if built_in else Path(name)
        if not path.is_file():
            known = ", ".join(BUILT_IN_PROFILES)
            raise InputError(f"there is no profile '{name}': give a TOML file, or one of {known}")
        if path.stat().st_size > _MAX_BYTES:
            raise InputError(f"{path} is over {_MAX_BYTES // 1024} KB, too long for a profile")
        data = path.read_bytes()
        utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        try:
            return cls(data.decode("utf-16" if utf16 else "utf-8-sig"), f"profile {name}")
        except UnicodeDecodeError:
            raise InputError(f"{path} is not UTF-8 text: save it again as UTF-8") from None

    @property
    def needs_classifier(self) -> bool:
        """False for control straight from one or two muscles."""
        return "site" not in _parse(self)


def _parse(profile: Profile) -> dict[str, Any]:
    try:
        return tomllib.loads(profile.text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{profile.source} is not valid TOML: {error}") from None


def compile_profile(profile: Profile, target: Target) -> Compiled:
    root = Table(_parse(profile), profile.source)
    if root.whole("version", 1, 255, 1) > _FORMAT_VERSION:
        root.refuse("version", "is newer than this myoloop: update it")
    kind = root.text("kind", _COMPILERS)
    if profile.needs_classifier and not target.classes:
        raise InputError(f"{profile.source} needs classes: train a model on labelled gestures")
    intent = root.table("intent")
    header = pack(
        "profile",
        kind=choices("PROFILE")[kind],
        min_confidence=round(255 * intent.number("min_confidence", 0, 1, 0.7)),
        debounce=intent.whole("debounce", 1, MYO["MAX_DEBOUNCE"], 2),
        patience=intent.whole("patience", 0, MYO["MAX_DEBOUNCE"], 3),
    )
    body = _COMPILERS[kind](root, target, root.flag("generic"))
    root.refuse_unread_keys()
    return Compiled(header + body.data, body.actions)
