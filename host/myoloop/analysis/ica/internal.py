"""What myoloop's other packages may use of this one. None of it is public."""

from myoloop.analysis.ica._estimator import ICA as ICA, fit_quietly as fit_quietly
from myoloop.analysis.ica._fastica import FastICA as FastICA
from myoloop.analysis.ica._information import mean_over_pairs as mean_over_pairs
from myoloop.analysis.ica._layout import Layout as Layout, electrode_layout as electrode_layout
