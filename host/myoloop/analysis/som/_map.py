"""A finished map: what places a new person, and its file."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from myoloop._arrays import Floats, Ints
from myoloop._files import PathLike
from myoloop.analysis.cohort.internal import Format, Setup, stored_array, stored_setup
from myoloop.analysis.som._features import FEATURES, MapSettings, Points, measure, on_scale
from myoloop.analysis.som._lattice import Lattice
from myoloop.recordings import Recording

_FORMAT = Format("map", 1, "myoloop som FILE... -o MAP.json")


@dataclass(frozen=True)
class Placement:
    """Where one recording, or one segment, falls on a map."""

    name: str
    unit: int
    group: int
    """An index into the map's `group_names`."""
    distance: float
    """To its unit, where each feature's range in the cohort is 1."""
    features: dict[str, float]


@dataclass(frozen=True, eq=False)
class CohortMap:
    """A self-organising map of a cohort, cut into groups from strongest signal to weakest."""

    settings: MapSettings
    setup: Setup
    least: Floats
    span: Floats
    """With `least`, what brings each feature to 0..1."""
    lattice: Lattice
    weights: Floats
    """Units × features, normalised."""
    unit_groups: Ints
    group_names: tuple[str, ...]

    def place(self, recording: Recording) -> list[Placement]:
        """One placement, or one for each segment if the map was made of segments."""
        self.setup.require_of(recording, "the map")
        return locate(self, measure(recording, self.settings))


def locate(cohort_map: CohortMap, points: Points) -> list[Placement]:
    scaled = on_scale(points.features, cohort_map.settings)
    normalised = (scaled - cohort_map.least) / cohort_map.span
    distances, units = map(np.asarray, KDTree(cohort_map.weights).query(normalised))
    return [
        Placement(
            name,
            int(unit),
            int(cohort_map.unit_groups[unit]),
            float(distance),
            dict(zip(FEATURES, row.tolist(), strict=True)),
        )
        for name, unit, distance, row in zip(
            points.names, units, distances, points.features, strict=True
        )
    ]


def save_map(cohort_map: CohortMap, path: PathLike) -> None:
    """Write a map as JSON. It holds the names of its groups, and no names of files."""
    _FORMAT.save(asdict(cohort_map), path)


def load_map(path: PathLike) -> CohortMap:
    """Read and check a saved map."""
    return _FORMAT.load(path, _build)


def _build(content: dict[str, Any]) -> CohortMap:
    lattice = Lattice(int(content["lattice"]["rows"]), int(content["lattice"]["columns"]))
    units, settings = lattice.rows * lattice.columns, content["settings"]
    found = CohortMap(
        MapSettings(**settings | {"mains_hz": tuple(settings["mains_hz"])}),
        stored_setup(content["setup"]),
        stored_array(content["least"], len(FEATURES)),
        stored_array(content["span"], len(FEATURES)),
        lattice,
        stored_array(content["weights"], units, len(FEATURES)),
        stored_array(content["unit_groups"], units).astype(int),
        tuple(map(str, content["group_names"])),
    )
    named = set(found.unit_groups.tolist()) == set(range(len(found.group_names)))
    if not (named and found.span.min() > 0 and min(lattice.rows, lattice.columns) >= 2):
        raise ValueError("its parts disagree")
    return found
