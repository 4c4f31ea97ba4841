"""What myoloop's other packages may use of this one. None of it is public."""

from myoloop.profiles._profile import compile_profile as compile_profile
from myoloop.profiles._target import Compiled as Compiled, Target as Target
