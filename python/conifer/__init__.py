"""Conifer, an exact solver for non-linear arithmetic, under the names of Z3's Python module.

    >>> from conifer import *
    >>> x, y = Ints("x y")
    >>> solve(x * y == 8633, 1 < x, x < y)
    [x = 89, y = 97]

`eliminate`, `consequences`, `certify` and `verify` are Conifer's own.
"""
import sys as _sys
from fractions import Fraction as Fraction

from ._build import *
from ._datatypes import *
from ._evidence import *
from ._kinds import *
from ._lacking import LACKING as _LACKING
from ._models import *
from ._native import ConiferError as ConiferError
from ._objects import *
from ._optimize import *
from ._options import *
from ._predicates import *
from ._probes import *
from ._quantifiers import *
from ._reading import *
from ._regions import *
from ._rewriting import *
from ._showing import *
from ._solver import *
from ._tactics import *
from ._terms import *
from ._values import *
from ._words import *

Z3Exception = ConiferError
__version__ = get_version_string()
globals().update(_LACKING)

# Programs also reach Z3's names through these parts of its package.
z3 = z3types = z3util = _sys.modules[__name__]
_sys.modules.update({f"{__name__}.{part}": z3 for part in ("z3", "z3types", "z3util")})
