"""Runs reach-assess from a checkout, with nothing installed but Python.

python run.py demo          assess the sample dike
python run.py test          run the tests; further arguments go to pytest
python run.py plugin        build the QGIS plugin's zip in dist/
python run.py ANYTHING      the same as `reach-assess ANYTHING`
"""

import hashlib
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = ROOT / "constraints.txt"
_HAS_KERNELS = re.compile(rb"^@(kernel|compile[dr]|inlined|allocating)", re.MULTILINE)


def install(extra: str) -> None:
    """Does nothing if the same dependencies were installed before."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing reach-assess in .venv. This takes a few minutes, once.", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    target = f".[{extra}]" if extra else "."
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "-c", PINS.name, "-e", target]
    if subprocess.call(command, cwd=ROOT):
        sys.exit("The installation failed; pip's message is above. Delete .venv to start afresh.")
    stamp.write_text(wanted)


def drop_stale_kernels() -> None:
    """numba keeps a compiled loop when only a loop that it calls has changed, as after a pull."""
    package = ROOT / "reach_assess"
    sources = (file.read_bytes() for file in sorted(package.rglob("*.py")))
    digest = hashlib.sha256(b"".join(text for text in sources if _HAS_KERNELS.search(text)))
    stamp = package / "__pycache__" / "kernels"
    if not stamp.exists() or stamp.read_text() != digest.hexdigest():
        for compiled in package.rglob("*.nb[ic]"):
            compiled.unlink()
        stamp.parent.mkdir(exist_ok=True)
        stamp.write_text(digest.hexdigest())


def main(arguments: list[str]) -> int:
    if not arguments:
        print(__doc__)
        return 0
    if not (3, 11) <= sys.version_info[:2] <= (3, 13):
        sys.exit(f"reach-assess needs Python 3.11, 3.12 or 3.13; this is {sys.version.split()[0]}.")
    drop_stale_kernels()
    if arguments[0] == "test":
        install("test")
        pytest = [str(PYTHON), "-m", "pytest", "-n", "auto", "--dist", "loadgroup"]
        pytest.append("--no-loadscope-reorder")
        return subprocess.call([*pytest, *arguments[1:]], cwd=ROOT)
    if arguments[0] == "plugin":
        install("dev")
        return subprocess.call([str(PYTHON), str(ROOT / "tools/build_plugin.py"), *arguments[1:]])
    install("")
    return subprocess.call([str(PYTHON), "-m", "reach_assess", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
