"""What myoloop's other packages may use of this one. None of it is public."""

from myoloop.analysis._hum import EITHER_MAINS_HZ as EITHER_MAINS_HZ, find_mains as find_mains
from myoloop.analysis._notice import NO_DIAGNOSIS as NO_DIAGNOSIS
from myoloop.analysis._signal_check import SHORTEST_S as SHORTEST_S
from myoloop.analysis._signal_levels import muscle_rms as muscle_rms
