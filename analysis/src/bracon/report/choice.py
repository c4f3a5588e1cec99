"""Which scenarios of a sweep get panels of their own."""

from collections.abc import Sequence

import numpy as np

from bracon.errors import InputError
from bracon.figures.design import Design
from bracon.figures.style import spread
from bracon.measures import measures
from bracon.result import Result
from bracon.scenario import Scenario

_USUAL = 6
_MOST = 12


def choose_scenarios(result: Result, asked: Sequence[int]) -> list[Scenario]:
    asked = list(dict.fromkeys(asked))
    if len(asked) > _MOST:
        raise InputError(f"--scenario: a report shows at most {_MOST} in detail; name fewer")
    return [result.numbered(index) for index in asked or _across_sweep(result)]


def _across_sweep(result: Result) -> list[int]:
    design = Design(result)
    if len(result) <= _USUAL or (design.is_grid and len(design.keys) <= 1):
        return spread(len(result), _USUAL)
    if design.is_grid and len(design.keys) == 2:
        # The panels stand as the grid does: a row for each of the first key's values.
        rows, columns = (len(design.levels[key]) for key in design.keys)
        across = spread(columns, 3)
        index = {
            cell: at for at, cell in enumerate(zip(*map(design.ranks, design.keys), strict=True))
        }
        return [index[row, at] for row in spread(rows, _USUAL // len(across)) for at in across]
    # Scattered scenarios have no order of their own, so these span the range of what was found.
    first = next(iter(measures(result).values()), None)
    order = np.arange(len(result)) if first is None else np.argsort(first.value, kind="stable")
    return [int(order[position]) for position in spread(len(result), _USUAL)]
