"""Open the results of bracon's simulations, and draw them.

`open` gives a result's data as an xarray Dataset. `Result` adds the program's summaries and the
snapshots, and is what the functions of `bracon.figures` take.
"""

from bracon.dataset import open
from bracon.errors import BraconError, InputError
from bracon.result import Result
from bracon.scenario import Scenario
from bracon.snapshots import Layer

__all__ = ["BraconError", "InputError", "Layer", "Result", "Scenario", "open"]
