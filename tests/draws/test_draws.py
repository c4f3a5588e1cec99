"""A seed gives the same numbers until a revision says otherwise.

Resuming relies on that: it joins replicates from two builds whose revisions agree.
"""

import json

import pytest
from draws.pins import CASES, PINS, draw, revisions


@pytest.mark.parametrize("case", CASES)
def test_draws_change_only_with_a_revision(case, program_path, tmp_path):
    pinned = json.loads(PINS.read_text())[case]
    drawn = draw(program_path, case, tmp_path)
    if drawn["boost"] != pinned["boost"]:
        pytest.skip(f"the draws are pinned for Boost {pinned['boost']}")
    assert revisions(drawn) == revisions(pinned), "record the new revision: see tests/draws/pins.py"
    assert drawn["digest"] == pinned["digest"], (
        "the draws have changed; if that is meant, raise draw_revision or the model's revision"
    )
