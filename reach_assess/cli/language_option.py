"""Gives every command the option `--language`, and its help in that language."""

import re
import sys
from collections.abc import Sequence
from enum import StrEnum
from itertools import pairwise
from typing import Annotated, Any

import typer
from typer.core import TyperGroup
from typer.main import get_command

from reach_assess.translation.spoken import is_dutch, speaking, translated

_OPTION = "--language"
_LIBRARY_WORDS = re.compile(
    r"^(Usage|Arguments|Options|Commands)(?=:)|(?<=[\[ ])default(?=:\s)|required(?=\])"
    r"|Show\s+this\s+message\s+and\s+exit",
    re.MULTILINE,
)


class LanguageCode(StrEnum):
    EN = "en"
    NL = "nl"


def language_in(arguments: Sequence[str]) -> str:
    """Read ahead of the parser, whose own help and refusals are to be in that language too."""
    words = [part for each in arguments for part in each.split("=", each.startswith(f"{_OPTION}="))]
    return ["en", *(value for name, value in pairwise(words) if name == _OPTION)][-1]


class BilingualGroup(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        for command in (self, *self.commands.values()):
            if not any(_OPTION in parameter.opts for parameter in command.params):
                command.params.append(_option())

    def main(self, args: Sequence[str] | None = None, *others: Any, **settings: Any) -> Any:
        with speaking(language_in(sys.argv[1:] if args is None else args)):
            if is_dutch():
                _translate_help(self)
            return super().main(args, *others, **settings)

    def invoke(self, context: Any) -> Any:
        try:
            return super().invoke(context)
        except Exception as error:
            # Typer has moved the class of its usage errors between releases.
            if is_dutch() and hasattr(error, "format_message"):
                typer.echo(translated(error.format_message()), err=True)
                raise typer.Exit(2) from error
            raise


def _option() -> Any:
    app = typer.Typer(add_completion=False)
    meaning = (
        "Of all text. nl also gives CSV files semicolons and decimal commas, for a Dutch Excel."
    )

    @app.command()
    def holder(
        language: Annotated[LanguageCode, typer.Option(help=meaning)] = LanguageCode.EN,
    ) -> None:
        pass

    option = get_command(app).params[0]
    option.expose_value = False
    return option


def _translate_help(command: Any) -> None:
    for each in (command, *command.params):
        each.help = each.help and translated(" ".join(each.help.split()))
    english = command.get_help
    command.get_help = lambda context: _LIBRARY_WORDS.sub(
        lambda found: translated(" ".join(found[0].split())), english(context)
    )
    for own in getattr(command, "commands", {}).values():
        _translate_help(own)
