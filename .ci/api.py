#!/usr/bin/python3
"""api.py [--check]: writes docs/api.md and docs/api/ from the headers. --check only fails if they are out of date.

It needs a configured build/, for the include paths. libclang finds the declarations, and the pages quote them as the
headers spell them, without their bodies. Where a name is defined does not matter, only which public header offers it.
"""

import difflib
import functools
import re
import shutil
import sys
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from clang.cindex import AccessSpecifier, CursorKind, Diagnostic, Index  # type: ignore[import]

Cursor = Any

ROOT = Path(__file__).resolve().parent.parent

# A name is listed under the first header that offers it. A public header of the framework that is not here comes last.
FRAMEWORK = ["graph", "run_options", "run", "workers", "blocks", "command", "gasworks", "generate", "streams"]
ALGORITHMS = ["truss/truss", "classic/classic", "centrality/betweenness", "community/communities", "block/partition",
              "block/programs", "sketch/sketch", "sketch/heavy", "sketch/reach"]

# The classes in `detail` whose members users call, and where users meet them.
HANDLES = {
    "VertexFacts": "Every vertex below has these members too.",
    "OwnVertex": "The `vertex` of a vertex hook, and `edge.self()`. `Data` is `VertexData`, const except in `apply`. "
                 "`delta()` gives a `Gather`.",
    "OtherVertex": "`edge.other()`, and either end of an edge that runs. `data()` gives its `VertexData`, to read.",
    "IncidentEdge": "The `edge` of `gather` and `scatter`. `data()` gives its `EdgeData`. Triangles are `Corners`.",
    "OwnEdge": "The `edge` of an edge hook. `Data` is `EdgeData`, const except in `apply_edge`. "
               "Triangles are `Corners`.",
    "Corners": "The triangles of an edge, as a range of `Corner`.",
    "Corner": "The third vertex of a triangle.",
    "ClosingEdge": "One of a corner's two edges. `data()` gives its `EdgeData`, to read.",
    "Round": "The `round` of `update`.",
    "Block": "The `block` of `compute` and `finish`. "
             "`vertices()`, `boundary()` and `signalled()` are ranges of `BlockVertex`.",
    "BlockVertex": "A vertex of a block. `inner_edges()` and `cut_edges()` are ranges of `BlockEdge`.",
    "BlockEdge": "An edge of such a vertex. `Other` is a `BlockVertex`, or for a cut edge an `OutsideVertex`.",
    "OutsideVertex": "The far end of a cut edge.",
    "VertexView": "The vertex of a transform, a query or a column. "
                  "`Data` is `VertexData`, const except in a transform.",
    "EdgeView": "The edge of a transform, a query or a column. `Data` is `EdgeData`, and `End` is a `VertexView`.",
}

NOTICE = "<!-- Made from the headers by .ci/api.py. Change their comments, not this page. -->\n"

INTRODUCTION = """\
# API reference

These pages have every public name, with its signature. All are in the namespace `gasworks`. Each is listed once, under
the first header here that offers it. [Hooks](hooks.md) and [Library](library.md) explain how they fit together.

A *collective* call is one that every worker must make, in the same order."""

ABOUT_HANDLES = """\
These are what hooks receive. Take them as `auto`: their members are public, but the names of their classes may change.
`VertexData`, `Message` and the like are your program's types. [Hooks](../hooks.md#handles) says which hook may call
what."""

CLASSES = (CursorKind.STRUCT_DECL, CursorKind.CLASS_DECL, CursorKind.CLASS_TEMPLATE)
FUNCTIONS = (CursorKind.FUNCTION_DECL, CursorKind.FUNCTION_TEMPLATE, CursorKind.CXX_METHOD, CursorKind.CONSTRUCTOR,
             CursorKind.CONVERSION_FUNCTION)
ALIASES = (CursorKind.TYPE_ALIAS_DECL, CursorKind.TYPE_ALIAS_TEMPLATE_DECL)
OTHERS = (CursorKind.ENUM_DECL, CursorKind.CONCEPT_DECL, CursorKind.VAR_DECL, CursorKind.FIELD_DECL)


@functools.cache
def content(path: str) -> bytes:
    return Path(path).read_bytes()


def source(cursor: Cursor, end: int) -> str:
    """From the start of a declaration to an offset, as if it began in the first column."""
    start = cursor.extent.start
    text = content(start.file.name)[start.offset : end].decode().strip()
    return re.sub(rf"\n {{0,{start.column - 1}}}", "\n", text)


