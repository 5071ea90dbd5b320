"""What column headers usually say."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import permutations, zip_longest


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SOURCES = _set(
    "source src from sender caller origin ego parent follower citing pre presynaptic "
    "quelle von origen origem origine fuente bron van de источник откуда 起点 始点"
)
_TARGETS = _set(
    "target tgt trg dst dest destination to receiver recipient callee alter child followee followed cited "
    "post postsynaptic ziel nach destino destinazione cible doel naar vers para à цель куда 终点 終点"
)
_PAIRED_ENDS = (("pre", "post"), ("source", "target"), ("src", "dst"), ("from", "to"), ("sender", "receiver"))
_OPPOSITES = (("start", "end"), ("orig", "dest"), ("calling", "called"), ("payer", "payee"))
_VERTICES = _set("vertex vertices node nodes name names id ids label query queries key index identifier")
_WEIGHTS = _set("weight weights gewicht poids peso waga vikt вес 权重 重み")
_AMOUNTS = _set("w wt value count counts n strength freq frequency anzahl")
_ASIDES = _set("time timestamp date datetime year type interaction relation relationship directed")
_COUNTS = _set("count counts n num strength freq frequency")
_LAYERS = _set("layer layers relation relations relationship reltype predicate channel type kind interaction")
_TIMES = _set("time timestamp timeset ts t date datetime day week month year when start datum zeit fecha")
_NEUTRAL_ENDS = _set("source src target tgt trg dst")  # as exports head any edge list
_ENTITIES = _set(
    "g v x n var col column field net network end endpoint gene protein interactor symbol person people user "
    "actor author character member player student account agent entity item word term country city site "
    "species neuron cell region participant individual subject contact friend partner company firm"
)
_ROW_NUMBERS = _set("id index idx row rowid no nr edge edgeid unnamed0 x")
MISSING = _set("na n/a nan null none nil inf infinity - ? #n/a")
_PLACEHOLDERS = _set("NA N/A n/a NaN nan NULL null None - ? #N/A #REF! #NAME? #VALUE! #DIV/0! #NUM!")
TOTALS = _set("total totals sum subtotal grandtotal summe gesamt")


def split_words(header: str) -> list[str]:
    """`FromNodeId` and `from_node_id` both give from, node, id."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header[:100]))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def is_placeholder(text: str) -> bool:
    """Whether the text is how a program writes a missing value or an error."""
    return text in _PLACEHOLDERS


def squeeze(header: str) -> str:
    return "".join(split_words(header))


def _core(header: str) -> str:
    """The header without words like "node" and "id", which say nothing of the column's part."""
    return re.sub(r"node|vertex|name|label|user|id$", "", squeeze(header))


def named_ends(headers: Sequence[str]) -> tuple[int, int] | None:
    """The columns headed as an edge's two ends, as in source and target."""
    cores = [_core(header) for header in headers[:200]]
    sources = [j for j, core in enumerate(cores) if core in _SOURCES]
    targets = [j for j, core in enumerate(cores) if core in _TARGETS]
    if sources and targets:
        # "Source ID" goes with "Target ID", not with "Target Name".
        rest = {j: squeeze(headers[j]).replace(cores[j], "") for j in sources + targets}
        return min(
            ((a, b) for a in sources for b in targets), key=lambda ends: rest[ends[0]] != rest[ends[1]]
        )
    parts = [split_words(header) for header in headers[:200]]
    for j, words in enumerate(parts):  # as in pre_root_id and post_root_id
        for k, others in enumerate(
            parts if not _SOURCES.isdisjoint(words) and not is_aside(headers[j]) else ()
        ):
            apart = [(a, b) for a, b in zip(words, others, strict=False) if a != b]
            if len(words) == len(others) and len(apart) == 1 and apart[0] in _PAIRED_ENDS and "id" in words:
                return j, k
    for first, second in (("start", "end"), ("head", "tail")):
        if first in cores[:2] and second in cores[:3]:
            return cores.index(first), cores.index(second)
    return None


