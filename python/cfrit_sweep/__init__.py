"""Tune a feedback gain on encrypted data, and choose the key size κ and the quantization gain γ for it.

Start from `Problem`. This package converts arguments and results; the `cfrit-sweep` program, which is installed with
it, does all the computing.
"""

from ._errors import CfritError, CfritWarning, InputError
from ._problem import Problem
from ._results import Boundary, Chance, Choice, Common, Controller, Design, Guarantee, Pair, Point, Scan, Sweep, Tuning

__all__ = [
    "Boundary",
    "CfritError",
    "CfritWarning",
    "Chance",
    "Choice",
    "Common",
    "Controller",
    "Design",
    "Guarantee",
    "InputError",
    "Pair",
    "Point",
    "Problem",
    "Scan",
    "Sweep",
    "Tuning",
]
