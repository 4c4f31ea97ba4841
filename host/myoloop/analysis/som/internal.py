"""What myoloop's other packages may use of this one. None of it is public."""

from myoloop.analysis.som._mapping import SIZES as SIZES
from myoloop.analysis.som._percentiles import percentile_name as percentile_name
