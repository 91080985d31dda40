"""What a release pickled or saved survives storing again. test_results.py opens it once."""

from functools import partial

import pytest

from release import comparison, record
from release.cases.kept_files import STORES

FILES = [(subject, name) for subject, store in STORES.items() for name in store.recipes]


def assert_as_recorded(subject, name, call):
    instruction_set = record.instruction_sets()[-1]
    current = record.run(call, instruction_set)
    messages = record.read(subject)[name].differences(current, instruction_set)
    if messages:
        pytest.fail(comparison.report(messages), pytrace=False)


@pytest.mark.parametrize(("subject", "name"), FILES)
def test_an_object_is_whole_after_being_stored_again(subject, name, tmp_path):
    store = STORES[subject]
    path = tmp_path / f"again{store.suffix}"
    store.save(store.load(store.path(name)), path)
    assert_as_recorded(subject, name, partial(store.exercise_file, name, path))


@pytest.mark.parametrize("name", STORES["saved"].recipes)
def test_a_saved_object_is_whole_after_being_pickled(name, tmp_path):
    saved = STORES["saved"]
    pickles = STORES["pickles"]
    path = tmp_path / "again.pickle"
    pickles.save(saved.load(saved.path(name)), path)
    assert_as_recorded("saved", name, partial(pickles.exercise_file, name, path))


@pytest.mark.parametrize("subject", STORES)
def test_every_kept_file_has_a_case(subject):
    store = STORES[subject]
    assert set(store.folder.iterdir()) == {store.path(name) for name in store.recipes}
