"""A Babel extractor for the texts that a user may see, with no marks needed in the source.

Every string of two or more words counts, and so does a word with a capital, unless its place shows
that it is for a program. An f-string becomes a template, a sentence at a time.
"""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, product
from typing import IO, Any

from reach_assess.translation.phrasebook import FIELD, SENTENCE_BREAK

_SAYING = {"tr", "say"}
_FOR_PROGRAMS = {
    *("compile", "match", "fullmatch", "search", "sub", "findall", "split", "partition"),
    *("startswith", "endswith", "removeprefix", "removesuffix", "strip", "rstrip", "replace"),
    *("execute", "executemany", "executescript", "filterwarnings", "strftime", "setStyleSheet"),
    *("Element", "SubElement", "TypeVar", "getattr", "find", "iterfind", "findtext"),
    *("AssertionError", "NotImplementedError", "RuntimeError", "TypeError", "KeyError"),
}
_BILINGUAL = {"Column", "Layer"}
"""Their labels are stored in a result in both languages."""
_CODE = re.compile(
    r"\b(SELECT|INSERT|CREATE|FROM|WHERE|WHEN|PRAGMA|ORDER BY|IS N|AND|IN \()"
    r"|</[a-z]|<(br|p|b|h\d|img|table|t[dhr])\b|\(\?|\\[dswb]"
)
_JOINT = re.compile(r" \w+ |[\w., \[\]]+ \| .*")
"""Such as " and ", or a union of types."""
_PROSE = re.compile(r"(?<![\w.\[/%-])[A-Za-z][a-z]+(?![\w\]=/(])")
_OTHER_SENTENCE = re.compile(r"^\0[^\0]*\0 (?=[A-Z][a-z]*:? )|(?<=[a-z\0]\.)\0[^\0]*\0$")
_MARKED = re.compile(r"\0([^\0]*)\0")

Found = tuple[int, None, str, list[str]]


def extract(file: IO[bytes], keywords: Any, tags: Any, options: dict[str, Any]) -> Iterator[Found]:
    """The option `help` names the docstrings that are shown: of `functions` or `attributes`."""
    module = ast.parse(file.read())
    reader = _Reader(options.get("help", ""), _dutch_places(module))
    reader.visit(module)
    for node, text, is_said in reader.texts:
        if node not in reader.inlined:
            for template, fields in _templates(text, is_said):
                yield node.lineno, None, template, fields


def _dutch_places(module: ast.Module) -> dict[str, set[int]]:
    """For each function, the arguments that are a label's Dutch."""
    places = {"Parameter": {3}}
    for function in (node for node in module.body if isinstance(node, ast.FunctionDef)):
        names = (argument.arg for argument in function.args.args)
        places[function.name] = {n for n, name in enumerate(names) if name.startswith("dutch")}
    return places


def _templates(text: str, is_said: bool) -> Iterator[tuple[str, list[str]]]:
    if is_said:
        yield text, []
        return
    if _CODE.search(_MARKED.sub("", text)) or _JOINT.fullmatch(text):
        return
    # A piece that is glued to another text is a template with that text as a field.
    text = re.sub(r"^(?=[,;:] | [a-z])|(?<=[a-z] )$", "\0glued\0", text)
    text = re.sub(r"^(?=(has|is) .*\.$)", "\0subject\0 ", text)
    text = re.sub(r"(: \0[^\0]*)\0 \0([^\0]*\0)$", r"\1 + \2", text)
    hidden = iter(_MARKED.findall(text))
    for sentence in SENTENCE_BREAK.split(_MARKED.sub("\0\0", text))[::2]:
        sentence = re.sub("\0\0", lambda _: f"\0{next(hidden)}\0", sentence).strip()
        sentence = _OTHER_SENTENCE.sub("", sentence)
        # Fields that touch cannot be told apart.
        sentence = sentence.replace("\0\0", " + ")
        fixed = _MARKED.sub("0", sentence)
        if _PROSE.search(fixed) and (" " in fixed or re.fullmatch(r"[A-Z][a-z]+[.:]?", fixed)):
            yield _numbered(sentence)


def _numbered(sentence: str) -> tuple[str, list[str]]:
    numbers, fields = count(), []

    def field(found: re.Match[str]) -> str:
        number, is_number = next(numbers), found[1].endswith(":n") and " + " not in found[1]
        fields.append(f"{number}: {found[1].removesuffix(':n')}")
        return f"{{{number}{':n' * is_number}}}"

    return _MARKED.sub(field, sentence), fields


