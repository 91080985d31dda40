"""What a plot shows, read from its artists. Pixels would depend on fonts and on Matplotlib."""

import numpy as np
from matplotlib import colors, pyplot
from matplotlib.axes import Axes


def figure_contents(drawn):
    """The contents of each panel in the figure of an Axes or a Figure, which is then closed."""
    figure = drawn.figure
    contents = {"panels": [panel_contents(axes) for axes in figure.axes]}
    contents["title"] = figure.get_suptitle()
    contents["size"] = figure.get_size_inches()
    if isinstance(drawn, Axes):
        contents["returned"] = figure.axes.index(drawn)
    pyplot.close(figure)
    return contents


def panel_contents(axes):
    """The words, lines, bands and bars of one panel."""
    legend = axes.get_legend()
    words = [axes.get_title("left"), axes.get_title(), axes.get_xlabel(), axes.get_ylabel()]
    words += [text.get_text() for text in axes.texts]
    if legend is not None:
        words += [text.get_text() for text in legend.get_texts()]
    return {
        "words": words,
        "lines": [np.asarray(line.get_xydata(), float) for line in axes.lines],
        "styles": [
            f"{colors.to_hex(line.get_color())} {line.get_linestyle()} {line.get_marker()}"
            for line in axes.lines
        ],
        "bands": [path.vertices for band in axes.collections for path in band.get_paths()],
        "points": [np.asarray(band.get_offsets(), float) for band in axes.collections],
        "bars": [
            bar.get_patch_transform().transform(bar.get_path().vertices) for bar in axes.patches
        ],
    }
