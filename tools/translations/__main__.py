"""Updates the Dutch catalogue, and lists what it lacks: `python -m tools.translations`."""

import sys

from tools.translations.catalogue import extracted, faults, save, stored, updated

texts = extracted()
catalogue = updated(stored(), texts)
save(catalogue)
sys.exit("\n".join(faults(catalogue, texts)) or None)
