"""A pickle holds the versioned form of an object, and so outlives any move in the code."""

import copy
import io
import pickle
import pickletools
import subprocess
import sys

import pytest

import timegrain as tg
from example_results import FLOW, RESULTS
from timegrain._base import formats, stored
from timegrain._base.errors import import_extra


class Watcher(tg.Monitor):
    """A user's own kind of monitor."""


def raised_by(call):
    with pytest.raises(tg.TimegrainError) as caught:
        call()
    return caught.value


def modules_named(value):
    """Protocol 2 writes each global as its module and its name."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, protocol=2)
    # Once Dask is loaded, the process-wide table holds its own way to pickle every error.
    pickler.dispatch_table = {}
    pickler.dump(value)
    operations = pickletools.genops(stream.getvalue())
    named = (argument for operation, argument, _ in operations if operation.name == "GLOBAL")
    return {text.split()[0] for text in named}


OBJECTS = [
    *RESULTS,
    tg.fit(FLOW, (1, 0, 0)).compact(),
    tg.find_shifts(FLOW).fit.update(900.0),
    tg.Monitor(FLOW[30:], (1, 0, 0), horizon=50),
]
each_object = pytest.mark.parametrize("original", OBJECTS, ids=lambda each: type(each).__name__)


@each_object
def test_a_pickle_names_no_module_below_the_package(original):
    ours = {module for module in modules_named(original) if module.startswith("timegrain")}
    assert ours == {"timegrain"}


@each_object
def test_pickles_and_copies_are_whole(original):
    for again in (
        pickle.loads(pickle.dumps(original)),
        copy.copy(original),
        copy.deepcopy(original),
    ):
        assert type(again) is type(original)
        assert again.to_dict() == original.to_dict()
        assert again.summary() == original.summary()


def test_errors_without_a_public_name_are_pickled_by_tag(tmp_path):
    errors = [
        raised_by(lambda: tg.load(tmp_path / "absent.json")),
        raised_by(lambda: tg.load(tmp_path)),
        raised_by(lambda: import_extra("no_such_package", "a test", "all")),
    ]
    for error in errors:
        again = pickle.loads(pickle.dumps(error))
        assert (type(again), str(again)) == (type(error), str(error))
        assert modules_named(error) == {"timegrain"}


def test_a_public_function_is_pickled_by_its_public_path():
    assert modules_named(tg.level_shift) == {"timegrain"}
    assert pickle.loads(pickle.dumps(tg.level_shift)) is tg.level_shift


def test_a_users_subclass_stays_one():
    assert type(copy.deepcopy(Watcher(FLOW[30:], (1, 0, 0), horizon=50))) is Watcher


def test_a_pickle_opens_before_anything_is_imported():
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).forecast(1).mean.index[0])"
    pickled = pickle.dumps(tg.fit(FLOW, (1, 0, 0)))
    output = subprocess.check_output([sys.executable, "-c", script], input=pickled)
    assert output.strip() == b"1971-01-01 00:00:00"


def test_a_pickle_of_a_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as newer:
        newer.setattr(stored, "FORMAT_VERSION", formats.FORMAT_VERSION + 1)
        pickled = pickle.dumps(tg.Arima())
    with pytest.raises(pickle.UnpicklingError, match="upgrade timegrain"):
        pickle.loads(pickled)


def test_a_pickle_of_an_older_format_is_migrated(monkeypatch):
    pickled = pickle.dumps(tg.Arima(sigma2=2.0))

    def with_doubled_variance(tag, fields):
        return fields | {"sigma2": 2 * fields["sigma2"]}

    monkeypatch.setitem(formats._MIGRATIONS, formats.FORMAT_VERSION, with_doubled_variance)
    monkeypatch.setattr(formats, "FORMAT_VERSION", formats.FORMAT_VERSION + 1)
    assert pickle.loads(pickled) == tg.Arima(sigma2=4.0)


@pytest.mark.parametrize("tag", formats.KINDS)
def test_every_tag_leads_to_its_class(tag):
    assert stored.class_of(tag).__name__ == formats.KINDS[tag].home.rpartition(".")[2]


def test_only_the_released_modules_are_answered_for():
    with pytest.raises(ModuleNotFoundError):
        __import__("timegrain._no_such_module")
