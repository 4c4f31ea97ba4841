"""A model as source code, for people with a sketch or a MicroPython program of their own."""

import re
import textwrap
from pathlib import Path

from myoloop import __version__
from myoloop._errors import InputError
from myoloop._files import PathLike, replacing, source_root
from myoloop.training._fit import board_fit
from myoloop.training._model import Model

_LOCAL_INCLUDE = re.compile(r'^#include "[\w./]*(myo_\w+)\.h"\n', re.MULTILINE)

_C_INTERFACE = """
static myo_model myoloop_model;
static myo_recogniser myoloop_recogniser;

/* Call once. Returns false if the model is damaged. */
static inline bool myoloop_start(void)
{
    if (myo_model_parse(&myoloop_model, myoloop_blob.bytes, sizeof myoloop_blob.bytes))
        return false;
    myo_recogniser_start(&myoloop_recogniser, &myoloop_model);
    return true;
}

/* Call MYOLOOP_RATE_HZ times a second with MYOLOOP_CHANNELS readings of an ADC of up to 14 bits.
 * Returns an index into myoloop_classes at the end of a window, and otherwise -1. */
static inline int myoloop_step(const uint16_t *counts, uint8_t adc_bits)
{
    int16_t samples[MYOLOOP_CHANNELS];
    for (uint8_t i = 0; i < MYOLOOP_CHANNELS; i++)
        samples[i] = (int16_t)((counts[i] << (MYO_SAMPLE_BITS - adc_bits)) - MYO_SAMPLE_MAX - 1);
    if (myo_recogniser_step(&myoloop_recogniser, samples) & MYO_EVENT_WINDOW)
        return myoloop_recogniser.verdict.decision.label;
    return -1;
}

/* Of the last decision, from 0 to 255. */
static inline uint8_t myoloop_confidence(void)
{
    return myoloop_recogniser.verdict.decision.confidence;
}

/* The class to act on, or -1 when nothing is to move. */
static inline int myoloop_intent(void)
{
    return myoloop_recogniser.intent.label == MYO_NO_CLASS ? -1 : myoloop_recogniser.intent.label;
}

static inline bool myoloop_locked(void) { return myoloop_recogniser.intent.locked; }
"""


def export(model: Model, path: PathLike) -> None:
    """Write a C header (``.h``) that needs no other file, or a MicroPython module (``.py``)."""
    writers = {".h": _c_header, ".py": _micropython_module}
    suffix = Path(path).suffix.lower()
    if suffix not in writers:
        raise InputError(f"cannot export to '{path}': name a .h file for C, or .py for MicroPython")
    model.require_classifier()
    with replacing(path) as draft:
        draft.write_text(writers[suffix](model), encoding="ascii")


def _recogniser_source() -> str:
    """The headers that the recogniser needs, each after those it includes, then their sources."""
    core = {file.name: file for file in (source_root() / "shared").rglob("*.[ch]")}
    texts: dict[str, str] = {}
    sources = ["myo_recogniser"]

    def gather(file: str) -> None:
        if file in texts or file not in core:
            return
        text = core[file].read_text("utf-8")
        for name in _LOCAL_INCLUDE.findall(text):
            gather(f"{name}.h")
            if name not in sources:
                sources.append(name)
        texts[file] = _LOCAL_INCLUDE.sub("", text)

    for name in sources:
        gather(f"{name}.c")
    return "\n".join(texts.values())


def _c_string(text: str) -> str:
    # Octal escapes leave nothing in a name that could end the string or start a trigraph.
    plain = (
        chr(b) if chr(b).isascii() and chr(b).isalnum() else f"\\{b:03o}" for b in text.encode()
    )
    return f'"{"".join(plain)}"'


def _c_header(model: Model) -> str:
    data = textwrap.indent(textwrap.fill(", ".join(map(str, model.blob)), 92), "    ")
    limits = "#define MYO_BOARD\n" if board_fit(model).fits else ""
    return f"""\
/* A gesture model with the recogniser that runs it, written by myoloop {__version__}.
 * Include it in one C or C++ file. Its interface is at the end. It drives no output, and so has
 * neither the firmware's interlock nor its limits. */
#ifndef MYOLOOP_MODEL_H
#define MYOLOOP_MODEL_H

{limits}{_recogniser_source()}
#define MYOLOOP_RATE_HZ {model.chain.rate_hz}
#define MYOLOOP_CHANNELS {model.chain.inputs}
#define MYOLOOP_CLASSES {len(model.classes)}

static const char *const myoloop_classes[] = {{{", ".join(map(_c_string, model.classes))}}};

static const union {{
    uint8_t bytes[{len(model.blob)}];
    uint32_t alignment;
}} myoloop_blob = {{{{
{data}
}}}};
{_C_INTERFACE}
#endif
"""


def _micropython_module(model: Model) -> str:
    board_fit(model).require()
    lines = (model.blob[at : at + 22] for at in range(0, len(model.blob), 22))
    data = "\n".join('    b"' + "".join(f"\\x{byte:02x}" for byte in line) + '"' for line in lines)
    return f'''\
"""A gesture model, written by myoloop {__version__}. It needs `myoloop flash --library`.

    recogniser = myoboard.Recogniser(BLOB, adc_bits=12)
    label = recogniser.step(counts)  # RATE_HZ times a second, with CHANNELS counts
    if label is not None:
        print(CLASSES[label], recogniser.confidence)
    if recogniser.intent is not None:  # act on this, which is None when nothing is to move
        print(CLASSES[recogniser.intent])
"""

RATE_HZ = {model.chain.rate_hz}
CHANNELS = {model.chain.inputs}
CLASSES = {model.classes!a}
BLOB = (
{data}
)
'''
