"""A component's weights, drawn as coloured electrodes on their layout."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.patches import Circle, Ellipse, Polygon
from scipy.spatial.distance import pdist

from myoloop._arrays import Floats
from myoloop.analysis.ica.internal import Layout
from myoloop.reports._figure import INK

_SKIN: dict[str, Any] = {"facecolor": "0.93", "edgecolor": "0.6", "linewidth": 0.8}
_MOST_LABELS = 20
# From the neck, down the arm, round the hand and up again, then down the trunk.
_OUTLINE = (
    (1.6, 11.0), (1.5, 10.4), (-0.2, 10.0), (-1.6, 9.4), (-2.5, 8.7), (-3.2, 7.4), (-3.6, 5.9),
    (-4.1, 4.7), (-4.4, 3.0), (-5.2, 2.0), (-5.2, 1.5), (-4.7, 1.6), (-4.8, 0.4), (-4.0, 0.1),
    (-3.3, 0.6), (-3.1, 2.4), (-2.4, 3.3), (-1.9, 4.7), (-1.3, 5.9), (-0.8, 7.0), (-0.5, 6.3),
    (-0.3, 4.6), (-0.5, 3.0), (2.2, 3.0), (2.2, 11.0),
)  # fmt: skip


def plot_pattern(axes: Axes, layout: Layout, weights: Floats) -> EllipseCollection:
    """Red is positive and blue negative, on a scale from −1 to 1."""
    size = 0.9 * float(pdist(layout.positions).min())
    if layout.kind == "ring":
        size = min(size, 0.8)
        axes.add_patch(Circle((0, 0), 1, **_SKIN))
    elif layout.kind == "body":
        axes.add_patch(Polygon(_OUTLINE, **_SKIN))
        axes.add_patch(Ellipse((2.2, 11.7), 1.8, 2.1, **_SKIN))
    discs = EllipseCollection(
        size,
        size,
        0,
        units="xy",
        offsets=layout.positions,
        offset_transform=axes.transData,
        cmap="RdBu_r",
        edgecolors=INK,
        linewidths=0.5,
        zorder=2,
    )
    discs.set_array(weights)
    discs.set_clim(-1, 1)
    axes.add_collection(discs, autolim=False)
    # The discs on a body are too small for names: the title gives the strongest.
    if layout.kind != "body" and len(weights) <= _MOST_LABELS:
        for (x, y), label, weight in zip(layout.positions, layout.labels, weights, strict=True):
            ink = "white" if abs(weight) > 0.6 else INK
            axes.text(x, y, label, ha="center", va="center", size=5.5, color=ink, parse_math=False)
    axes.update_datalim(np.vstack([layout.positions - 0.6 * size, layout.positions + 0.6 * size]))
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
    return discs
