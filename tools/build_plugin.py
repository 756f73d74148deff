"""Builds the QGIS plugin's zip, with the engine's wheel and catalogue inside.

Run it with a Python that has the engine: `python tools/build_plugin.py [FOLDER]`.
"""

import json
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Mapping
from configparser import ConfigParser
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from reach_assess.cli.describe import describe_engine
from reach_assess.translation import phrasebook
from reach_assess.version import __version__

ROOT = Path(__file__).resolve().parents[1]
_ADDRESSES = ("tracker", "repository", "homepage")
SOURCE = ROOT / "qgis_plugin"
PACKAGE = "reach_assess_qgis"
"""The plugin's name inside QGIS. It differs from the engine's, so that neither hides the other."""


def build_zip(folder: Path, addresses: Mapping[str, str]) -> Path:
    metadata = ConfigParser(interpolation=None)
    metadata.read(SOURCE / "metadata.txt", encoding="utf-8")
    if metadata["general"]["version"] != __version__:
        sys.exit(f"Set version={__version__} in {SOURCE / 'metadata.txt'}, as the engine has it.")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{PACKAGE}-{__version__}.zip"
    with TemporaryDirectory() as scratch:
        wheel = _build_wheel(Path(scratch))
        with ZipFile(target, "w", ZIP_DEFLATED) as archive:
            for file in sorted(SOURCE.rglob("*")):
                if file == SOURCE / "metadata.txt":
                    lines = [file.read_text(encoding="utf-8").rstrip()]
                    lines += [f"{key}={address}" for key, address in addresses.items()]
                    archive.writestr(f"{PACKAGE}/{file.name}", "\n".join([*lines, ""]))
                elif file.is_file() and "__pycache__" not in file.parts:
                    archive.write(file, f"{PACKAGE}/{file.relative_to(SOURCE).as_posix()}")
            for file in (Path(phrasebook.__file__), phrasebook.CATALOGUE):
                archive.write(file, f"{PACKAGE}/translation/{file.name}")
            archive.write(ROOT / "LICENSE", f"{PACKAGE}/LICENSE")
            archive.write(wheel, f"{PACKAGE}/wheel/{wheel.name}")
            archive.write(ROOT / "constraints.txt", f"{PACKAGE}/wheel/constraints.txt")
            archive.writestr(f"{PACKAGE}/catalogue.json", json.dumps(describe_engine(), indent=1))
    return target


def _build_wheel(folder: Path) -> Path:
    command = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir"]
    subprocess.run([*command, str(folder), str(ROOT)], check=True)
    return next(folder.glob("*.whl"))


def main() -> None:
    parser = ArgumentParser(description="Builds the QGIS plugin's zip.")
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "dist")
    for key in _ADDRESSES:
        parser.add_argument(f"--{key}", metavar="URL", help="QGIS's plugin repository needs it.")
    options = vars(parser.parse_args())
    print(build_zip(options["folder"], {key: options[key] for key in _ADDRESSES if options[key]}))


if __name__ == "__main__":
    main()
