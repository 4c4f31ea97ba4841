"""Signals, decisions and outputs of a standalone board, on one time axis."""

import numpy as np
from matplotlib.axes import Axes

from myoloop._files import PathLike
from myoloop.core.internal import choices
from myoloop.device import Rehearsal
from myoloop.recordings import Recording
from myoloop.reports._figure import colour, new_figure, plot_channels, save_figure
from myoloop.training import Model, predict

_OUTPUTS = {
    "hand": ("servo", "servo pulse (µs)"),
    "fns": ("stim", "gate pulse (µs)"),
    "robot": ("robot", "robot command"),
}


def plot_rehearsal(
    model: Model, recording: Recording, rehearsal: Rehearsal, path: PathLike, title: str = ""
) -> None:
    """Draw the recording, the model's decisions over the true gestures, and the board's outputs."""
    figure = new_figure(title or f"Rehearsal of {recording.source}", height=8)
    panels = figure.subplots(3 if model.classes else 2, sharex=True)
    plot_channels(panels[0], recording.emg, recording.rate_hz, recording.channels)
    panels[0].set_ylabel("EMG")
    if model.classes:
        _plot_decisions(panels[1], model, recording)
    _plot_outputs(panels[-1], rehearsal)
    panels[-1].set_xlabel("time (s)")
    save_figure(figure, path)


def _plot_decisions(axes: Axes, model: Model, recording: Recording) -> None:
    for start, stop, label in recording.stretches():
        if (name := recording.classes[label]) in model.classes:
            row = model.classes.index(name)
            span_s = np.array([start, stop]) / recording.rate_hz
            axes.fill_between(span_s, row - 0.4, row + 0.4, color="0.87", linewidth=0)
    decisions = predict(model, recording)
    dots = axes.scatter(
        decisions.ends / recording.rate_hz,
        decisions.labels,
        c=decisions.confidences / 255,
        s=7,
        cmap="viridis_r",
        vmin=0,
        vmax=1,
    )
    axes.figure.colorbar(dots, cax=axes.inset_axes((1.01, 0, 0.012, 1)), label="confidence")
    axes.set_yticks(range(len(model.classes)), model.classes, parse_math=False)
    axes.set_ylim(len(model.classes) - 0.5, -0.5)
    axes.set_ylabel("decision (grey: true gesture)")


def _plot_outputs(axes: Axes, rehearsal: Rehearsal) -> None:
    status = rehearsal.status
    prefix, label = _OUTPUTS[status.profile]
    changes = [change for change in rehearsal.trace if change.output.rstrip("123456") == prefix]
    outputs = sorted({change.output for change in changes if change.value or prefix == "robot"})
    for index, output in enumerate(outputs):
        times_s, _, values = zip(*(c for c in changes if c.output == output), strict=True)
        levels = [value or np.nan for value in values] if prefix == "servo" else values
        # Later lines are thinner, so that outputs which move together all show.
        axes.step(
            [*times_s, rehearsal.duration_s],
            [*levels, levels[-1]],
            where="post",
            label=output,
            color=colour(index),
            linewidth=1 + 0.7 * (len(outputs) - 1 - index),
        )
    if prefix == "robot":
        axes.set_yticks(list(choices("DRIVE").values()), list(choices("DRIVE")))
    elif outputs:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes.set_ylabel(label)
    if not status.armed:
        axes.set_title(f"Disarmed: {status.fault_advice or 'the arm switch is off'}", color="C3")
