"""The cases that open a pickle or a saved file of a release, and use what it holds."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import timegrain as tg
from release.cases import kept_objects
from release.cases.uses import exercised

FOLDER = Path(__file__).parents[1]


@dataclass(frozen=True)
class Store:
    """A folder of files in one format, with the recipe of each file's object."""

    folder: Path
    suffix: str
    recipes: dict[str, Callable[[], object]]
    load: Callable[[Path], object]
    save: Callable[[object, Path], None]

    def path(self, name):
        return self.folder / f"{name}{self.suffix}"

    def exercise(self, name, kept):
        return exercised(kept, with_plot=name in kept_objects.PLOTTED)

    def exercise_file(self, name, path):
        return self.exercise(name, self.load(path))

    def cases(self):
        return {name: partial(self.exercise_file, name, self.path(name)) for name in self.recipes}


def load_pickle(path):
    return pickle.loads(path.read_bytes())


def save_pickle(kept, path):
    path.write_bytes(pickle.dumps(kept))


STORES = {
    "pickles": Store(FOLDER / "pickles", ".pickle", kept_objects.PICKLED, load_pickle, save_pickle),
    "saved": Store(FOLDER / "saved", ".json", kept_objects.SAVED, tg.load, tg.save),
}
