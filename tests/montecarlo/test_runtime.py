"""Threads and instruction sets change the speed and nothing else."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import timegrain as tg
from strategies import models, seeds
from timegrain import _core, montecarlo

X = tg.Arima([0.6], 0, [0.3]).simulate(300, rng=0)


def known_model_draws(model, reps, seed):
    """Draws from each simulation that takes the model as known."""
    options = {"reps": reps, "rng": seed}
    return [
        montecarlo.bridge_sup(301, **options),
        montecarlo.level_shift_null(model, 301, **options),
        montecarlo.level_shift_null(model, 301, method="classic", **options),
        montecarlo.level_shift_null(model, 300, method="classic", scale="trimmed", **options),
        montecarlo.variance_shift_null(model, 100, span=3, modified=True, **options),
    ]


def refitted_critical_values():
    """Critical values of both tests by both methods, with the model refitted to each draw."""
    values = []
    for order in [(2, 0, 0), (1, 0, 1)]:
        for test, default in [(tg.level_shift, "profile"), (tg.variance_shift, "robust")]:
            for method in (default, "classic"):
                values.append(test(X, order, method=method, reps=399).critical_value)
    return values


@settings(max_examples=15)
@given(models(), st.integers(500, 900), seeds, st.integers(2, 7))
def test_draws_are_the_same_at_any_thread_count(model, reps, seed, threads):
    tg.set_threads(1)
    on_one_thread = known_model_draws(model, reps, seed)
    tg.set_threads(threads)
    assert_array_equal(known_model_draws(model, reps, seed), on_one_thread)


def test_refits_are_the_same_at_any_thread_count():
    tg.set_threads(1)
    on_one_thread = refitted_critical_values()
    tg.set_threads(3)
    assert refitted_critical_values() == on_one_thread


@settings(max_examples=15)
@given(models(max_order=4), seeds)
def test_every_instruction_set_gives_the_scalar_draws(model, seed):
    _core.set_instruction_set("scalar")
    scalar = known_model_draws(model, 37, seed)
    for name in _core.instruction_sets()[1:]:
        _core.set_instruction_set(name)
        assert_allclose(known_model_draws(model, 37, seed), scalar, rtol=1e-7)


def test_every_instruction_set_gives_the_scalar_refits():
    _core.set_instruction_set("scalar")
    scalar = refitted_critical_values()
    for name in _core.instruction_sets()[1:]:
        _core.set_instruction_set(name)
        assert_allclose(refitted_critical_values(), scalar, rtol=1e-3)


def test_more_draws_extend_the_earlier_ones():
    longer = montecarlo.bridge_sup(50, 1000, rng=3)
    assert_array_equal(longer[:21], montecarlo.bridge_sup(50, 21, rng=3))
    assert len(np.unique(longer)) == 1000
