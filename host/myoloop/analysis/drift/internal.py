"""What myoloop's other packages may use of this one. None of it is public."""

from myoloop.analysis.drift._features import HOP_S as HOP_S, WINDOW_HOPS as WINDOW_HOPS
