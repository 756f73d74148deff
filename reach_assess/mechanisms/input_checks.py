"""What a mechanism may say about its input, before and after it is assessed."""

from collections.abc import Callable, Collection

from reach_assess.mechanisms.draw import Draw, Site


class ChecksInput:
    def missing_input(self, site: Site, given: Collection[str]) -> str:
        """What it needs of a profile beyond its parameters, and does not get."""
        return ""

    def contradiction(self, mean: Callable[[str], float], names: Collection[str]) -> str:
        """Why the means of its parameters, `names`, cannot be what was meant."""
        return ""

    def remarks(self, means: Draw, norm_level: float) -> tuple[str, ...]:
        """Notes on a governing profile, for where the result may be too favourable."""
        return ()
