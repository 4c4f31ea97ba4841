"""Telling classes of people apart by their EMG. A research tool: it gives no diagnosis."""

from myoloop.analysis.screening._chain import ScreenSettings
from myoloop.analysis.screening._cohort import LabelledCohort, read_cohort
from myoloop.analysis.screening._model import (
    Screening,
    ScreenModel,
    apply_screen,
    load_screen,
    save_screen,
    train_screen,
)
from myoloop.analysis.screening._svm import Candidate
from myoloop.analysis.screening._validation import Validation, validate

__all__ = [
    "Candidate",
    "LabelledCohort",
    "ScreenModel",
    "ScreenSettings",
    "Screening",
    "Validation",
    "apply_screen",
    "load_screen",
    "read_cohort",
    "save_screen",
    "train_screen",
    "validate",
]
