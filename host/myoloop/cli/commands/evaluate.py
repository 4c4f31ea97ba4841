from pathlib import Path

import click

from myoloop.cli._options import PATH, json_option, model_argument
from myoloop.cli._output import control_fields, print_confusion, print_control, print_json, warn
from myoloop.cli._reading import Reader, reads_recordings
from myoloop.cli._training import bursts_option


@click.command("evaluate")
@model_argument
@click.argument("files", nargs=-1, required=True, type=PATH)
@bursts_option
@json_option
@reads_recordings
def command(
    read: Reader, model_file: Path, files: tuple[Path, ...], bursts: bool, as_json: bool
) -> None:
    """Score a model on labelled recordings.

    Accuracy counts the windows wholly inside one labelled stretch. Wrong actions, the share obeyed
    and the delay are those of the intent. Use recordings that the model has not seen.

    \b
    Example:
      myoloop evaluate hand.myo later.npz
    """
    from myoloop.training import evaluate, load_model

    model = load_model(model_file)
    result = evaluate(model, [read(file) for file in files], bursts=bursts)
    warn(result.warnings)
    unknown = result.classes[len(model.classes) :]
    warn(f"the model has no class '{name}', so those windows count as wrong" for name in unknown)
    if as_json:
        fields = ("accuracy", "windows", "classes", "confusion")
        print_json(
            {field: getattr(result, field) for field in fields} | control_fields(result.control)
        )
    else:
        print_confusion(result)
        click.echo(f"\nAccuracy: {result.accuracy:.1%} of {result.windows} windows")
        print_control(result.control)
