"""What myoloop's other packages may use of this one. None of it is public."""

from myoloop.analysis.wavelets._maxima import (
    lipschitz_exponents as lipschitz_exponents,
    modulus_maxima as modulus_maxima,
)
from myoloop.analysis.wavelets._scalogram import Scalogram as Scalogram, scalogram as scalogram
from myoloop.analysis.wavelets._transform import (
    FilterBank as FilterBank,
    filter_bank as filter_bank,
)
