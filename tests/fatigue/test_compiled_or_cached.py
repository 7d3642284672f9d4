"""A result's fingerprint needs every bit, whether its process compiled the loops or loaded them."""

import os
import subprocess
import sys

SCRIPT = """
import numpy as np
from siteloads.fatigue.kernel import summaries

signals = np.random.default_rng(0).normal(3, 1, (20, 6001))
print(summaries(signals, np.full(20, 4.0), 600.0).tolist())
"""


def test_the_first_run_after_installing_gives_what_later_ones_do(tmp_path):
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first = subprocess.check_output([sys.executable, "-c", SCRIPT], env=variables)
    assert any(tmp_path.rglob("*summaries*"))
    assert subprocess.check_output([sys.executable, "-c", SCRIPT], env=variables) == first
