"""A pickle of a public function or class names the module that the release defined it in."""

import json
import pickle
from pathlib import Path
from pkgutil import resolve_name

import pytest

PUBLIC_PATHS = json.loads((Path(__file__).parent / "pickled_names.json").read_text())


@pytest.mark.parametrize("pickled_name", PUBLIC_PATHS)
def test_the_name_leads_to_the_public_object(pickled_name):
    module, name = pickled_name.split()
    pickled = f"c{module}\n{name}\n.".encode()
    assert pickle.loads(pickled) is resolve_name(PUBLIC_PATHS[pickled_name])