def head(cursor: Cursor) -> str:
    """A class up to its members, a function up to its body or initialisers, and a concept up to its definition."""
    stops = {"{"}
    if cursor.kind in FUNCTIONS:
        stops = {"{", ":"}
    elif cursor.kind == CursorKind.CONCEPT_DECL:
        stops = {"="}
    depth = 0
    for token in cursor.get_tokens():
        depth += {"(": 1, ")": -1}.get(token.spelling, 0)
        if depth == 0 and token.spelling in stops and token.location.offset > cursor.location.offset:
            return source(cursor, token.location.offset)
    return source(cursor, cursor.extent.end.offset)


def comment(cursor: Cursor) -> list[str]:
    lines = [line.strip() for line in (cursor.raw_comment or "").splitlines()]
    return [re.sub(r"^/+<? ?", "", line) for line in lines if not re.search("NOLINT|clang-format", line)]


def is_offered(cursor: Cursor) -> bool:
    if cursor.kind not in CLASSES + FUNCTIONS + ALIASES + OTHERS or cursor.spelling.lower() == "detail":
        return False
    if cursor.access_specifier in (AccessSpecifier.PRIVATE, AccessSpecifier.PROTECTED):
        return False
    if "Not part of the stable interface" in " ".join(comment(cursor)):
        return False
    if cursor.kind in CLASSES:
        return bool(cursor.is_definition())
    # Only the library can call a constructor that takes its internals.
    return cursor.kind != CursorKind.CONSTRUCTOR or not re.search(r"\b(detail::|Detail\b)", head(cursor))


def members(cursor: Cursor) -> Iterator[Cursor]:
    for child in cursor.get_children():
        if child.kind == CursorKind.FRIEND_DECL:
            yield from (friend for friend in child.get_children() if friend.kind in FUNCTIONS)
        elif is_offered(child):
            yield child


def listing(cursors: list[Cursor]) -> str:
    """Declarations under their comments, in the header's own paragraphs."""
    lines: list[str] = []
    for before, cursor in zip([None, *cursors], cursors):
        start = cursor.extent.start
        if before and b"\n\n" in content(start.file.name)[before.extent.end.offset : start.offset]:
            lines.append("")
        lines += [*(f"// {line}".rstrip() for line in comment(cursor)), declaration(cursor)]
    return "\n".join(lines)


def declaration(cursor: Cursor) -> str:
    if cursor.kind in CLASSES:
        inside = textwrap.indent(listing(list(members(cursor))), "  ")
        opening = " {\n public:\n" if re.search(r"^class ", head(cursor), re.MULTILINE) else " {\n"
        return head(cursor) + (f"{opening}{inside}\n}};" if inside else " {};")
    if cursor.kind in (*FUNCTIONS, CursorKind.CONCEPT_DECL):
        return head(cursor) + ";"
    return source(cursor, cursor.extent.end.offset).replace("///", "//") + ";"


def prose(lines: list[str]) -> str:
    """Markdown would take `<name>` for a tag, except in code."""
    return re.sub(r"(?m)(^    .*|`[^`]*`)|<", lambda match: match[1] or r"\<", "\n".join(lines))


def entry(overloads: list[Cursor]) -> str:
    parts = []
    for cursor in overloads:
        parts += [prose(comment(cursor)), f"```cpp\n{declaration(cursor)}\n```"]
    return "\n\n".join(filter(None, parts)).replace("```\n\n```cpp\n", "")


def handle_entry(cursor: Cursor, handles: dict[str, str]) -> str:
    """Users neither make handles nor see the engine's template arguments."""
    methods = [each for each in members(cursor) if each.kind in FUNCTIONS and each.kind != CursorKind.CONSTRUCTOR]
    text = re.sub(r"typename (?:\w+::)+", "", listing(methods))
    text = re.sub(rf"\b({'|'.join(handles)})<[^<>]*>", r"\1", text)
    text = re.sub(r", Lane\b[^<>]*>", ">", text)
    return f"{handles[cursor.spelling]}\n\n```cpp\n{text}\n```"


