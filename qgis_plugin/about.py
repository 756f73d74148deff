"""What the plugin knows of itself."""

from configparser import ConfigParser
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ICON = str(FOLDER / "icon.svg")
PROVIDER_ID = "reachassess"

_metadata = ConfigParser(interpolation=None)
_metadata.read(FOLDER / "metadata.txt", encoding="utf-8")
NAME = _metadata["general"]["name"]
VERSION = _metadata["general"]["version"]


class PluginError(Exception):
    """Something that the user can fix. The text says how."""
