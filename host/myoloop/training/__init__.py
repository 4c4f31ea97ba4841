"""Training, scoring, storing and exporting integer models."""

from myoloop.training._adapt import Adaptation, adapt
from myoloop.training._compare import Candidate, Comparison, Confusion, compare
from myoloop.training._control import ControlScore
from myoloop.training._evaluation import Evaluation, evaluate
from myoloop.training._export import export
from myoloop.training._fit import BoardFit, DoesNotFitError, board_fit
from myoloop.training._lattice import ar_signatures
from myoloop.training._model import Model
from myoloop.training._model_file import load_model, save_model
from myoloop.training._prediction import Predictions, predict
from myoloop.training._spikes import Spikes, spikes
from myoloop.training._train import Training, train

__all__ = [
    "Adaptation",
    "BoardFit",
    "Candidate",
    "Comparison",
    "Confusion",
    "ControlScore",
    "DoesNotFitError",
    "Evaluation",
    "Model",
    "Predictions",
    "Spikes",
    "Training",
    "adapt",
    "ar_signatures",
    "board_fit",
    "compare",
    "evaluate",
    "export",
    "load_model",
    "predict",
    "save_model",
    "spikes",
    "train",
]