def parse(include: Path, headers: list[str]) -> Iterator[tuple[str, str, Cursor]]:
    """Each declaration in `gasworks`: the header that brought it in, its name from that namespace down, and itself."""
    text = "".join(f"#include <{header}>\nnamespace end_of_header {{}}\n" for header in headers)
    flags = ["-std=c++20", f"-I{include}", "-fparse-all-comments"]
    unit = Index.create().parse("api.cpp", flags, [("api.cpp", text)])
    if errors := [str(found) for found in unit.diagnostics if found.severity >= Diagnostic.Error]:
        sys.exit("\n".join(errors))

    def within(namespace: Cursor, prefix: str) -> Iterator[tuple[str, Cursor]]:
        for cursor in namespace.get_children():
            if cursor.kind == CursorKind.NAMESPACE:
                yield from within(cursor, f"{prefix}{cursor.spelling}::")
            # The second test leaves out members that are defined outside their class.
            elif is_offered(cursor) and cursor.semantic_parent.kind == CursorKind.NAMESPACE:
                yield prefix + cursor.spelling, cursor

    remaining = list(headers)
    for top in unit.cursor.get_children():
        if top.spelling == "end_of_header":
            remaining.pop(0)
        elif top.spelling == "gasworks":
            yield from ((remaining[0], name, cursor) for name, cursor in within(top, ""))


def purpose(header: Path) -> str:
    """The comment at the top of a header."""
    found = re.match(r"(?:#.*\n|\n)*((?:// .*\n)*)", header.read_text())
    return prose([line.removeprefix("// ") for line in found[1].splitlines()]) if found else ""


def pages(include: Path, headers: list[str], handles: dict[str, str]) -> dict[str, str]:
    """The text of each page, by its path under docs/."""
    offered: dict[str, dict[str, list[Cursor]]] = {header: defaultdict(list) for header in headers}
    internal = {}
    for header, name, cursor in parse(include, headers):
        if not name.startswith("detail::"):
            if cursor.kind in CLASSES or cursor == cursor.canonical:
                offered[header][name].append(cursor)
        elif cursor.kind in CLASSES:
            internal[name.removeprefix("detail::")] = cursor
    if missing := [name for name in handles if name not in internal]:
        sys.exit(f"gasworks::detail has no class {', '.join(missing)}: bring HANDLES in .ci/api.py up to date")

    parts = {"api.md": [INTRODUCTION]}

    def add_page(title: str, path: str, about: str, entries: dict[str, str]) -> None:
        links = ",\n".join(f"[`{name}`]({path}#{name.lower().replace(':', '')})" for name in entries)
        parts["api.md"] += [f"## {title}", links]
        parts[path] = [f"# {title}", about, *(f"## `{name}`\n\n{text}" for name, text in entries.items())]

    entries = {name: handle_entry(internal[name], handles) for name in handles}
    add_page("Handles", "api/handles.md", ABOUT_HANDLES, entries)
    for header, found in offered.items():
        entries = {name: entry(found[name]) for name in sorted(found, key=lambda name: (name.lower(), name))}
        add_page(f"`<{header}>`", f"api/{Path(header).stem}.md", purpose(include / header), entries)
    return {path: NOTICE + "\n\n".join(filter(None, texts)) + "\n" for path, texts in parts.items()}


def public_headers() -> list[str]:
    further = sorted(file.stem for file in ROOT.glob("framework/*.hpp") if file.stem not in FRAMEWORK)
    return [f"gasworks/{name}.hpp" for name in [*FRAMEWORK, *further, *(f"algorithms/{name}" for name in ALGORITHMS)]]


def differences(docs: Path, wanted: dict[str, str]) -> list[str]:
    present = {str(file.relative_to(docs)): file.read_text() for file in [*docs.glob("api.md"), *docs.glob("api/*.md")]}
    lines: list[str] = []
    for path in sorted(present | wanted):
        old, new = (texts.get(path, "").splitlines() for texts in (present, wanted))
        lines += difflib.unified_diff(old, new, f"docs/{path}", "the headers", n=1, lineterm="")
    return lines


def write(docs: Path, wanted: dict[str, str]) -> None:
    shutil.rmtree(docs / "api", ignore_errors=True)
    (docs / "api").mkdir()
    for path, text in wanted.items():
        (docs / path).write_text(text)


def main() -> int:
    if sys.argv[1:] not in ([], ["--check"]):
        sys.exit(__doc__)
    wanted = pages(ROOT / "build/include", public_headers(), HANDLES)
    if not sys.argv[1:]:
        write(ROOT / "docs", wanted)
    elif lines := differences(ROOT / "docs", wanted):
        sys.exit("\n".join([*lines, "The API reference is out of date. Run .ci/api.py, and commit what it writes."]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
