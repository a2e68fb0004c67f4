#!/usr/bin/python3
"""links.py ROOT: checks that each link and image in the manual leads to a file, and each anchor to a heading there.

Links to other sites are not followed.
"""

import functools
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

PAGES = ("*.md", "docs/**/*.md", "examples/**/*.md")


@functools.cache
def tokens(page: Path) -> list[Token]:
    return MarkdownIt().enable("table").parse(page.read_text())


def anchors(page: Path) -> set[str]:
    """As GitHub makes them: in lower case, without punctuation, and numbered if they repeat."""
    titles: Counter[str] = Counter()
    for opening, heading in zip(tokens(page), tokens(page)[1:]):
        if opening.type == "heading_open":
            text = "".join(part.content for part in heading.children or [])
            titles[re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")] += 1
    return {f"{title}-{repeat}" if repeat else title for title, count in titles.items() for repeat in range(count)}


def links(page: Path) -> Iterator[tuple[int, str]]:
    """Each with the first line of its paragraph or table row."""
    line = 0
    for token in tokens(page):
        line = token.map[0] + 1 if token.map else line
        for part in token.children or []:
            if target := part.attrGet("href") or part.attrGet("src"):
                yield line, str(target)


def fault(page: Path, link: str) -> str | None:
    parts = urlsplit(link)
    if parts.scheme:
        return None
    target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
    if not target.exists():
        return "there is no such file"
    if parts.fragment and (target.suffix != ".md" or unquote(parts.fragment) not in anchors(target)):
        return "there is no such heading"
    return None


def main() -> int:
    root = Path(sys.argv[1]).resolve()
    found = [(page, *link) for pattern in PAGES for page in sorted(root.glob(pattern)) for link in links(page)]
    faults = [f"{page.relative_to(root)}:{line}: {link}: {why}"
              for page, line, link in found if (why := fault(page, link))]
    print(*faults, f"{len(found)} links, {len(faults)} broken", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
