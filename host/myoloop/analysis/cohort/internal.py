"""What myoloop's other packages may use of this one. None of it is public."""

from myoloop.analysis.cohort._batch import (
    OnProgress as OnProgress,
    Reader as Reader,
    list_reasons as list_reasons,
)
from myoloop.analysis.cohort._document import (
    Format as Format,
    stored_array as stored_array,
    stored_setup as stored_setup,
)
from myoloop.analysis.cohort._setup import Setup as Setup, keep_comparable as keep_comparable
from myoloop.analysis.cohort._signal import (
    centred_signal as centred_signal,
    live_channels as live_channels,
)
