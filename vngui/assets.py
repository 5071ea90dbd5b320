"""Where the icons, the style sheets and the glossary are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# An installed package holds the folder; in a checkout it stands beside the package.
_INSTALLED = _PACKAGE / "resources"
RESOURCES = _INSTALLED if (_INSTALLED / "theme").is_dir() else _PACKAGE.parent / "resources"
GLOSSARY = (_INSTALLED if RESOURCES == _INSTALLED else _PACKAGE.parent / "docs") / "glossary.md"
