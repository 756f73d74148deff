"""From the points of a profile to the geometry parameters that the mechanisms read."""

from reach_assess.terrain.detection.body import Body
from reach_assess.terrain.detection.channel import Channel
from reach_assess.terrain.detection.sides import Side

LOWEST_DIKE_M = 0.1
_STEEPEST_SLOPE = 0.05


def body_geometry(body: Body) -> dict[str, float]:
    """Heights, slopes and widths, which add up to the distance from toe to toe."""
    geometry = {"crest_level": body.crest_level}
    if body.outer and body.inner:
        geometry["crest_width"] = body.inner.crest.offset - body.outer.crest.offset
    for side, names in (
        (body.outer, ("outer_height", "outer_slope", "outer_berm_width")),
        (body.inner, ("dike_height", "inner_slope", "inner_berm_width")),
    ):
        if side and body.crest_level - side.toe.level >= LOWEST_DIKE_M:
            geometry.update(zip(names, _side_geometry(side, body.crest_level), strict=True))
    return geometry


def channel_geometry(channel: Channel, outer_toe: float) -> dict[str, float]:
    geometry = {}
    if channel.edge:
        geometry["foreland_width"] = max(outer_toe - channel.edge.offset, 0.0)
        if channel.bed:
            geometry["channel_depth"] = channel.edge.level - channel.bed.level
        if channel.slope is not None:
            geometry["channel_slope"] = max(channel.slope, _STEEPEST_SLOPE)
    return geometry


def _side_geometry(side: Side, crest_level: float) -> tuple[float, float, float]:
    """The face reaches up to the crest level, so a cambered crest makes it a little steeper."""
    height = crest_level - side.toe.level
    slope = max(min(side.face_slope, side.width / height), _STEEPEST_SLOPE)
    return height, slope, max(side.width - height * slope, 0.0)
