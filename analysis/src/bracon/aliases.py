"""Names for the types that most modules pass around."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Json = dict[str, Any]
FilePath = str | os.PathLike[str]
