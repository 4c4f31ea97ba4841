"""Reading and analysing files through joblib."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from joblib import Parallel, cpu_count, delayed

from myoloop._errors import MyoloopError
from myoloop._files import PathLike
from myoloop._repeats import once_each
from myoloop.recordings import Recording, read_recording

Result = TypeVar("Result")
Reader: TypeAlias = Callable[[Path], Recording]
OnProgress: TypeAlias = Callable[[int, int], None]

# A worker takes about as long to import SciPy as to analyse this many bytes.
_BYTES_A_WORKER = 16_000_000


class Skipped(NamedTuple):
    """A file that was left out. The reason names it."""

    file: Path
    reason: str


@dataclass(frozen=True)
class Batch(Generic[Result]):
    results: dict[Path, Result]
    """In the order that the files were given."""
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]
    """The reader's warnings, each once however many files it applies to."""


def analyse_files(
    analyse: Callable[[Recording], Result],
    files: Iterable[PathLike],
    *,
    read: Reader = read_recording,
    jobs: int | None = None,
    on_progress: OnProgress | None = None,
) -> Batch[Result]:
    """Read each file and apply `analyse` to it. A file that fails is listed, and the rest go on.

    `jobs` is the number of workers: by default up to one a core, as the files' size warrants.
    ``joblib.parallel_config`` chooses the back end. `on_progress` gets (done, total).
    """
    paths = list(dict.fromkeys(map(Path, files)))
    tasks = (delayed(_attempt)(analyse, read, path) for path in paths)
    outcomes = Parallel(jobs or _workers_for(paths), return_as="generator")(tasks)
    results, skipped, doubted = {}, [], []
    if on_progress:
        on_progress(0, len(paths))
    for done, (path, outcome) in enumerate(zip(paths, outcomes, strict=True), 1):
        if isinstance(outcome, Skipped):
            skipped.append(outcome)
        else:
            results[path], doubts = outcome
            doubted += [(path, doubt) for doubt in doubts]
        if on_progress:
            on_progress(done, len(paths))
    warnings = (f"{files}: {doubt}" for files, doubt in once_each(doubted))
    return Batch(results, tuple(skipped), tuple(warnings))


def list_reasons(skipped: Sequence[Skipped], most: int = 5) -> str:
    """Lines to end an error with, when too little was left to go on."""
    lines = [f"\nLeft out: {reason}" for _, reason in skipped[:most]]
    return "".join(lines) + (f"\nand {len(skipped) - most} more" if len(skipped) > most else "")


def _workers_for(paths: list[Path]) -> int:
    size = sum(path.stat().st_size for path in paths if path.is_file())
    return max(1, min(int(cpu_count()), len(paths), size // _BYTES_A_WORKER))


def _attempt(
    analyse: Callable[[Recording], Result], read: Reader, path: Path
) -> tuple[Result, tuple[str, ...]] | Skipped:
    try:
        recording = read(path)
        return analyse(recording), recording.warnings
    except MyoloopError as error:
        reason = str(error)
    except Exception as error:  # whatever one file provokes, the others' work must survive
        reason = f"{type(error).__name__}: {error}"
    return Skipped(path, reason if str(path) in reason else f"{path}: {reason}")
