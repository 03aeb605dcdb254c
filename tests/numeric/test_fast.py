"""The `fast` extra changes the time that a call takes, and nothing else."""

import sys

import numpy as np
import pytest
from numba.core import caching, config

import legdiff
from legdiff import _compiled, _fast


def test_large_calls_work_without_numba(monkeypatch):
    series, x = legdiff.truncate(np.ones((257, 257)), (2, 0), 256), np.linspace(-1, 1, 60_000)
    x[7] = np.nan
    x.flags.writeable = False
    values, table = series(x, x), legdiff.basis(140, x)
    monkeypatch.setitem(sys.modules, "legdiff._compiled", None)
    monkeypatch.setattr(_fast, "kernels", _fast.kernels.__wrapped__)
    assert _fast.kernels() is None
    np.testing.assert_allclose(series(x, x), values, atol=1e-13 * values[-1])
    assert np.allclose(legdiff.basis(140, x), table, rtol=0, atol=1e-13, equal_nan=True)


def test_the_compiled_basis_refuses_overflow_too():
    with pytest.raises(legdiff.InputError, match="range of float64"):
        legdiff.basis(1000, np.linspace(0, 2, 8000))


def doubled(x):
    return 2 * x


@pytest.fixture
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    ("owner", "step"),
    [
        (caching.IndexDataCacheFile, "_open_for_write"),
        (caching._CacheLocator, "ensure_cache_path"),
    ],
)
def test_a_cache_that_cannot_be_written_is_done_without(owner, step, cache_folder, monkeypatch):
    attempts = []

    def full_disk(*_):
        attempts.append(step)
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(owner, step, full_disk)
    assert _compiled._compile(doubled)(21) == 42
    assert attempts


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_done_without(pattern, cache_folder):
    _compiled._compile(doubled)(1)
    (path,) = cache_folder.rglob(pattern)
    path.write_bytes(path.read_bytes()[:30])
    assert _compiled._compile(doubled)(21) == 42
