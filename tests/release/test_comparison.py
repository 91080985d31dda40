"""The comparison notices what it must: one bit where it is exact, and a real change elsewhere."""

import numpy as np
import pytest

from release.comparison import differences
from release.entries import Condensed, describe
from release.inputs import ar1, dated

FORMS = {
    "array": lambda values: values,
    "float": lambda values: float(values[50]),
    "list": lambda values: values.tolist(),
    "series": dated,
    "condensed": lambda values: Condensed({"values": values}),
}


def differs(first, second, exact):
    return bool(differences(describe(first), describe(second), exact))


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_one_bit_counts_only_in_the_exact_comparison(form):
    nudged = ar1(100)
    nudged[50] = np.nextafter(nudged[50], np.inf)
    assert differs(form(ar1(100)), form(nudged), exact=True)
    assert not differs(form(ar1(100)), form(nudged), exact=False)


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_change_of_one_in_a_thousand_counts_on_any_platform(form):
    assert differs(form(ar1(100)), form(1.001 * ar1(100)), exact=False)


def test_labels_and_words_count_on_any_platform():
    x = dated(ar1(100))
    assert differs(x, x.shift(freq="MS"), exact=False)
    assert differs(x, x.tz_localize("UTC"), exact=False)
    assert differs(x, x.rename_axis("time"), exact=False)
    assert differs("a rise of 2.5", "a fall of 2.5", exact=False)
