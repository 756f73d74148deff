import json
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from reach_assess.layers.table import Table
from reach_assess.output import colours

SYSTEM_PYTHON = Path("/usr/bin/python3")
ASK_QGIS = """
import json, os, sys
try:
    from qgis.core import QgsApplication, QgsRenderContext, QgsVectorLayer
except ImportError:
    sys.exit(77)
application = QgsApplication([], False)
application.initQgis()
answer = {}
for name in sys.argv[2:]:
    layer = QgsVectorLayer(f"{sys.argv[1]}|layername={name}", name, "ogr")
    renderer, context, drawn = layer.renderer(), QgsRenderContext(), []
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        drawn.append([s.color().name() for s in renderer.symbolsForFeature(feature, context)])
    renderer.stopRender(context)
    answer[name] = {"colours": drawn, "aliases": layer.attributeAliases()}
print(json.dumps(answer), flush=True)
os._exit(0)
"""


@pytest.mark.skipif(not SYSTEM_PYTHON.exists(), reason="needs QGIS")
def test_qgis_applies_the_styles_and_draws_rows_without_a_value(
    make_result, result_tables, tmp_path
):
    sections = result_tables()[0]
    variants = {"by_pf": "pf", "by_use": "budget_use", "by_null": "category"}
    extra = [
        Table(replace(sections.layer, name=name, coloured_by=column), sections.frame)
        for name, column in variants.items()
    ]
    command = [SYSTEM_PYTHON, "-c", ASK_QGIS, make_result(extra=extra).path, "sections", *variants]
    environment = {"PATH": os.defpath, "HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
    child = subprocess.run(command, env=environment, capture_output=True, check=False)
    if child.returncode == 77:
        pytest.skip("needs QGIS")
    answer = json.loads(child.stdout)

    assert answer["sections"]["colours"] == [[colours.SAFE], [colours.UNSAFE], [colours.UNKNOWN]]
    assert answer["sections"]["aliases"]["pf"] == "Failure probability"
    assert answer["by_null"]["colours"] == [[colours.UNKNOWN]] * 3
    for name in ("by_pf", "by_use"):
        (low,), (high,), (missing,) = answer[name]["colours"]
        assert missing == colours.UNKNOWN
        assert len({low, high, missing}) == 3
