#!/usr/bin/env python3
"""Fail if public-api.txt has removed or changed anything of a release's listing.

public_api.py holds that file to the code. What may be added is what breaks no caller: items, methods and
implemented traits; variants and fields of what is `#[non_exhaustive]`; and provided methods of traits. A type
may get a new name if its old one stays as an alias, and the name of a parameter is nothing to a caller.

usage: promise_api.py
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).parent
Listing = dict[str, list[str]]

# Each is a release's declaration, today's, and whether a caller breaks. They keep this check honest.
KNOWN_CHANGES = [
    ("#[non_exhaustive]pub enum E { A, }", "#[non_exhaustive]pub enum E { A, B(u8, u8), }", False),
    ("#[non_exhaustive]pub enum E { A, }", "#[non_exhaustive]pub enum E { B, A, }", True),
    ("#[non_exhaustive]pub enum E { A(u8), }", "#[non_exhaustive]pub enum E { A(u16), }", True),
    ("pub enum E { A, }", "pub enum E { A, B, }", True),
    ("pub struct S { pub a: u8, }", "pub struct S { pub a: u8, pub b: u8, }", True),
    ("pub trait T { fn a(); }", "pub trait T { fn a(); fn b() -> u8 { ... } }", False),
    ("pub trait T { fn a(); }", "pub trait T { fn a(); fn b(); }", True),
    ("pub trait T { fn a() { ... } }", "pub trait T { fn a(); }", True),
    ("pub trait T { fn a(); }", "pub trait T: Clone { fn a(); }", True),
    ("pub fn f(a: u8)", "pub fn f(a: u16)", True),
    ("pub fn f(a: u8)", "pub fn f( b: u8, )", False),
    ("pub struct S { pub a: u8, pub b: u8, }", "pub struct S { pub a: u8, pub c: u8, }", True),
    ("pub struct A;", "pub type A = B;\nm::B\n    pub struct B;", False),
    ("pub struct A;\n    pub fn f()", "pub type A = B;\nm::B\n    pub struct B;", True),
    ("pub struct A;", "pub type A = B;", True),
]


def without_parameter_names(line: str) -> str:
    if "fn " not in line:
        return line
    return re.sub(r"(\(|, )[a-z_]\w*: ", r"\1", line.replace("( ", "(").replace(", )", ")"))


def with_new_names(release: str, today: str) -> str:
    """A release's listing, as if it had used today's names for the types that it knows by an alias."""
    for path, old, new in re.findall(r"^(\S+)\n    pub type (\w+) = (\w+);$", today, flags=re.M):
        if re.search(rf"^{path}\n    \S*pub (struct|enum) ", release, flags=re.M):
            release = re.sub(rf"\b{old}\b", new, release)
    return release


def read(text: str) -> Listing:
    """Each item's declaration, followed by its methods and its traits."""
    items: Listing = {}
    for line in text.splitlines():
        if line.startswith(" "):
            items[next(reversed(items))].append(without_parameter_names(line.strip()))
        else:
            items[line] = []
    return items


def split_outside_brackets(text: str) -> list[str]:
    parts, depth = [""], 0
    for sign in text.replace("->", "→"):
        depth += (sign in "<([{") - (sign in ">)]}")
        if sign == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += sign
    return [part.strip() for part in parts if part.strip()]


def head_and_members(declaration: str) -> tuple[str, list[str]]:
    head, _, body = re.sub(r"// (Required|Provided) methods? ", "", declaration).partition(" { ")
    if "pub trait" in head:
        return head, re.findall(r"(?:fn|type|const) .*?(?:;(?= |$)(?! \d)|\{ \.\.\. \})", body)
    return head, split_outside_brackets(body.removesuffix("}"))


def declaration_breaks(old: str, new: str) -> bool:
    (old_head, old_members), (new_head, new_members) = head_and_members(old), head_and_members(new)
    if old_head != new_head or not set(old_members) <= set(new_members):
        return True
    added = [member for member in new_members if member not in old_members]
    if "pub trait" in old_head:
        return not all(member.endswith("{ ... }") for member in added)
    # A variant's position is its number, in a cast and in a compact serde format.
    is_reordered = "pub enum" in old_head and new_members[: len(old_members)] != old_members
    return is_reordered or bool(added) and not old_head.startswith("#[non_exhaustive]")


def capabilities(lines: list[str]) -> set[str]:
    traits = [line.removeprefix("implements ") for line in lines if line.startswith("implements ")]
    methods = {line.replace("pub const fn", "pub fn") for line in lines if not line.startswith("implements ")}
    constant = {line for line in lines if line.startswith("pub const fn")}
    names = {name for line in traits for name in split_outside_brackets(line) if not name.startswith("!")}
    return methods | constant | names


def breaks(release: Listing, today: Listing) -> Iterator[str]:
    for path, (declaration, *rest) in release.items():
        if path not in today:
            yield f"{path} is gone"
            continue
        if declaration_breaks(declaration, today[path][0]):
            yield f"{path} has changed\n    was {declaration}\n    is  {today[path][0]}"
        yield from (
            f"{path} has lost {lost}" for lost in sorted(capabilities(rest) - capabilities(today[path][1:]))
        )


def main() -> None:
    for old, new, is_break in KNOWN_CHANGES:
        before, after = f"m::A\n    {old}", f"m::A\n    {new}"
        if any(breaks(read(with_new_names(before, after)), read(after))) != is_break:
            sys.exit(f"this check misjudges the change from `{old}` to `{new}`")
    today = (HERE / "public-api.txt").read_text(encoding="utf-8")
    for listing in sorted(HERE.glob("releases/*/public-api.txt")):
        release = read(with_new_names(listing.read_text(encoding="utf-8"), today))
        if found := list(breaks(release, read(today))):
            sys.exit("\n".join([*found, f"Programs written against {listing.parent.name} would break."]))
        print(f"all {len(release)} items of {listing.parent.name} stand")


if __name__ == "__main__":
    main()
