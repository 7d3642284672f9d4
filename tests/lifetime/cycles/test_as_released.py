"""A cyclic model that release 0.1.0 stored, against the answers that it stored with it."""

import numpy as np
import pandas as pd
import pytest

from tests.release.test_old_workspace import OldWorkspace


@pytest.mark.usefixtures("model_error_in_scatter")
def test_a_stored_model_sizes_the_anchor_as_it_did(tmp_path):
    old = OldWorkspace(tmp_path)
    before = old.load("kept", "cyclic_results")
    old.run("kept", "cyclic_loads", tags=["assess"])
    after = old.load("kept", "cyclic_results")
    assert len(old.catalog("kept")["cyclic_results"].list_versions()) == 2
    assert {name: list(x) for name, x in after.items()} == {k: list(x) for k, x in before.items()}
    for name in ("anchors", "worst_storm", "yearly_storms", "drivers"):
        # The networks are in single precision, and damage goes with the fourth power.
        ends = list(before[name].filter(regex="_(low|high)$"))
        now, then = (x[name].drop(columns=ends) for x in (after, before))
        pd.testing.assert_frame_equal(now, then, rtol=1e-4)
        for end in ends:
            # Student's t for few runs has widened each interval, by 1.31 at most.
            value = then[end.rpartition("_")[0]]
            widening = np.log(after[name][end] / value) / np.log(before[name][end] / value)
            same = np.isclose(after[name][end], before[name][end], rtol=1e-4, equal_nan=True)
            assert (same | widening.between(1, 1.32)).all(), end
        assert before[name].attrs.keys() <= after[name].attrs.keys()
