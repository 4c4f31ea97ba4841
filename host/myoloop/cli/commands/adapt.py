from pathlib import Path

import click

from myoloop.cli._options import PATH, json_option, model_argument, output_option
from myoloop.cli._output import print_json, warn
from myoloop.cli._overwriting import (
    a_model,
)
from myoloop.cli._reading import Reader, reads_recordings
from myoloop.cli._training import bursts_option


@click.command("adapt")
@model_argument
@click.argument("files", nargs=-1, required=True, type=PATH)
@output_option(a_model, "The new .myo file.")
@bursts_option
@json_option
@reads_recordings
def command(
    read: Reader,
    model_file: Path,
    files: tuple[Path, ...],
    output: Path,
    bursts: bool,
    as_json: bool,
) -> None:
    """Recalibrate a model from a second of each gesture.

    Use it when the electrodes have moved, or have been put on again.

    \b
    Example:
      myoloop adapt hand.myo today.npz -o today.myo
    """
    from myoloop.training import adapt, load_model, save_model

    adaptation = adapt(load_model(model_file), [read(file) for file in files], bursts=bursts)
    save_model(adaptation.model, output)
    warn(adaptation.warnings)
    before = adaptation.before
    if as_json:
        print_json(
            {
                "model": str(output),
                "adapted": adaptation.adapted,
                "windows": before.windows,
                "accuracy_before": before.accuracy,
                "warnings": adaptation.warnings,
            }
        )
        return
    click.echo(
        f"The old model got {before.accuracy:.1%} of these {before.windows} windows right.\n"
        f"Wrote {output}, recalibrated for {', '.join(adaptation.adapted)}.\n"
        "To score it, run `myoloop evaluate` on another recording."
    )
