"""Verdicts, and how several make one."""

from collections.abc import Iterable
from enum import StrEnum


class Verdict(StrEnum):
    """In the order in which one outweighs another: missing data never passes."""

    FAIL = "fail"
    NO_DATA = "no_data"
    PASS = "pass"
    NOT_APPLICABLE = "not_applicable"


def judge(probability: float, target: float) -> Verdict:
    return Verdict.PASS if probability <= target else Verdict.FAIL


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    present = set(verdicts)
    return next((verdict for verdict in Verdict if verdict in present), Verdict.NO_DATA)


class DoubtEffect(StrEnum):
    UNDECIDED = "undecided"
    ASSUMPTION = "fails_on_assumption"
    CONFIRMED = "confirmed"


class Status(StrEnum):
    """A verdict, told apart by whether a doubt decides it."""

    FAIL = "fail"
    FAILS_ON_ASSUMPTION = "fails_on_assumption"
    UNDECIDED = "undecided"
    NOT_ASSESSED = "not_assessed"
    PASS = "pass"
    NOT_APPLICABLE = "not_applicable"

    @classmethod
    def of(cls, verdict: str, has_doubt: bool) -> "Status":
        if verdict == Verdict.FAIL:
            return cls.FAILS_ON_ASSUMPTION if has_doubt else cls.FAIL
        if verdict == Verdict.NO_DATA:
            return cls.UNDECIDED if has_doubt else cls.NOT_ASSESSED
        return cls(verdict)
