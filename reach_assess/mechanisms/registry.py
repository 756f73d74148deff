"""Every mechanism that a project can name, in the order of the result's layers."""

from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.micro_instability import MicroInstability
from reach_assess.mechanisms.overflow import Overflow
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.mechanisms.slope_stability.mechanism import SlopeStability
from reach_assess.mechanisms.waves.overtopping import Overtopping
from reach_assess.mechanisms.waves.revetment import Revetment

_ALL: tuple[type[Mechanism], ...] = (
    Piping,
    MicroInstability,
    Overflow,
    Overtopping,
    SlopeStability,
    Revetment,
)

MECHANISMS = {mechanism.name: mechanism for mechanism in _ALL}
