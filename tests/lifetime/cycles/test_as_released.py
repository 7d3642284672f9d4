"""A cyclic model that release 0.1.0 stored, against the answers that it stored with it."""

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
        pd.testing.assert_frame_equal(after[name], before[name], rtol=1e-4)
        assert before[name].attrs.keys() <= after[name].attrs.keys()
