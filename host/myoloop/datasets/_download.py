"""From a data set's name to recordings in a folder."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from myoloop._errors import InputError
from myoloop._files import PathLike, replacing
from myoloop.datasets._originals import GITHUB, fetch, open_session
from myoloop.datasets._recipes import RECIPES
from myoloop.recordings import Recording, read_recording, write_recording


@dataclass(frozen=True)
class Downloaded:
    files: tuple[Path, ...]
    credit: str


def download_dataset(
    name: str,
    folder: PathLike,
    *,
    people: Sequence[int] = (),
    mirror: str | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Downloaded:
    """Write ``forearm6``, ``shift8`` or ``daily8`` as ``folder/gestures/NAME/s01/train.npz`` etc.

    `people` count from 1, and none means all. The authors' files are cached, so a second call goes
    on where the first stopped. A `mirror` serves them as ``OWNER/REPOSITORY/COMMIT/PATH``.
    `progress` is told how many of how many files are in.
    """
    if not (recipe := RECIPES.get(name)):
        raise InputError(f"there is no data set '{name}': choose {', '.join(RECIPES)}")
    if strangers := sorted(set(people) - set(recipe.people)):
        known = ", ".join(map(str, recipe.people))
        raise InputError(f"{name} has no person {strangers[0]}: choose from {known}")
    credit = (
        f"{name} was recorded and labelled by {recipe.credit}. Cite them if you use it. They "
        "state no licence, so do not pass the files on."
    )
    needed = {
        person: dict.fromkeys(p.original for ps in recipe.pieces(person).values() for p in ps)
        for person in people or recipe.people
    }
    home = Path(folder, "gestures", name)
    home.mkdir(parents=True, exist_ok=True)
    files: list[Path] = []
    done, total = 0, sum(map(len, needed.values()))
    with open_session() as session:
        for person, originals in needed.items():
            samples = {}
            for done, original in enumerate(originals, done + 1):  # noqa: B020
                samples[original] = fetch(original, session, mirror or GITHUB)
                if progress:
                    progress(done, total)
            files += _write(recipe.cook(person, samples), home / f"s{person:02}", credit, overwrite)
    return Downloaded(tuple(files), credit)


def _write(made: dict[str, Recording], folder: Path, credit: str, overwrite: bool) -> list[Path]:
    files = {folder / f"{name}.npz": recording for name, recording in made.items()}
    for path, recording in files.items():
        if path.exists() and not (overwrite or _holds(path, recording)):
            raise InputError(
                f"{path} exists, and holds something else: choose another folder, or give "
                "--overwrite"
            )
    folder.mkdir(exist_ok=True)
    for path, recording in files.items():
        if overwrite or not path.exists():
            write_recording(recording, path)
    with replacing(folder / "CREDIT.txt") as draft:
        draft.write_text(credit + "\n", encoding="utf-8")
    return list(files)


def _holds(path: Path, recording: Recording) -> bool:
    with suppress(InputError):
        found = read_recording(path)
        return np.array_equal(found.emg, recording.emg)
    return False
