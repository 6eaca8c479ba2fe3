from pathlib import Path

import numpy as np
import pytest

import tcp_core as tc

ROOT = Path(__file__).parent.parent


@pytest.fixture(params=range(6))
def random_model(request):
    rng = np.random.default_rng(request.param)
    mu, gamma, death_a, death_q = 10 ** rng.uniform(-1.5, 0, 4)
    return tc.Model(mu / 3, gamma, rng.random(), death_a, death_q)
