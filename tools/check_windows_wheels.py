"""Checks that the pinned versions have Windows wheels for each supported Python."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ("3.11", "3.12", "3.13")


def _index_of_pip() -> list[str]:
    """uv does not read pip's settings."""
    asked = [sys.executable, "-m", "pip", "config", "get", "global.index-url"]
    own = subprocess.run(asked, capture_output=True, text=True, check=False).stdout.strip()
    index = os.environ.get("PIP_INDEX_URL") or own
    return ["--index-url", index] if index else []


def main() -> int:
    resolve = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--native-tls"]
    resolve += ["--only-binary", ":all:", "--python-platform", "x86_64-pc-windows-msvc"]
    resolve += ["--extra", "hydraulic", "-c", "constraints.txt", *_index_of_pip(), "pyproject.toml"]
    for python in PYTHONS:
        command = [*resolve, "--python-version", python]
        if subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=False).returncode:
            print(f"The pins cannot be installed from wheels on Windows with Python {python}.")
            return 1
    print(f"Every pin has a Windows wheel for Python {', '.join(PYTHONS)}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
