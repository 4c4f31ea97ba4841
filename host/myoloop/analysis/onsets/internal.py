"""What myoloop's other packages may use of this one. None of it is public."""

from myoloop.analysis.onsets._onsets import Interval as Interval, find_onsets as find_onsets
from myoloop.analysis.onsets._rest import held as held
