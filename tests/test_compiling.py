import pytest
from numba import njit
from numba.core import caching

from reach_assess.compiling import compiler
from reach_assess.preparation import listening


def test_whoever_listens_is_told_of_compiling():
    told = []
    with listening(lambda task, done, total: told.append(task)):
        assert njit(lambda x: x + 1)(1) == 2
    assert told and told[0].startswith("Compiling")


def test_a_function_compiles_where_no_cache_can_be_written(monkeypatch):
    def read_only(_):
        raise PermissionError

    def double(x):
        return 2 * x

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", read_only)
    with pytest.raises(RuntimeError, match="cannot cache"):
        njit(cache=True)(double)
    assert compiler()(double)(4) == 8
