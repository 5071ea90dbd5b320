"""Finds the separator of delimited text and cuts the text into cells.

The csv module is not used: it forgets which cells were quoted, which tells a name from a comment, and
lets one stray quote swallow the lines after it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.options import SEPARATORS
from vncore.io.reading import Reading
from vncore.io.tables.cells import Cells, CellsBuilder
from vncore.io.tables.plain import split_plain

_CHUNK = 1 << 17
_CHUNKS_AT_ONCE = 128  # More would find more repeats, but take more memory and delay Cancel.
_SPLITTING = 0.65  # Its share of the progress bar.
_SAMPLE_LINES = 400
_QUOTED = r'"(?:[^"]++|"")*+"|"(?:[^"\\\n]++|\\.)*+"'
_TRAILING_COMMENT = re.compile(r"(?<=[^\s#%])[ \t]++#[ \t][^\n\"]{0,1000}+$", re.MULTILINE)
_EDGE_DATA = re.compile(r"(?<=[ \t,;|])\{(?:'.{0,5000})?\}[ \t]*$", re.MULTILINE)
_TUPLE_ENDS = re.compile(r'^(\([^()"\n]*\))([ \t,;|])(\([^()"\n]*\))(?=\2|$)', re.MULTILINE)
_PRINTED_TUPLE = re.compile(r"^\(([^(){}\n,]++,[^(){}\n]++)\),?[ \t]*+$", re.MULTILINE)
_PYTHON_TEXT = re.compile(r"(?<![^ ,])'([^'\"]*+)'(?![^,])")
_NUMBERS_IN_ONE_CELL = re.compile(r'^(?=.*[",;])"?(\d++(?: \d++)++)"?[,;]*+$', re.MULTILINE)
_ONE_CELL = re.compile(r'"(?=[^,]*+,\S)(?:[^"]++|"")*+";*+|[^";,]++,[^\s;][^;]*+;++')
_EDGE_DATA_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?'?([^,})']*)")


def split_text(text: str, reading: Reading, *, edge_data: bool = False) -> Cells:
    """Cut text into cells. `edge_data` reads the dictionaries that end networkx's lines as weights."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):  # Excel's hint
        text = text[declared.end() - 1 :]
    if reading.partial and text.count('"') % 2:  # The preview's cut fell inside quotes.
        text = text[: text.rfind("\n", 0, text.rfind('"')) + 1] or text
    if edge_data:
        text = _with_edges_unwrapped(text, reading)
    lines = sample_lines(text, reading)
    edge_data = edge_data and 2 * sum(bool(_EDGE_DATA.search(line)) for line in lines) > len(lines)
    if edge_data:
        reading.note("Lines end in networkx's edge data, of which only the weight is read.")
        lines = [_EDGE_DATA.sub("1", line) for line in lines]
    separator = reading.options.separator or (declared[1] if declared else _guess_separator(lines, reading))
    reading.resolve(separator=separator)
    builder = CellsBuilder(delimited=True)
    stretches, done = chunks(text, reading), 0
    while batch := list(islice(stretches, _CHUNKS_AT_ONCE)):
        done += sum(map(len, batch))
        report = partial(reading.progress, _SPLITTING * done / len(text))
        if not edge_data and (plain := split_plain("".join(batch), separator)):
            builder.add(*plain, on_step=report)
            continue
        for chunk in batch:
            report()
            builder.add(split_cells(_EDGE_DATA.sub(_weight_in, chunk) if edge_data else chunk, separator))
    return builder.finish()


def _with_edges_unwrapped(text: str, reading: Reading) -> str:
    """Mend lines that no separator would cut into an edge's two ends."""
    start = [line for line in text[:_CHUNK].split("\n")[:-1][:_SAMPLE_LINES] if line.strip(" ;")]
    if len(start) > 1 and all(map(_ONE_CELL.fullmatch, start)):
        reading.warn("Each line was saved as one spreadsheet cell, and was cut at the commas inside it.")
        text = re.sub(r"(?<!;);++$", "", text, flags=re.MULTILINE)
        return re.sub(r'^"(.*)"$', lambda cell: cell[1].replace('""', '"'), text, flags=re.MULTILINE)
    lines = sample_lines(text, reading)
    if all(map(_TUPLE_ENDS.match, lines)):  # networkx leaves (0, 1) unquoted
        return _TUPLE_ENDS.sub(r'"\1"\2"\3"', text)
    if all(map(_PRINTED_TUPLE.match, lines)):
        reading.note("The brackets around each line were left out.")
        return _PRINTED_TUPLE.sub(lambda found: _PYTHON_TEXT.sub(r'"\1"', found[1]), text)
    if len(start) > 1 and all(map(_NUMBERS_IN_ONE_CELL.match, start)):
        reading.warn("Each line was saved as one spreadsheet cell, and was cut at the spaces inside it.")
        return _NUMBERS_IN_ONE_CELL.sub(r"\1", text)
    return text


