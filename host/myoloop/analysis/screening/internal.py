"""What myoloop's other packages may use of this one. None of it is public."""

from myoloop.analysis.screening._selection import leads as leads
