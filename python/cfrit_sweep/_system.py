"""The plant in a python-control or SciPy system, read without importing either."""

from typing import Any

import numpy as np

from ._errors import InputError


def plant_keys(system: Any, sample_time: float | None, continuous: bool | None) -> dict[str, object]:
    if not all(hasattr(system, name) for name in ("A", "B", "dt")):
        raise InputError(
            "give the arrays a and b, or a state-space system. A transfer function does not say what the states are; "
            "convert it with control.ss or to_ss"
        )
    step = system.dt
    # None means continuous to SciPy, and not stated to python-control. True means discrete to both.
    if step is None:
        stated = True if any(kind.__module__.startswith("scipy.") for kind in type(system).__mro__) else None
    else:
        stated = bool(step == 0)
    if stated is None and continuous is None:
        raise InputError("the system does not say whether it is continuous; give continuous=True or continuous=False")
    if stated is not None and continuous is not None and stated != continuous:
        raise InputError(f"continuous={continuous} contradicts the system's dt={step}")
    if step and not isinstance(step, bool | np.bool_):
        if sample_time is not None and sample_time != step:
            raise InputError(f"sample_time={sample_time} contradicts the system's dt={step}")
        sample_time = step
    continuous = continuous if stated is None else stated
    return {"a": system.A, "b": system.B, "continuous": continuous, "sample_time": sample_time}