def _weight_in(data: re.Match[str]) -> str:
    weight = _EDGE_DATA_WEIGHT.search(data[0])
    return weight[1] if weight else "1"


def chunks(text: str, reading: Reading) -> Iterator[str]:
    """Stretches of whole lines that do not end inside quotes."""
    start = 0
    while start < len(text):
        reading.progress(_SPLITTING * start / len(text))
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        quotes = text.count('"', start, end)
        for _ in range(200):  # After so many lines, the odd quote is a stray one.
            if quotes % 2 == 0 or end == len(text):
                break
            previous, end = end, text.index("\n", end) + 1
            quotes += text.count('"', previous, end)
        limits.check(end - start - _CHUNK, limits.LINE_CHARACTERS, "characters on one line")
        yield text[start:end]
        start = end


def split_cells(lines: str, separator: str) -> list[str]:
    """The raw cells of whole lines, with `END_OF_ROW` after each row."""
    if separator == " " and "#" in lines:
        lines = _TRAILING_COMMENT.sub("", lines)
    if '"' in lines:
        cells = _cell_pattern(separator).findall(lines)
        return cells if separator == " " else cells[:-1]
    if separator == " ":
        return list(filter(None, lines.replace("\t", " ").replace("\n", " \n ").split(" ")))
    return lines.replace("\n", f"{separator}\n{separator}").split(separator)[:-1]


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    if separator == " ":
        return re.compile(r'(?:"(?:[^"\n]++|"")*+"|"(?:[^"\\\n]++|\\.)*+")(?=[ \t\n])|[^ \t\n]+|\n')
    mark = re.escape(separator)
    return re.compile(rf"(?<![^{mark}\n])(?: *+(?:{_QUOTED}) *+(?=[{mark}\n])|[^{mark}\n]*+)|\n")


def sample_lines(text: str, reading: Reading) -> list[str]:
    """The first lines that are likely to be rows, with what is in quotes blanked out."""
    start = text[: text.find("\n", 4 * _CHUNK, 8 * _CHUNK) + 1 or 8 * _CHUNK]
    start = start.split("\n", min(reading.options.skip_rows or 0, len(start)))[-1]
    lines = re.findall(r"^(?![#%]+(?: |$)).*\S.*$", start[: 2 * _CHUNK], re.MULTILINE) or start.split("\n")
    unmarked = [line for line in lines if not line.startswith(("#", "%"))]
    sample = "\n".join((unmarked if len(unmarked) > 1 else lines)[:_SAMPLE_LINES])
    return re.sub(r'(?<![^\s,;|])"(?:[^"]++|"")*+"(?![^\s,;|])', "q", sample).split("\n")


def _guess_separator(lines: list[str], reading: Reading) -> str:
    if sum(line.lstrip().startswith("|") and line.rstrip().endswith("|") for line in lines) > 2 and any(
        re.fullmatch(r"[|: -]*---[|: -]*", line) for line in lines
    ):
        raise InputError("It is a table drawn in text, as in Markdown. Save the rows as CSV.")
    later = lines[len(lines) // 3 :]  # clear of titles
    marks = [m for m in SEPARATORS if m != " " and 2 * sum(m in line for line in later) >= len(later)]
    evenness = {mark: _evenness([line.count(mark) for line in lines]) for mark in marks}
    words = [line.split() for line in lines]
    spaced = _evenness([len(row) - 1 for row in words])
    decimal_commas = not any(re.search(r"(?<!\d),|,(?!\d+\b)|^\s*[^\s;|]*,", line) for line in later)
    if decimal_commas and (len(marks) > 1 or all(len(line.split()) > 2 for line in later)):
        evenness.pop(",", None)
    if not evenness:
        return " " if spaced else ","
    best, *rivals = sorted(evenness, key=lambda mark: -evenness[mark])
    if best == "\t":
        mixed = spaced == 1 and evenness[best] < 1
        return " " if mixed or all(re.fullmatch(r"\d+ +\d+\t[\d\s.-]+", line) for line in later) else best
    if rivals and evenness[rivals[0]] == evenness[best]:
        reading.warn(
            f"Either the {SEPARATORS[best]} or the {SEPARATORS[rivals[0]]} could separate the columns; the "
            f'{SEPARATORS[best]} was taken. If that is wrong, set the import option "separator".'
        )
    return best


def _evenness(counts: list[int]) -> float:
    """The share of lines that have the usual number of separators."""
    return max(Counter(count for count in counts if count > 0).values(), default=0) / len(counts)
