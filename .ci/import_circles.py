#!/usr/bin/env python3
"""Fails if source files of a crate import each other in a circle.

usage: import_circles.py [CRATE...]    each a folder of crates/; by default all

A file imports the files that define the items it names. A re-export is followed to the definition, and is
no import by itself. Comments and test modules do not count.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

CRATES = Path(__file__).parent.parent / "crates"

COMMENT_OR_LITERAL = re.compile(
    r"""//[^\n]* | /\*.*?\*/ | \bb?r(\#*)".*?"\1 | "(?:\\.|[^"\\])*" | '(?:\\.[^']*|[^'\\])'""", re.S | re.X
)
# The formatter puts the brace that closes a top-level module in the first column.
TEST_MODULE = re.compile(r"^#\[cfg\((?:all\()?test\b[^\n]*\nmod \w+ \{.*?^\}", re.S | re.M)
USE = re.compile(r"(\bpub(?:\([^)]*\))? )?\buse ([^;]+);")
DEFINITION = re.compile(
    r"^(?:pub\S* )?(?:const fn|fn|struct|enum|trait|type|const|static|macro_rules!) (\w+)", re.M
)
# A path, but no field, method or module declaration.
MENTION = re.compile(r"(?<!\w)(?<![^.]\.)(?<!mod )(?<!::)[A-Za-z_]\w*(?:::\w+)*")

RustPath = tuple[str, ...]


@dataclass
class Module:
    """One source file."""

    file: Path
    path: RustPath
    defined: set[str] = field(default_factory=set)
    bound: dict[str, RustPath] = field(default_factory=dict)
    globs: list[RustPath] = field(default_factory=list)
    mentioned: set[RustPath] = field(default_factory=set)


def flatten(tree: str) -> Iterator[tuple[str, RustPath]]:
    """Each name that a `use` tree binds, with its path. A glob binds `*`."""
    prefixes: list[RustPath] = [()]
    for text, delimiter in re.findall(r"([^{},]*)([{},])", tree + ","):
        written, _, alias = text.strip().partition(" as ")
        path = prefixes[-1] + tuple(segment for segment in written.split("::") if segment)
        if delimiter == "{":
            prefixes.append(path)
        elif written:
            path = path[:-1] if path[-1] == "self" else path
            yield alias or path[-1], path
        if delimiter == "}":
            prefixes.pop()


def read_module(file: Path, source: Path) -> Module:
    path = file.relative_to(source).with_suffix("").parts
    module = Module(file, path[:-1] if path[-1] == "mod" or path in [("lib",), ("main",)] else path)
    code = TEST_MODULE.sub("", COMMENT_OR_LITERAL.sub("", file.read_text(encoding="utf-8")))
    for visibility, tree in USE.findall(code):
        for name, target in flatten(tree):
            if name == "*" and target[-2][0].isupper():
                # The variants of an enum lead to no further file.
                module.mentioned.add(target[:-1])
                continue
            if name == "*":
                module.globs.append(target[:-1])
                continue
            module.bound[name] = target
            if not visibility:
                # A trait is used without being named again.
                module.mentioned.add(target)
    code = USE.sub("", code)
    module.defined.update(DEFINITION.findall(code))
    module.mentioned.update(tuple(mention.split("::")) for mention in MENTION.findall(code))
    return module


class Crate:
    def __init__(self, source: Path) -> None:
        modules = [read_module(file, source) for file in sorted(source.rglob("*.rs"))]
        self.modules = {module.path: module for module in modules}

    def definer(
        self, module: Module, path: RustPath, seen: frozenset[tuple[RustPath, RustPath]] = frozenset()
    ) -> Module | None:
        """The module that defines the item which `path` names in `module`, if it is of this crate."""
        if not path or (module.path, path) in seen:
            return None
        seen |= {(module.path, path)}
        name, rest = path[0], path[1:]
        keywords = {"crate": (), "self": module.path, "super": module.path[:-1]}
        inner = self.modules.get(keywords.get(name, (*module.path, name)))
        if inner and rest:
            return self.definer(inner, rest, seen)
        if name in module.defined:
            return module
        if name in module.bound:
            # In `use rand::rand`, the path would grow without end.
            target = module.bound[name]
            return None if target[0] == name and not inner else self.definer(module, target + rest, seen)
        if any(glob[0] == name for glob in module.globs):
            return None
        found = (self.definer(module, glob + path, seen) for glob in module.globs)
        return next(filter(None, found), None)

    def imports(self, module: Module) -> dict[Path, str]:
        """The files that a module imports, each with one of the items that it takes from there."""
        found = {"::".join(path): self.definer(module, path) for path in sorted(module.mentioned)}
        return {other.file: item for item, other in found.items() if other and other is not module}


def circle(source: Path) -> list[str]:
    """The imports that make up one circle, or nothing."""
    crate = Crate(source)
    imports = {module.file: crate.imports(module) for module in crate.modules.values()}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        files: list[Path] = error.args[1][::-1]
        return [
            f"  {user.relative_to(source)} takes {imports[user][used]} from {used.relative_to(source)}"
            for user, used in pairwise(files)
        ]
    return []


def main(names: list[str]) -> None:
    report = []
    for name in names:
        source = CRATES / name / "src"
        if not source.is_dir():
            sys.exit(f"there is no folder {source}")
        if steps := circle(source):
            report += [f"{name}: these files import each other in a circle", *steps]
    if report:
        sys.exit("\n".join(report))


if __name__ == "__main__":
    main(sys.argv[1:] or sorted(folder.name for folder in CRATES.iterdir()))
