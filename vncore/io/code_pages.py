"""Ranks the code pages that could have produced some bytes, by how likely each one's text is.

General detectors want paragraphs of prose, and misjudge the few short names that a graph file has. Names
are enough for a simple model of each script: its frequent letters, and where capitals stand.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial

_SAMPLE_BYTES = 4000
_SEARCHED_BYTES = 1 << 22
_ASCII_LETTER, _ASCII_SIGN = 1 / 30, 1 / 1000
_ACCENTED_SHARE = 0.1  # of the letters in a Latin script
_RARE_LETTER, _COMMON_SIGN, _RARE_SIGN = 1e-3, 3e-3, 1e-6
_FOREIGN_LETTER = 0.02  # Western files list names from many languages.
_LONE_LETTER = 0.02  # a word of one letter, in another alphabet
_MIXED_SCRIPTS = 1e-3  # another script directly beside a Latin letter
_COMMON_SIGNS = "’‘“”–—…«»·£€°§´№\xa0\xad"

# Letters from the most frequent down, for each language or family.
_WESTERN = ("éèçàëêôîâïûùœòì", "üöäßé", "áéíóñãúçêõâôà", "åäöøæéáíóðúþý", "éüöáäíóèñçøåëãúàôšâêïßæžî")
_CENTRAL = ("łóężąśńćź", "áíéřýěžčšůúňťďľôä", "áéóöőíüúű", "ćčšžđ", "ăşţâî")
_CYRILLIC = ("аоеинрвлсткмдпяйугбьчызшжхюфцщэіёъїєјґўћњљ",)

# Two-byte characters that make up a good part of all names.
_SIMPLIFIED = (
    "王李张刘陈杨黄赵周吴徐孙马朱胡郭何林高罗郑梁谢宋唐许韩冯邓曹明华"
    "文国伟小大中一三四五六海建平丽芳娜敏静强军人公司市北京上南东"
)
_TRADITIONAL = (
    "王李張劉陳楊黃趙周吳徐孫馬朱胡郭何林高羅鄭梁謝宋蔡許曾洪邱廖明華"
    "文國偉小大中一三四五六志俊美淑雅怡婷家宏人公司市北台臺南東"
)
_JAPANESE = "田藤山野川木井村本中小佐原大高松子一郎太美橋鈴伊渡辺加吉林崎島岡石上下東京花和健会社"
_KOREAN = "김이박최정강조윤장임한오서신권황안송유홍민지수영현준진희은성미철우호연재경동주하"
# For each encoding: those characters, then ranges of codes, each with its share of the text and its size.
_TWO_BYTES = {
    "gb18030": (
        _SIMPLIFIED,
        ((0xB0A1, 0xD7F9, 0.6, 3755), (0xD8A1, 0xF7FE, 0.03, 3008), (0xA1A1, 0xA3FE, 0.02, 280)),
    ),
    "big5": (
        _TRADITIONAL,
        ((0xA440, 0xC67E, 0.62, 5401), (0xC940, 0xF9D5, 0.01, 7652), (0xA140, 0xA3BF, 0.02, 400)),
    ),
    "cp932": (
        _JAPANESE,
        ((0x829F, 0x8396, 0.3, 170), (0x889F, 0x9872, 0.35, 2965), (0x8140, 0x815B, 0.03, 28)),
    ),
    "euc_jp": (
        _JAPANESE,
        ((0xA4A1, 0xA5F6, 0.3, 170), (0xB0A1, 0xCFD3, 0.35, 2965), (0xA1A1, 0xA1BC, 0.03, 28)),
    ),
    "cp949": (_KOREAN, ((0xB0A1, 0xC8FE, 0.6, 2350), (0xCAA1, 0xFDFE, 0.005, 4888))),
}
_FREQUENT_SHARE, _RARE_CHARACTER = 0.35, 1e-7
_HIGH_TRAIL_BYTES = ("gb18030", "euc_jp", "cp949")  # Their common characters end in a byte from 0xA1 on.


def _alphabet(letters: str, latin: bool, letter: str, _: str) -> float:
    rank = letters.find(letter.lower()[0])
    decay = 1 - 3 / (len(letters) + 3)
    if rank >= 0 or (letter.isalpha() and letter not in "ªºµƒˆˇ"):
        share = max(
            (1 - decay) * decay**rank * (rank >= 0), _FOREIGN_LETTER if letters in _WESTERN else _RARE_LETTER
        )
        return share * (_ACCENTED_SHARE if latin or rank < 0 else 1)
    return _COMMON_SIGN if letter in _COMMON_SIGNS else _RARE_SIGN


def _ideographs(letter: str, encoding: str) -> float:
    frequent, ranges = _TWO_BYTES[encoding]
    if letter in frequent:
        return _FREQUENT_SHARE / len(frequent)
    code = int.from_bytes(letter.encode(encoding, "replace"))
    if encoding in _HIGH_TRAIL_BYTES and code & 0xFF < 0xA1:
        return _RARE_CHARACTER
    return next((share / size for low, high, share, size in ranges if low <= code <= high), _RARE_CHARACTER)


# Each encoding with how often it is met, whether its script is Latin, and its languages.
_PAGES: dict[str, tuple[float, bool, tuple[str, ...]]] = {
    "cp1252": (1, True, _WESTERN),
    "mac_roman": (0.02, True, _WESTERN),
    "cp850": (0.01, True, _WESTERN),
    "cp1250": (0.05, True, _CENTRAL),
    "iso8859_2": (0.01, True, _CENTRAL),
    "cp1254": (0.03, True, ("ıüşçğöiâî",)),
    "cp1257": (0.005, True, ("ėšūžąųčįę", "āīēšņūļžķčģ")),
    "cp1251": (0.3, False, _CYRILLIC),
    "koi8_r": (0.01, False, _CYRILLIC),
    "cp866": (0.01, False, _CYRILLIC),
    "cp1253": (0.03, False, ("αοιτνερηκςπλμυσίάόέγωδήύχώθφβξζψϊ",)),
    "cp1255": (0.005, False, ("יוהלרמאבנשתדעכחםקפסןגטצזךףץ",)),
    "cp1256": (0.005, False, ("اليمرنوبدعسهةحتفقكأجصزطخشىإضغثذءئظآؤپچگکژ",)),
    "cp874": (0.002, False, ("านรกอเมงัวิยส่ี้ลทดตชพบปคุะหจแ์ขศณไโูธใื็ำภษญึถผซฐฉฟ",)),
    **dict.fromkeys(("gb18030", "big5", "cp932", "cp949"), (0.2, False, ())),
    "euc_jp": (0.001, False, ()),
}


def likely_encodings(data: bytes) -> list[tuple[str, str]]:
    """The encodings that can decode the bytes and differ in the result, best first, each with an example."""
    sample = _sample(data)
    scored = []
    for encoding, (prior, latin, languages) in _PAGES.items():
        with suppress(UnicodeError):
            text = sample.decode(encoding)
            models: list[Callable[[str, str], float]] = [
                partial(_alphabet, each, latin) for each in languages
            ]
            counts = Counter(text)
            letters = max(
                sum(
                    n * math.log(model(letter, encoding))
                    for letter, n in counts.items()
                    if not letter.isascii()
                )
                for model in models or [_ideographs]
            )
            if languages and not latin:
                letters += math.log(_LONE_LETTER) * sum(len(word) == 1 for word in text.split())
            scored.append((math.log(prior) + letters + _context(text, latin), encoding, text))
    best: dict[str, str] = {}
    for _, encoding, text in sorted(scored, reverse=True):
        best.setdefault(text, encoding)
    return [(encoding, text.split("\n")[0][:30]) for text, encoding in best.items()]


def _sample(data: bytes) -> bytes:
    """Different words that are not ASCII, one on each line. No two-byte character holds a byte below 0x30."""
    start = re.search(rb"[\x80-\xff]", data)
    offset = max(0, start.start() - 100) if start else 0
    words = re.split(rb"[\x00-/:-?]+", data[offset : offset + _SEARCHED_BYTES])
    whole = words[:-1] if len(data) > offset + _SEARCHED_BYTES else words
    sample = b"\n".join(word for word in dict.fromkeys(whole) if not word.isascii())
    return (
        sample[: sample.rfind(b"\n", 0, _SAMPLE_BYTES) + 1 or _SAMPLE_BYTES]
        if len(sample) > _SAMPLE_BYTES
        else sample
    )


def _context(text: str, latin: bool) -> float:
    """The log chance of the ASCII characters, of where capitals stand, and of scripts meeting."""
    total = 0.0
    for earlier, previous, letter in zip("\n\n" + text, "\n" + text, text, strict=False):
        if letter.isascii():
            total += math.log(_ASCII_LETTER if letter.isalnum() or letter in "\n_|" else _ASCII_SIGN)
        if letter.isupper() or letter.islower():
            capital = (
                0.002
                if previous.islower()
                else (0.9 if earlier.isupper() else 0.1)
                if previous.isupper()
                else 0.7
            )
            total += math.log(capital if letter.isupper() else 1 - capital)
        if not latin and previous.isalpha() and letter.isalpha() and previous.isascii() != letter.isascii():
            total += math.log(_MIXED_SCRIPTS)
    return total
