"""What training found: which classes get confused, and what the spiking neurons do."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.core.internal import has_neurons
from myoloop.recordings import Recording
from myoloop.reports._figure import INK, colour, new_figure, plot_channels, save_figure
from myoloop.training import Evaluation, Model, Training, spikes

# Single spikes cannot be told apart over longer.
_MOST_SECONDS = 12.0


def _draw_confusion(axes: Axes, evaluation: Evaluation) -> None:
    counts, names = evaluation.confusion, evaluation.classes
    shares = 100 * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=100, aspect="auto")
    for row, column in np.argwhere(shares > 0.5):
        share = shares[row, column]
        ink = "white" if share > 50 else INK
        axes.text(column, row, f"{share:.0f}", ha="center", va="center", color=ink, size="small")
    axes.set_xticks(range(len(names)), names, rotation=45, ha="right", parse_math=False)
    axes.set_yticks(range(len(names)), names, parse_math=False)
    axes.set(xlabel="decided (% of the true class)", ylabel="true")
    axes.set_title(f"{evaluation.accuracy:.1%} right on repetitions left out")


def _draw_neurons(panels: list[Axes], model: Model, recording: Recording) -> None:
    signal, raster, outputs = panels
    length = round(_MOST_SECONDS * recording.rate_hz)
    opening = replace(recording, emg=recording.emg[:length], labels=None, gaps=())
    fired = spikes(model, opening)
    plot_channels(signal, opening.emg[:, model.chain.channels], opening.rate_hz, fired.channels)
    for stretch in recording.stretches():
        if stretch.start < length - opening.rate_hz / 2:
            place = (stretch.start / opening.rate_hz, 1)
            name = recording.classes[stretch.label]
            signal.annotate(name, place, xycoords=signal.get_xaxis_transform(), parse_math=False)
    rows, times_s = -np.arange(len(fired.channels)), np.arange(len(opening.emg)) / opening.rate_hz
    for index, times in enumerate(fired.times_s):
        raster.vlines(times, -index - 0.4, -index + 0.4, color=colour(index), linewidth=0.4)
        outputs.plot(times_s, fired.outputs[:, index], color=colour(index), linewidth=0.9)
    raster.set_yticks(rows, fired.channels, parse_math=False)
    signal.set_ylabel("EMG")
    raster.set_ylabel("spikes")
    outputs.set(xlabel="time (s)", ylabel="synapse output")
    for axes in (signal, raster):
        axes.sharex(outputs)
        axes.tick_params(labelbottom=False)
    outputs.set_xlim(0, opening.duration_s)


def plot_training(training: Training, recording: Recording, path: PathLike) -> None:
    """The confusion on repetitions left out. With spiking features, also the spikes and the
    synapses' outputs over the first seconds of the recording."""
    model, held_out = training.model, training.held_out
    spiking = has_neurons(model.chain)
    if not (spiking or held_out):
        raise InputError("there is nothing to draw until a class is recorded twice")
    widths = [9] * spiking + [6] * bool(held_out)
    figure = new_figure(f"Trained on {', '.join(model.sources)}", width=sum(widths), height=6.5)
    grid = figure.add_gridspec(3, len(widths), width_ratios=widths)
    if spiking:
        _draw_neurons([figure.add_subplot(grid[row, 0]) for row in range(3)], model, recording)
    if held_out:
        _draw_confusion(figure.add_subplot(grid[:, -1]), held_out)
    save_figure(figure, path)
