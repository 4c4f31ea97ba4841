"""From files to a map: features, the sweep of sizes, groups and their names."""

import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.cluster.hierarchy import cut_tree, linkage

from myoloop._arrays import Floats, Ints
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.analysis.cohort import Skipped, analyse_files
from myoloop.analysis.cohort.internal import OnProgress, Reader, keep_comparable, list_reasons
from myoloop.analysis.som._estimator import SelfOrganisingMap
from myoloop.analysis.som._features import FEATURES, MapSettings, measure, on_scale
from myoloop.analysis.som._map import CohortMap, Placement, locate
from myoloop.recordings import read_recording

SIZES = (100, 130, 150, 180, 200, 230, 250, 280, 300)
_LONE_SEGMENT_S = 0.5
_FAR_IN_RANGES = 0.5


@dataclass(frozen=True)
class Trial:
    """One size of the sweep. Both errors are on the points that the map was trained on."""

    units: int
    quantisation_error: float
    topographic_error: float
    seconds: float


@dataclass(frozen=True, eq=False)
class MappedCohort:
    map: CohortMap
    placements: tuple[Placement, ...]
    sweep: tuple[Trial, ...]
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]
    """What a reader of the groups should know."""


def map_cohort(
    files: Iterable[PathLike],
    settings: MapSettings | None = None,
    *,
    references: Mapping[Path, str] | None = None,
    sizes: Sequence[int] = SIZES,
    groups: int = 5,
    seed: int = 0,
    read: Reader = read_recording,
    jobs: int | None = None,
    on_progress: OnProgress | None = None,
) -> MappedCohort:
    """Map recordings by their five classic features. A research tool: it gives no diagnosis.

    The size with the least sum of the two errors is kept. `references` join the cohort, and each
    gives its name to the group that it falls in. A lone recording is mapped by its segments.
    """
    if groups < 1 or not sizes:
        raise InputError("a map needs at least one group and one size")
    settings, references, warnings = settings or MapSettings(), references or {}, []
    spellings: dict[Path, Path] = {}
    for file in map(Path, [*files, *references]):
        spellings.setdefault(file.resolve(), file)
    if len(spellings) == 1 and not settings.segment_s:
        settings = replace(settings, segment_s=_LONE_SEGMENT_S)
        warnings.append(f"with one recording, each {_LONE_SEGMENT_S} s of it is a point")
    analyse = partial(measure, settings=settings)
    batch = keep_comparable(
        analyse_files(analyse, spellings.values(), read=read, jobs=jobs, on_progress=on_progress)
    )
    measured = list(batch.results.values())
    features = np.array([row for points in measured for row in on_scale(points.features, settings)])
    if len(np.unique(features, axis=0)) < 2:
        raise InputError(
            "a map needs at least two usable recordings or segments that differ"
            + list_reasons(batch.skipped)
        )

    least, span = features.min(axis=0), np.ptp(features, axis=0)
    span[span == 0] = 1
    normalised = (features - least) / span
    trained, sweep = zip(*(_try_size(normalised, units, seed) for units in sizes), strict=True)
    som = trained[np.argmin([t.quantisation_error + t.topographic_error for t in sweep])]
    unit_groups = _groups_by_strength(som, normalised, groups)
    unnamed = CohortMap(
        settings, measured[0].setup, least, span, som.lattice_, som.weights_, unit_groups, ()
    )
    if (found := int(unit_groups.max()) + 1) < groups:
        warnings.append(f"the points fill only {found} units, so there are {found} groups")
    placed = {file: locate(unnamed, points) for file, points in batch.results.items()}
    known = [(name, placed.get(spellings[Path(f).resolve()])) for f, name in references.items()]
    names, doubts = _name_groups(found, known)
    return MappedCohort(
        replace(unnamed, group_names=names),
        tuple(placement for placements in placed.values() for placement in placements),
        sweep,
        batch.skipped,
        (*batch.warnings, *warnings, *doubts),
    )


def place_cohort(
    cohort_map: CohortMap,
    files: Iterable[PathLike],
    *,
    read: Reader = read_recording,
    jobs: int | None = None,
    on_progress: OnProgress | None = None,
) -> MappedCohort:
    """Place new recordings on a finished map, which does not change."""
    batch = analyse_files(cohort_map.place, files, read=read, jobs=jobs, on_progress=on_progress)
    if not batch.results:
        raise InputError("no recording could be placed" + list_reasons(batch.skipped))
    placements = tuple(point for points in batch.results.values() for point in points)
    warnings = tuple(
        f"{point.name} is unlike anyone on the map, so its group says little"
        for point in placements
        if point.distance > _FAR_IN_RANGES
    )
    return MappedCohort(cohort_map, placements, (), batch.skipped, batch.warnings + warnings)


def _try_size(points: Floats, units: int, seed: int) -> tuple[SelfOrganisingMap, Trial]:
    started = time.process_time()
    som = SelfOrganisingMap(units, random_state=seed).fit(points)
    seconds = time.process_time() - started
    errors = som.quantisation_error(points), som.topographic_error(points)
    return som, Trial(len(som.weights_), *errors, seconds)


def _groups_by_strength(som: SelfOrganisingMap, points: Floats, groups: int) -> Ints:
    """A group for each unit. Empty units lie on the U-matrix's ridges, and would bridge them."""
    occupied = np.unique(som.predict(points))
    centres = som.weights_[occupied]
    labels = cut_tree(linkage(centres, "ward"), [min(groups, len(centres))]).ravel()
    strengths = np.bincount(labels, centres[:, FEATURES.index("rms")]) / np.bincount(labels)
    nearest = som.transform(centres).argmin(axis=0)
    return np.asarray(np.argsort(np.argsort(-strengths))[labels[nearest]])


def _name_groups(
    count: int, references: list[tuple[str, list[Placement] | None]]
) -> tuple[tuple[str, ...], list[str]]:
    """The names, and what is doubtful about them."""
    claims: list[list[str]] = [[] for _ in range(count)]
    doubts = []
    for name, placements in references:
        if placements is None:
            doubts.append(f"the reference for '{name}' was left out, so it names no group")
            continue
        group = Counter(placement.group for placement in placements).most_common(1)[0][0]
        if name not in claims[group]:
            claims[group].append(name)
    for number, names in enumerate(claims, 1):
        if len(names) > 1:
            doubts.append(f"group {number} does not tell apart {' and '.join(names)}")
    for name, times in Counter(name for names in claims for name in names).items():
        if times > 1:
            doubts.append(f"the references for '{name}' fall in {times} groups")
    return tuple(" / ".join(names) or f"group {n}" for n, names in enumerate(claims, 1)), doubts
