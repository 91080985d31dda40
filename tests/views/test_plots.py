"""The plots of results."""

import io
import subprocess
import sys

import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import timegrain as tg
from example_results import RESULTS


@pytest.mark.parametrize(
    "result", [result for result in RESULTS if hasattr(result, "plot")], ids=repr
)
def test_plots_draw_on_their_own_figure_or_on_the_axes_given(result):
    new_axes = result.plot()
    given_axes = Figure().subplots()
    assert result.plot(given_axes) is given_axes
    for ax in (new_axes, given_axes):
        assert ax.has_data()
        ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
    pyplot.close(new_axes.figure)


def test_a_plot_without_matplotlib_says_how_to_install_it():
    code = (
        "import sys, timegrain; sys.modules['matplotlib'] = None; timegrain.fit([1, 3, 2]).plot()"
    )
    process = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "pip install" in process.stderr


def test_a_page_without_matplotlib_says_how_to_install_it(monkeypatch):
    report = tg.analyze(tg.Arima().simulate(40, rng=0))
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(tg.TimegrainError, match="pip install"):
        report.to_html()
