"""Writes the governing slope of each section as a D-Stability file."""

from collections.abc import Callable, Collection
from pathlib import Path

from reach_assess.formats.programs.stix_writing import write_stix
from reach_assess.mechanisms.slope_stability.layered.records import from_json
from reach_assess.output.exports.study_folder import study_folder
from reach_assess.output.files import refusal, write_errors
from reach_assess.output.result_file import ResultFile
from reach_assess.problems import suggest

UNTESTED = "D-Stability itself was not run on these files."


def export_stix(
    result: ResultFile,
    folder: Path,
    sections: Collection[str],
    advance: Callable[[int, int], None],
    *,
    overwrite: bool,
) -> list[Path]:
    """Every section that has a slip plane, unless some are named."""
    rows = {r["section_id"]: r for r in result.records("slope_stability") if r.get("slip_section")}
    if not rows:
        mend = "Run a project that has [mechanisms.slope_stability], with this release."
        raise refusal(result.path, "It holds no cross-section of a slip.", mend)
    for name in sections:
        if name not in rows:
            raise refusal(result.path, f"Section '{name}' has no slip plane.", suggest(name, rows))
    chosen = list(dict.fromkeys(sections or rows))
    with study_folder(
        folder, ["stix"], overwrite=overwrite, inputs=[result.path], dutch=False
    ) as out:
        for number, row in enumerate(rows[name] for name in chosen):
            advance(number, len(chosen))
            remarks = (
                f"Written by reach-assess for profile {row['profile_id']}, with mean strengths at "
                f"the norm's water level. Its safety factor there is {row['safety_factor']:.3f}. "
                f"{UNTESTED}"
            )
            with write_errors(folder):
                draft = out.file(row["section_id"], ".stix")
                write_stix(*from_json(row["slip_section"]), row["section_id"], remarks, draft)
    return out.files
