"""Which side of a dike the terrain takes for the water's."""

from pathlib import Path

from reach_assess.problems import Problems
from reach_assess.project.dike.layout import Layout, load_layout
from reach_assess.project.dike.surveyor import load_surveyor
from reach_assess.project.settings.document import read_settings
from reach_assess.project.settings.thousands import read_project_file
from reach_assess.terrain.detection.water_side import SideCheck


def propose_side(project: Path) -> tuple[str | None, Layout]:
    """None if the terrain cannot tell. The layout has its water on the left. Raises InputError."""
    problems = Problems()
    document = read_project_file(project, problems)
    dike = {k: v for k, v in document.get("dike", {}).items() if not k.startswith("water_")}
    kept = {key: value for key, value in document.items() if key in ("format", "terrain")}
    believable = []
    for side in ("right", "left"):
        settings = read_settings({**kept, "dike": {**dike, "water_side": side}}, project, problems)
        problems.raise_errors()
        assert settings.dike is not None
        layout = load_layout(settings.dike, settings.terrain, project, problems)
        problems.raise_errors()
        assert layout is not None
        surveyor = load_surveyor(settings.profiles, layout, project, problems, settings.terrain)
        if surveyor and all(
            surveyor.side_check(reach) is SideCheck.NO_DOUBT for reach in layout.reaches
        ):
            believable.append(side)
    assert layout is not None
    return believable[0] if len(believable) == 1 else None, layout
