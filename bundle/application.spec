# What PyInstaller freezes: vngui and vncore, as two programs that share one folder of libraries.
# build.py runs this in the folder that holds the icons.

import re
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

NAME, IDENTIFIER = "vertex-nominator", "org.vertex-nominator"
ICON = Path("icons", NAME).resolve()
# Imported by name, or holding data files: the analysis can follow neither.
WHOLE_PACKAGES = ("vncore", "vngui", "anyascii")
# Large files that are never used, and some that would bring large libraries with them.
UNUSED = re.compile(
    r"plugins/.*(qgtk3|egldevice|qeglfs|qlinuxfb|qvnc|generic|qpdf|tls|networkinfo)"
    r"|PySide6/.*\.qm$|pyarrow/(tests|include|src)/|arrow.*flight"
)


def used(entries):
    return [entry for entry in entries if not UNUSED.search(Path(entry[0]).as_posix())]


analysis = Analysis(
    [str(Path(SPECPATH, "launch.py"))],
    hiddenimports=[module for package in WHOLE_PACKAGES for module in collect_submodules(package)],
    datas=[
        *(file for package in WHOLE_PACKAGES for file in collect_data_files(package)),
        *copy_metadata(NAME, recursive=True),  # Versions for reports, and every library's licence.
    ],
    hooksconfig={"matplotlib": {"backends": ["Agg", "svg", "pdf"]}},
    excludes=["tkinter", "setuptools", "pytest", "distributed", "readline"],
)
analysis.binaries, analysis.datas = used(analysis.binaries), used(analysis.datas)
if sys.platform == "linux":
    # The system's libraries were gathered for all the plug-ins, and GTK for one of them alone.
    ours = [each for each in analysis.binaries if "/" in each[0] or each[0].startswith("libpython")]
    files = [source for _, source, kind in ours if kind != "SYMLINK"]
    needed = {Path(name).name for file in files for name, _ in get_imports(file)}
    analysis.binaries = [each for each in analysis.binaries if each in ours or each[0] in needed]
archive = PYZ(analysis.pure)
programs = [
    EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=name == "vncore",
        icon=f"{ICON}.ico" if sys.platform == "win32" else None,
    )
    for name in ("vngui", "vncore")
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name=NAME)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Vertex Nominator.app",
        icon=f"{ICON}.icns",
        bundle_identifier=IDENTIFIER,
        version=version(NAME),
        info_plist={
            # PyInstaller would take these three from the command line's program.
            "CFBundleExecutable": "vngui",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Vertex Nominator session",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [f"{IDENTIFIER}.session"],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": f"{IDENTIFIER}.session",
                    "UTTypeDescription": "Vertex Nominator session",
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["vnsession"]},
                }
            ],
        },
    )
