#!/usr/bin/env python3
"""Compare the facade's public API, as `cargo doc` has just rendered it, with public-api.txt.

usage: public_api.py [--write]
"""

import difflib
import html
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LISTING = Path(__file__).with_name("public-api.txt")
DOCS = LISTING.parent.parent / "target" / "doc" / "lightpath"
ITEM = re.compile(r"(struct|enum|trait|fn|constant|type|macro|static)\.(\w+)\.html")


def plain(markup: str) -> str:
    markup = re.sub(r"<summary.*?</summary>|<a [^>]*class=\"tooltip\".*?</a>", "", markup, flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup.replace("<div", " <div"))).split())


def headers(page: str, section: str, tag: str) -> list[str]:
    """The signatures under one heading of an item's page."""
    found = re.search(
        rf'<h2 id="{section}".*?(?=<h2 id="[\w-]+" class="[^"]*section-header|\Z)', page, flags=re.S
    )
    return [
        plain(text)
        for text in re.findall(
            rf'<{tag} class="code-header">(.*?)</{tag}>', found[0] if found else "", flags=re.S
        )
    ]


def describe(page: str) -> Iterator[str]:
    yield plain(re.findall(r'<pre class="rust item-decl">(.*?)</pre>', page, flags=re.S)[0])
    yield from sorted(headers(page, "implementations", "h4"))
    traits = headers(page, "trait-implementations", "h3")
    traits += [
        line
        for line in headers(page, "synthetic-implementations", "h3")
        if re.search(r"\b(Send|Sync) for", line)
    ]
    names = {re.sub(r"^impl(<.*?>)? ", "", line).split(" for ")[0] for line in traits} - {
        "StructuralPartialEq"
    }
    if names:
        yield "implements " + ", ".join(sorted(names))


def listing() -> Iterator[str]:
    for path in sorted(DOCS.rglob("*.html")):
        item, page = ITEM.fullmatch(path.name), path.read_text(encoding="utf-8")
        if item and "item-decl" in page:
            yield "::".join(["lightpath", *path.parent.relative_to(DOCS).parts, item[2]])
            yield from (f"    {line}" for line in describe(page))


def main() -> None:
    current = list(listing())
    if not current:
        sys.exit(f"no documentation in {DOCS}; run `cargo doc --workspace --no-deps` first")
    if sys.argv[1:] == ["--write"]:
        LISTING.write_text("\n".join(current) + "\n", encoding="utf-8")
    committed = LISTING.read_text(encoding="utf-8").splitlines()
    changes = list(difflib.unified_diff(committed, current, "committed", "built", lineterm=""))
    if changes:
        sys.exit(
            "\n".join([*changes, "The public API changed. If no caller breaks, accept it with --write."])
        )


if __name__ == "__main__":
    main()
