"""Files in the layouts of real exports give the right series, or name what would settle a doubt."""

import numpy as np
import pandas as pd
import pytest

import timegrain as tg
from layouts import LAYOUTS
from layouts.mixtures import mixture


@pytest.fixture(params=LAYOUTS)
def case(request, tmp_path):
    layout = LAYOUTS[request.param]
    content = layout.build()
    path = tmp_path / "export"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return layout, path


def test_a_layout_is_read(case):
    layout, path = case
    settled = dict(layout.given)
    for keyword, value in layout.options.items():
        # Only the user knows a year.
        hint = "year=" if keyword == "year" else f"{keyword}={value!r}"
        with pytest.raises(tg.InputError, match=hint):
            tg.read(path, **settled)
        settled[keyword] = value
    contents = tg.read(path, **settled)
    outlines = {each["name"]: each for each in contents.to_dict()["series"]}
    assert layout.name in outlines
    np.testing.assert_allclose(contents[layout.name], layout.values, rtol=1e-12)
    assert outlines[layout.name]["first_time"] == layout.span.first
    assert contents.grain == layout.span.grain
    assert len(contents) == layout.series_count


@pytest.mark.parametrize("first_seed", range(0, 200, 50))
def test_mixtures_of_layouts(first_seed, tmp_path):
    path = tmp_path / "export"
    for seed in range(first_seed, first_seed + 50):
        expected = mixture(seed)
        path.write_bytes(expected.text.encode())
        contents = tg.read(path)
        assert (list(contents), contents.grain) == (list(expected.series), expected.grain), seed
        for name, values in expected.series.items():
            np.testing.assert_array_equal(contents[name], values, str(seed))
        first = contents[name].index[0]
        is_period = isinstance(first, pd.Period)
        assert (first.start_time if is_period else first) == expected.start, seed


def test_labels_are_not_reversed_for_one_step_back(tmp_path):
    path = tmp_path / "export"
    path.write_text("Batch,Size\n" + "".join(f"Lot {11 - 2 * (i > 5)},{i}.5\n" for i in range(12)))
    assert tg.read(path, time="Batch")["Size"].tolist() == [i + 0.5 for i in range(12)]
