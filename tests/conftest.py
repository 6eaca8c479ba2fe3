import numpy as np
import pytest
from books import ROOT, call

import tcp_core as tc


@pytest.fixture(params=range(6))
def random_model(request):
    rng = np.random.default_rng(request.param)
    mu, gamma, death_a, death_q = 10 ** rng.uniform(-1.5, 0, 4)
    return tc.Model(mu / 3, gamma, rng.random(), death_a, death_q)


@pytest.fixture(scope="session")
def default_build(tmp_path_factory):
    out = tmp_path_factory.mktemp("default")
    call("tcp-book", "build", "--out", out, cwd=ROOT)
    return out
