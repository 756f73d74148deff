"""The last step: save the project, assess it, and open the result."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import Any

from ..engine.commands import run_command
from ..job import Feedback
from ..language import tr
from ..project_file import restored_on_failure
from ..results.loading import load_result
from ..results.open_layers import released
from .draft import Draft
from .step import Step
from .terrain_step import TerrainStep
from .value_steps import FIRST_LOOK, MechanismStep, SoilStep
from .work import Task


class RunStep(Step):
    def __init__(
        self,
        terrain: TerrainStep,
        soil: SoilStep,
        mechanisms: MechanismStep,
        draft: Callable[[], Draft],
    ) -> None:
        super().__init__(tr("Run"), tr("This is screening, not the statutory instrument."))
        self._terrain, self._soil, self._mechanisms, self._draft = terrain, soil, mechanisms, draft
        self.summary = self.add_text("")
        self.column.addStretch()

    def _guessed(self) -> list[str]:
        self._soil.refresh()
        self._mechanisms.refresh()
        return [field.parameter.label for field in (*self._soil.guessed, *self._mechanisms.guessed)]

    def refresh(self) -> None:
        names = ", ".join(self._mechanisms.boxes[name].text() for name in self._mechanisms.chosen)
        lines = [tr("Mechanisms: {names}.", names=names)]
        if guessed := self._guessed():
            lines.append(
                tr(
                    "First look. Where nothing else gives them, these are cautious guesses, on "
                    "which no section can pass: {names}.",
                    names=", ".join(guessed).lower(),
                )
            )
        lines.append(tr("The result is written to {file}.", file=self._draft().result))
        self.summary.setText("".join(f"<p>{escape(line)}</p>" for line in lines))

    def store(self, draft: Draft) -> None:
        stored = draft.get("preset") or []
        stored = [stored] if isinstance(stored, str) else stored
        # It comes first, so that any other preset wins over it.
        wanted = [FIRST_LOOK] * bool(self._guessed()) + [p for p in stored if p != FIRST_LOOK]
        if wanted != stored:
            draft.set("preset", wanted or None)

    def task(self, draft: Draft) -> Task:
        download = self._terrain.download(draft)

        def assess(feedback: Feedback) -> None:
            with draft.on_disk(feedback) as trial:
                # A foreland that counts needs a wider strip.
                download(trial, feedback)
                run_command(["check", trial], feedback)
                with released(draft.result), restored_on_failure(draft.file):
                    trial.replace(draft.file)
                    run_command(["run", draft.file, "-o", draft.result, "--overwrite"], feedback)

        return assess

    def take(self, draft: Draft, answer: Any) -> None:
        load_result(draft.result)
