"""An analysis written out as the command, or the Python, that repeats it."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vncore.errors import InputError
from vncore.runtime.shells import USUAL_SHELL, Shell, command_line, vncore_program
from vncore.settings import Settings

if TYPE_CHECKING:
    from vncore.io import ImportOptions

TOP_FOR_ALL = 20
"""How many nominees each vertex gets when all of G1 is listed, unless told otherwise."""

PAIR_FLAGS = {"seeds": "--seed-pair", "confirmed": "--confirm", "rejected": "--reject"}
_UTF8_OUTPUT = """\
if hasattr(sys.stdout, "reconfigure"):  # Redirected output may have a code page that lacks some letters.
    sys.stdout.reconfigure(encoding="utf-8", newline="")
"""


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The graphs come from the files `g1` and `g2`, or else from a saved `session`.

    No `queries` means every vertex of G1.
    """

    g1: str | Path | None = None
    g2: str | Path | None = None
    session: str | Path | None = None
    options1: ImportOptions | None = None
    options2: ImportOptions | None = None
    settings: Settings = field(default_factory=Settings)
    queries: tuple[str, ...] = ()
    combine: bool = False
    top: int | None = None
    details: bool = False

    def __post_init__(self) -> None:
        if self.session is None and (self.g1 is None or self.g2 is None):
            raise InputError(
                "These graphs did not come from two files. Save the session first, then copy again."
            )


def as_command(recipe: Recipe, shell: Shell = USUAL_SHELL) -> str:
    """One line for `shell`. It prints the rank list."""
    return command_line([*vncore_program(), *_arguments(recipe)], shell)


def as_python(recipe: Recipe) -> str:
    """A script that prints the rank list."""
    if recipe.session is not None:
        reading = [
            f"saved = vncore.open_session({_located(recipe.session)!r})",
            "g1, g2 = saved.g1, saved.g2",
        ]
    else:
        reading = [
            _call(f"{side} = vncore.read_graph", [repr(_located(path))], _changes(options))
            for side, path, options in (
                ("g1", recipe.g1, recipe.options1),
                ("g2", recipe.g2, recipe.options2),
            )
        ]
    top = recipe.top or (None if recipe.queries else TOP_FOR_ALL)
    listing = {name: value for name, value in {"top": top, "combine": recipe.combine}.items() if value}
    lines = [
        "import sys\n\nimport vncore\n",
        _UTF8_OUTPUT,
        *reading,
        _call("result = vncore.nominate", ["g1", "g2"], _changes(recipe.settings)),
        _call(
            "nominations = result.nominations",
            [repr(list(recipe.queries))] if recipe.queries else [],
            listing,
        ),
        "vncore.write_details(sys.stdout, result, nominations)\n"
        if recipe.details
        else "vncore.write_nominations(sys.stdout, nominations)\n",
    ]
    return "\n".join(lines)


def flag(name: str) -> str:
    """The command-line option for a field."""
    return "--" + name.removesuffix("_").replace("_", "-")


def _arguments(recipe: Recipe) -> list[str]:
    if recipe.session is not None:
        words = ["nominate", _located(recipe.session), "--reset-settings"]
    else:
        words = ["nominate", _located(recipe.g1), _located(recipe.g2)]
        for side, options in (("g1", recipe.options1), ("g2", recipe.options2)):
            for name, value in _changes(options).items():
                words += _option(f"{side}_{name}", "tab" if value == "\t" else value)
    words += [word for query in recipe.queries for word in ("--query", query)] or ["--all"]
    words += ["--combine"] * recipe.combine + (_option("top", recipe.top) if recipe.top else [])
    words += ["--details"] * recipe.details
    for name, value in _changes(recipe.settings).items():
        if name in PAIR_FLAGS:
            words += [word for pair in value for word in (PAIR_FLAGS[name], *pair)]
        elif name in ("force_keep", "force_trim", "match_on", "require_same"):
            words += [word for each in value for word in (flag(name), each)]
        elif name in ("block_match", "keep_blocks"):
            words += _option(name, ",".join(str(block + 1) for block in value))
        else:
            words += _option(name.removeprefix("use_"), value)
    return words


def _option(name: str, value: object) -> list[str]:
    if isinstance(value, bool):
        return [flag(name if value else f"no_{name}")]
    return [f"{flag(name)}={value}"] if str(value).startswith("-") else [flag(name), str(value)]


def _changes(choices: Settings | ImportOptions | None) -> dict[str, Any]:
    """The fields that differ from their defaults, NumPy numbers among them made plain."""
    if choices is None:
        return {}
    values = {
        each.name: value for each in fields(choices) if (value := getattr(choices, each.name)) != each.default
    }
    return {name: value.item() if hasattr(value, "item") else value for name, value in values.items()}


def _located(path: str | Path | None) -> str:
    return str(Path(path or "").absolute())


def _call(start: str, arguments: list[str], keywords: dict[str, Any]) -> str:
    parts = [*arguments, *(f"{name}={value!r}" for name, value in keywords.items())]
    line = f"{start}({', '.join(parts)})"
    return line if len(line) <= 100 else f"{start}(\n" + "".join(f"    {part},\n" for part in parts) + ")"
