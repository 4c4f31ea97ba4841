from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from myoloop.cli._options import PATH, POSITIVE, json_option, plot_option
from myoloop.cli._output import print_json, print_table, warn
from myoloop.cli._progress import working
from myoloop.cli._reading import Reader, reads_recordings
from myoloop.cli._spans import rest_option, span

if TYPE_CHECKING:
    from myoloop.analysis import ChannelFatigue


@click.command("fatigue")
@click.argument("file", type=PATH)
@rest_option
@click.option("--window-s", type=POSITIVE, help="The least for one point. [default: 0.5 to 2]")
@click.option("--band-hz", type=span, default="10:450", metavar="LOW:HIGH", help="To measure in.")
@plot_option
@json_option
@reads_recordings
def command(read: Reader, file: Path, plot: Path | None, as_json: bool, **settings: Any) -> None:
    """Follow median and mean frequency and RMS through the contractions.

    \b
    Example:
      myoloop fatigue gestures.npz --plot fatigue.png
    """
    from myoloop.analysis import measure_fatigue

    recording = read(file)
    with working("Measuring"):
        fatigue = measure_fatigue(recording, **settings)
    warn(fatigue.warnings)
    if plot:
        from myoloop.reports import plot_fatigue

        plot_fatigue(recording, fatigue, plot)
    named = [(recording.channels[result.channel], result) for result in fatigue.channels]
    if as_json:
        print_json({"channels": [_summary(*pair) for pair in named], "warnings": fatigue.warnings})
        return
    headings = ["channel", "spectrum", "windows", "median (Hz)", "median (Hz/min)"]
    print_table([*headings, "mean (Hz/min)", "RMS (/min)"], [_row(*p) for p in named], left=2)


def _summary(name: str, result: "ChannelFatigue") -> dict[str, Any]:
    measures = {
        "median_hz": (result.median_hz, result.median_trend),
        "mean_hz": (result.mean_hz, result.mean_trend),
        "rms": (result.rms, result.rms_trend),
    }
    return {
        "channel": result.channel + 1,
        "name": name,
        "reliable": result.reliable,
        "slowing": result.slowing,
        "times": result.times_s,
        **{
            key: {"values": values, "trend": trend and trend._asdict()}
            for key, (values, trend) in measures.items()
        },
        "spectrum": {"hz": result.frequencies_hz, "density": result.spectra.mean(axis=0)},
    }


def _row(name: str, result: "ChannelFatigue") -> list[object]:
    median = result.median_trend
    verdict = "slowing" if result.slowing else "no clear fall" if median else "too short"
    return [
        name,
        verdict if result.reliable else "not reliable",
        len(result.times_s),
        f"{median.start:.0f} to {median.end:.0f}" if median else f"{result.median_hz.mean():.0f}",
        *(
            f"{trend.slope_per_min:+.3g} ± {trend.margin_per_min:.3g}" if trend else "-"
            for trend in (median, result.mean_trend, result.rms_trend)
        ),
    ]
