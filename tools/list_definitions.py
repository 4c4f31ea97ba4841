"""Lists the core's constants and record fields in C tables, for the Cython module to export.

Only the names come from this script. The C compiler supplies each value and offset.
"""

import re
from collections.abc import Iterator
from pathlib import Path

COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
DEFINED = re.compile(r"^#define MYO_(\w+) +(?:[-(\d]|MYO_)", re.MULTILINE)
ENUMERATED = re.compile(r"\bMYO_(\w+) = ")
RECORD = re.compile(r"typedef struct \{([^{}]*)\} myo_(\w+)_record;")
MEMBERS = re.compile(r"(u?int\d+)_t ([^;]+);")


def field_rows(headers: str) -> Iterator[str]:
    for body, record in RECORD.findall(headers):
        struct = f"myo_{record}_record"
        for number_type, members in MEMBERS.findall(body):
            for member in re.findall(r"(\w+)(?:\[\w+\])?", members):
                yield (
                    f'{{"{record}", "{member}", "{number_type}", offsetof({struct}, {member}), '
                    f"sizeof((({struct} *)0)->{member}), sizeof({struct})}},"
                )


def write_tables(core: Path, folder: Path) -> None:
    headers = COMMENT.sub(
        "", "".join(path.read_text("utf-8") for path in sorted(core.rglob("*.h")))
    )
    constants = sorted({*DEFINED.findall(headers), *ENUMERATED.findall(headers)})
    lines = [
        "typedef struct { const char *name; long value; } myo_constant;",
        "typedef struct { const char *record, *name, *type; int offset, size, total; } myo_field;",
        "static const myo_constant myo_constants[] = {",
        *(f'{{"{name}", MYO_{name}}},' for name in constants),
        "{0, 0}};",
        "static const myo_field myo_fields[] = {",
        *field_rows(headers),
        "{0, 0, 0, 0, 0, 0}};\n",
    ]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "myo_definitions.h").write_text("\n".join(lines))