def paired_titles(headers: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Columns headed the same, or the same but for words like "src" and "dst". The source comes first."""
    parts = [split_words(re.sub(r"\.1$", "", header)) for header in headers[:200]]  # pandas marks repeats.
    for j, k in permutations(range(len(parts)), 2):
        apart = [(a, b) for a, b in zip_longest(parts[j], parts[k]) if a != b]
        if (j < k and not apart) or (len(apart) == 1 and _are_opposite_ends(*apart[0])):
            yield j, k


def _are_opposite_ends(first: str, second: str) -> bool:
    return (first in _SOURCES and second in _TARGETS) or (first, second) in _OPPOSITES


def name_a_direction(headers: tuple[str, str]) -> bool:
    """Whether the ends are headed like caller and callee, and not merely source and target."""
    return named_ends(headers) == (0, 1) and _NEUTRAL_ENDS.isdisjoint(map(_core, headers))


def name_two_kinds(headers: tuple[str, str]) -> bool:
    """Whether the ends are headed as different things, like person and board."""
    if not all(headers) or any(paired_titles(headers)):
        return False
    return not any(test(headers) for test in (named_ends, twin_ends, are_letter_ends, are_automatic))


def names_an_entity(header: str) -> bool:
    """Whether the header has a word that columns of vertices are often headed with."""
    return any(word in _VERTICES or word in _ENTITIES for word in split_words(header))


def twin_ends(headers: Sequence[str]) -> tuple[int, int] | None:
    """The columns headed alike but for 1 and 2, or A and B. Vertices can be named so too."""
    parts = [split_words(header) for header in headers[:200]]
    for j, words in enumerate(parts):
        for one, two in (("1", "2"), ("a", "b"), ("i", "j"), ("u", "v")):
            twin = [two if word == one else word for word in words]
            if one in words and len(words) > 1 and twin in parts and not is_aside(headers[j]):
                return j, parts.index(twin)
    return None


def are_letter_ends(headers: Sequence[str]) -> bool:
    return [header.casefold() for header in headers[:2]] in (["u", "v"], ["i", "j"], ["x", "y"], ["s", "t"])


def are_automatic(headers: Sequence[str]) -> bool:
    """Whether a program numbered these columns: 0, 1, 2 or V1, V2, V3."""
    named = [squeeze(header) for header in headers if header]
    return len(named) > 1 and any(
        named == [f"{stem}{first + j}" for j in range(len(named))]
        for stem in ("", "v", "x", "col", "column", "field", "var")
        for first in (0, 1)
    )


def name_shape(name: str) -> str:
    """A name's pattern: "b12" and "b7" share one, and so do "Ann" and "Bob Ray"."""
    if re.search(r"\d", name):
        return re.sub(r"\d+", "9", name)
    if len(name) == 1:
        return "letter"
    return "upper" if name.isupper() else "lower" if name.islower() else "mixed"


def count_from_zero(headers: Sequence[str]) -> bool:
    """Whether these are the 0, 1, 2 that pandas writes above unnamed columns, and that could be data."""
    return bool(headers) and all(header == str(j) for j, header in enumerate(headers))


def is_weight(header: str) -> bool:
    return not _WEIGHTS.isdisjoint(split_words(header))


def is_amount(header: str) -> bool:
    return squeeze(header) in _AMOUNTS


def is_count(header: str) -> bool:
    """Whether the column counts something, as `syn_count` and `num_calls` do."""
    words = split_words(header)
    return len(words) > 1 and not _COUNTS.isdisjoint((words[0], words[-1]))


def is_layer(header: str) -> bool:
    return not _LAYERS.isdisjoint(split_words(header)[-1:])


def is_time(header: str) -> bool:
    words = split_words(header)
    return not _TIMES.isdisjoint(words[:1] + words[-1:]) or words[-1:] == ["at"]


def is_aside(header: str) -> bool:
    """Whether the column describes an edge and so cannot be one of its ends."""
    return is_weight(header) or is_amount(header) or not _ASIDES.isdisjoint(split_words(header))


def is_row_number(header: str) -> bool:
    return not squeeze(header) or squeeze(header) in _ROW_NUMBERS


def is_vertex(header: str) -> bool:
    words = split_words(header)
    return squeeze(header) in ("g1", "g2") or (
        bool(words) and not _VERTICES.isdisjoint(words) and not any(word.isdigit() for word in words)
    )
