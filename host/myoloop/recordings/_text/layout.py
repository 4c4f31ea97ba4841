"""Where the table starts, how its cells are separated, and what each column holds."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import groupby, islice

from myoloop._errors import InputError
from myoloop.recordings._limits import check_channels
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._text.cells import (
    MISSING,
    SPACES,
    Kind,
    decimal_mark_of,
    filled_width,
    kind_of,
    other_mark,
    reads_either_way,
    split,
)

_HEAD_BYTES = 1 << 20
_HEAD_LINES = 1500
_SAMPLE_LINES = 120
_SAMPLE_CHARACTERS = 10_000
_SURE_RUN = 20
_FILLER = ' \t\r,;|"'
_STARTS_WITH_NUMBER = re.compile(r"[\s\"'\[(,;|]*[-+−]?[.,]?\d")
_ENDS_WITH_NUMBER = re.compile(r"[,;\t] *-?\d[-\d.e]*$")
_TOKEN = re.compile(r"[^\s,;|\"]+")
COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|%|//)")


@dataclass(frozen=True)
class Layout:
    delimiter: str
    decimal: str
    decimal_is_sure: bool
    kinds: tuple[Kind, ...]
    """Of each column, up to the last that is usually filled."""
    lines: list[str]
    """The head of the file."""
    start: int
    """The index in `lines` of the first row of samples."""

    @property
    def preamble(self) -> list[str]:
        return [line for line in self.lines[: self.start] if line.strip(_FILLER)]

    def cells(self, line: str) -> list[str]:
        return split(line.rstrip("\r"), self.delimiter)


def find_layout(data: bytes, options: ReadOptions, source: str) -> Layout:
    layout = find_marks(data, options, source)
    return replace(layout, start=_first_row(layout.lines, layout.delimiter, layout.kinds, source))


def find_marks(data: bytes, options: ReadOptions, source: str) -> Layout:
    """All but where the table starts."""
    *lines, rest = data[:_HEAD_BYTES].decode(errors="ignore").split("\n", _HEAD_LINES)
    if not lines or (len(data) <= _HEAD_BYTES and len(lines) < _HEAD_LINES):
        lines.append(rest)
    above, sample = _sample(lines)
    if not sample:
        raise InputError(
            f"{source} has no rows of numbers in its first {len(lines)} lines: if they come "
            "later, give --skip-lines"
        )
    delimiter = options.delimiter or _delimiter(sample, above, options.decimal, source)
    rows = [split(line, delimiter) for line in sample]
    check_channels(max(map(len, rows)), source)
    kinds = _kinds(rows)
    if Kind.NUMBER not in kinds or (delimiter == SPACES and Kind.TEXT in kinds and len(rows) < 3):
        raise InputError(
            f"{source} has no column of plain numbers in rows like {sample[0][:60]!r}: "
            "give --delimiter, or export the values alone"
        )
    mark = options.decimal or _decimal_mark(rows, kinds, delimiter, source)
    return Layout(delimiter, mark or ".", mark is not None, kinds, lines, 0)


def looks_like_data(line: str) -> bool:
    if _STARTS_WITH_NUMBER.match(line):
        return True
    if COMMENT.match(line):
        return False
    if _ENDS_WITH_NUMBER.search(line[-60:]):
        return True
    kinds = [kind_of(token) for token in _TOKEN.findall(line[:2000])]
    return 0 < kinds.count(Kind.NUMBER) >= kinds.count(Kind.TEXT) - 1


def _sample(lines: list[str]) -> tuple[str, list[str]]:
    """Typical rows, from the first long run of lines of numbers, and the line above that run."""
    filled = (line.rstrip("\r") for line in lines if line.strip(_FILLER))
    above, best_above, best = "", "", list[str]()
    for is_data, group in groupby(filled, looks_like_data):
        run = list(islice(group, _SAMPLE_LINES if is_data else None))
        if not is_data:
            above = run[-1]
        elif len(run) >= len(best):
            best_above, best = above, run
            if len(run) == _SAMPLE_LINES or (len(run) >= _SURE_RUN and _all_start_alike(run)):
                break
    keep = max(_SAMPLE_CHARACTERS // len(best[-1]), 12) if best else 0
    return best_above, best[len(best) // 4 :][-keep:]


def _all_start_alike(run: list[str]) -> bool:
    """Settings, one to a line, can look like rows, but each starts with another word."""
    return len({re.sub(r"[\W\d_]", "", line[:4]) for line in run}) < len(run) / 4


def _delimiter(sample: list[str], above: str, decimal: str | None, source: str) -> str:
    bare = [re.sub(r'"[^"]*"', "0", line) for line in sample]

    def usual(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in bare) > len(bare) / 2

    if usual(r"[^\s,;]\s*\t") and not usual(r"[,;]\t"):
        aligned = usual(r"\S\t\t+\S") and not usual(r"\t$") and "\t\t" in above
        return SPACES if aligned or usual(r"\d +-?\d+(?![\d:])") else "\t"
    for mark in ";|":
        if usual(re.escape(mark) + r"\s*\S") or (usual(re.escape(mark)) and not usual(",")):
            return mark
    if not usual(","):
        return "\t" if usual("\t") or usual(r"^\S+ \d+:\d\d\S*$") else SPACES
    if decimal == "," and not usual(r",.*,|\d,\D"):
        return SPACES
    if usual(r"^\s*([-+]?\d+(,\d+)?([eE][-+]?\d+)?\s+)+[-+]?\d+(,\d+)?([eE][-+]?\d+)?\s*$"):
        return SPACES
    pairs = [re.fullmatch(r"\s*([-+]?\d+)(?:,(\d+)([eE][-+]?\d+)?)?\s*", line) for line in bare]
    if decimal is None and all(pairs) and _is_decimal_comma([p for p in pairs if p], above, source):
        return SPACES
    return ","


def _is_decimal_comma(pairs: list[re.Match[str]], above: str, source: str) -> bool:
    """Whether rows like ``12,5`` hold one number or two."""
    if any(p[3] or p[1] == "-0" or re.match(r"0\d", p[2] or "") for p in pairs):
        return not all(len(p[1]) == len(p[2] or "") > 1 for p in pairs)
    if filled_width(split(above, ",")) == 2:
        return False
    wholes, fractions = ({int(p[group] or 0) for p in pairs} for group in (1, 2))
    if min(wholes) < 0 or (max(wholes) < 10 < len(fractions) and len(pairs) > 12):
        raise InputError(
            f"{source} has rows like {pairs[0][0].strip()!r}, which may be one number or two: "
            "give --decimal , for one, or --delimiter , for two"
        )
    return False


def _kinds(rows: list[list[str]]) -> tuple[Kind, ...]:
    widths = sorted(map(filled_width, rows))
    kinds = []
    for at in range(widths[len(widths) * 3 // 4]):
        found = Counter(kind_of(row[at]) for row in rows if at < len(row))
        del found[Kind.EMPTY]
        kinds.append(found.most_common(1)[0][0] if found.total() > len(rows) / 5 else Kind.EMPTY)
    return tuple(kinds)


def _decimal_mark(
    rows: list[list[str]], kinds: tuple[Kind, ...], delimiter: str, source: str
) -> str | None:
    columns = [
        [row[at] for row in rows if at < len(row) and kind_of(row[at]) is Kind.NUMBER]
        for at, kind in enumerate(kinds)
        if kind is Kind.NUMBER
    ]
    marked = (cell for column in columns for cell in column if "." in cell or "," in cell)
    shown = Counter(map(decimal_mark_of, marked))
    del shown[None]
    if shown:
        return shown.most_common(1)[0][0]
    for column in columns:
        doubtful = [cell for cell in column if reads_either_way(cell)]
        if not doubtful:
            continue
        mark = doubtful[0][-4]
        small = [cell for cell in column if re.fullmatch(r"-?\d{2,3}", cell)]
        if mark == "," and delimiter == "," and small:
            return other_mark(mark)
        if small or (mark == "," and delimiter != ";"):
            raise ambiguous_number(source, doubtful[0], "")
        return mark
    return None


def ambiguous_number(source: str, cell: str, where: str) -> InputError:
    mark = cell[-4]
    return InputError(
        f"{source} has {cell!r}{where}, where {mark!r} may mark decimals or thousands: "
        f"give --decimal {mark} for decimals, or --decimal {other_mark(mark)} for thousands"
    )


def _first_row(lines: list[str], delimiter: str, kinds: tuple[Kind, ...], source: str) -> int:
    numeric = [at for at, kind in enumerate(kinds) if kind in (Kind.NUMBER, Kind.CLOCK)]

    def fits(line: str, spoilt_cells: int = 0) -> bool:
        cells = split(line.rstrip("\r"), delimiter)
        if len(cells) <= numeric[-1] or COMMENT.match(line):
            return False
        found = [kind_of(cells[at]) for at in numeric]
        texts = [cells[at] for at, kind in zip(numeric, found, strict=True) if kind is Kind.TEXT]
        if len(texts) > spoilt_cells or not all(re.search(r"\d|^#", text) for text in texts):
            return False
        return found.count(Kind.EMPTY) + len(texts) <= len(found) * 2 / 3

    def start_rows(three: list[str]) -> bool:
        keyed = kinds[0] is Kind.EMPTY and all(
            line[:1].isalpha() and split(line, delimiter)[0] not in MISSING for line in three
        )
        return not keyed and all(map(fits, three))

    filled = [at for at, line in enumerate(lines) if line.strip(_FILLER)]
    enough = (n for n in range(len(filled)) if start_rows([lines[at] for at in filled[n : n + 3]]))
    if (first := next(enough, None)) is None:
        raise InputError(f"{source} has no rows of one shape: give --delimiter or --skip-lines")
    for earlier in reversed(range(first)):
        if fits(lines[filled[earlier]], spoilt_cells=1):
            first = earlier
        elif not _STARTS_WITH_NUMBER.match(lines[filled[earlier]]):
            break
    return filled[first]