class _Reader(ast.NodeVisitor):
    def __init__(self, shown_docstrings: str, dutch_places: dict[str, set[int]]) -> None:
        self._dutch_places = dutch_places
        self.texts: list[tuple[ast.expr, str, bool]] = []
        self.inlined: set[ast.expr] = set()
        self._shown = shown_docstrings
        self._fragments: dict[str, list[ast.expr]] = {}

    def visit_FunctionDef(self, node: ast.FunctionDef) -> None:
        if self._shown == "functions" and not node.name.startswith("_"):
            self._docstring(node.body[0])
        outer, self._fragments = self._fragments, _fragments(node)
        self.generic_visit(node)
        self._fragments = outer

    def visit_ClassDef(self, node: ast.ClassDef) -> None:
        for before, statement in zip(node.body, node.body[1:], strict=False):
            has_choices = isinstance(before, ast.AnnAssign) and "ClassVar" not in ast.unparse(
                before
            )
            if self._shown == "attributes" and has_choices and node.bases:
                self._docstring(statement)
        self.generic_visit(node)

    def _docstring(self, node: ast.stmt) -> None:
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            text = " ".join(str(node.value.value).replace("`", "").split())
            self.texts.append((node.value, text, False))

    def visit_Expr(self, node: ast.Expr) -> None:
        if not isinstance(node.value, ast.Constant):
            self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> None:
        name = getattr(node.func, "attr", getattr(node.func, "id", ""))
        if name != "split":
            self.visit(node.func)
        arguments = [
            a for n, a in enumerate(node.args) if n not in self._dutch_places.get(name, ())
        ]
        arguments += [k.value for k in node.keywords if "dutch" not in (k.arg or "")]
        if name in _SAYING and _is_text(arguments[0]):
            said = arguments.pop(0)
            self.texts += [(said, text, "\0" not in text) for text in self._variants(said)]
        is_copy = name == "replace" and isinstance(node.func, ast.Name)
        if is_copy or name not in _FOR_PROGRAMS | _BILINGUAL:
            for argument in arguments:
                self.visit(argument)

    def visit_Assign(self, node: ast.Assign) -> None:
        if not re.search("dutch|__all__", ast.unparse(node.targets[0]), re.IGNORECASE):
            self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self.visit(node.value)

    def visit_Compare(self, node: ast.AST) -> None:
        pass

    visit_Assert = visit_Compare

    def visit_Subscript(self, node: ast.Subscript) -> None:
        self.visit(node.value)
        is_look_up = isinstance(node.slice, ast.Constant) and isinstance(node.ctx, ast.Load)
        if not is_look_up and ast.unparse(node.value) != "Literal":
            self.visit(node.slice)

    def visit_Constant(self, node: ast.expr) -> None:
        if _is_text(node):
            self.texts += [(node, text, False) for text in self._variants(node)]
        else:
            self.generic_visit(node)

    visit_JoinedStr = visit_BinOp = visit_IfExp = visit_Constant

    def _variants(self, node: ast.expr) -> list[str]:
        """Each way in which the text can come out. A field is its source between two NULs."""
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            return [node.value.replace("\0", "")]
        if isinstance(node, ast.IfExp) and _is_text(node):
            return [*self._variants(node.body), *self._variants(node.orelse)]
        if isinstance(node, ast.JoinedStr):
            return self._joined(node.values)
        if isinstance(node, ast.BinOp) and _is_text(node):
            return self._joined([node.left, node.right])
        if isinstance(node, ast.Name) and node.id in self._fragments:
            values, outer = self._fragments[node.id], self._fragments
            self.inlined.update(values)
            self._fragments = {name: each for name, each in outer.items() if name != node.id}
            texts = [text for value in values for text in self._variants(value)]
            self._fragments = outer
            return texts
        if isinstance(node, ast.FormattedValue):
            return self._formatted(node)
        self.visit(node)
        return [_field(node)]

    def _formatted(self, node: ast.FormattedValue) -> list[str]:
        if node.conversion == ord("r"):
            return [_field(node.value)]
        if node.format_spec and re.search(r"[,%defg]'$", ast.unparse(node.format_spec)):
            return [_field(node.value, ":n")]
        return self._variants(node.value)

    def _joined(self, parts: list[ast.expr]) -> list[str]:
        return list(dict.fromkeys(map("".join, product(*map(self._variants, parts)))))


def _field(node: ast.expr, kind: str = "") -> str:
    return f"\0{FIELD.sub('', ast.unparse(node))[:40].replace(' + ', '+')}{kind}\0"


def _is_text(node: ast.expr) -> bool:
    if isinstance(node, ast.IfExp):
        return _is_text(node.body) or _is_text(node.orelse)
    if isinstance(node, ast.BinOp):
        return isinstance(node.op, ast.Add) and (_is_text(node.left) or _is_text(node.right))
    is_string = isinstance(node, ast.Constant) and isinstance(node.value, str)
    return is_string or isinstance(node, ast.JoinedStr)


def _fragments(function: ast.FunctionDef) -> dict[str, list[ast.expr]]:
    """The variables that hold a choice of words, which is translated as a part of its sentence."""
    values, stores = defaultdict(list), defaultdict(list)
    for node in ast.walk(function):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            stores[node.id].append(node)
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            is_sentence = re.search(r"[.?]['\"]( if |$)", ast.unparse(node.value))
            if _is_text(node.value) and not is_sentence:
                values[node.targets[0].id].append(node.value)
    arguments = {
        argument.arg for argument in ast.walk(function.args) if isinstance(argument, ast.arg)
    }
    return {
        name: own
        for name, own in values.items()
        if len(own) == len(stores[name]) and name not in arguments
    }
