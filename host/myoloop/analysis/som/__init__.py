"""Self-organising maps of people by their EMG. A research tool: it gives no diagnosis."""

from myoloop.analysis.som._estimator import SelfOrganisingMap
from myoloop.analysis.som._features import MapSettings
from myoloop.analysis.som._map import CohortMap, Placement, load_map, save_map
from myoloop.analysis.som._mapping import MappedCohort, Trial, map_cohort, place_cohort
from myoloop.analysis.som._percentiles import arm_percentile

__all__ = [
    "CohortMap",
    "MapSettings",
    "MappedCohort",
    "Placement",
    "SelfOrganisingMap",
    "Trial",
    "arm_percentile",
    "load_map",
    "map_cohort",
    "place_cohort",
    "save_map",
]
