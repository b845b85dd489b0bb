import inspect
import os
import re
from pathlib import Path
from typing import get_origin

import pytest

import lightpath
import lightpath.gym

ROOT = Path(__file__).parents[3]
LISTING = Path(__file__).with_name("public-api.txt")


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/in-service.md", "docs/rules.md", "crates/python/README.md"]
)
def test_the_python_blocks_run_in_order(page, tmp_path, monkeypatch):
    if not (ROOT / page).exists():
        pytest.skip("the manual is no part of a source package")
    blocks = re.findall(r"^```python\n(.*?)^```$", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)
    assert blocks
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for block in blocks:
        exec(block, names)


def describe(name, value):
    """Its parameters or members, each of which must have a docstring."""
    if inspect.isfunction(value):
        signature = inspect.signature(value)
        parameters = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
        assert value.__doc__ or name.endswith("__init__"), name
        yield f"{name}{signature.replace(parameters=parameters, return_annotation=signature.empty)}"
    elif inspect.isclass(value) and not get_origin(value):
        assert value.__doc__, name
        yield f"{name}: {' '.join(getattr(value, '__dataclass_fields__', [value.__base__.__name__]))}"
        for member, part in vars(value).items():
            if not hasattr(value, "__dataclass_fields__") and (
                member[0] != "_" or member == "__init__" and "core" not in inspect.signature(part).parameters
            ):
                yield from describe(f"{name}.{member}", part)
    else:
        yield name


def test_the_public_api_is_as_listed():
    """Programs rely on the listing, so only add to it. LIGHTPATH_WRITE_API=1 accepts a change."""
    lines = [
        line
        for module in (lightpath, lightpath.gym, lightpath.records)
        for name in sorted(module.__all__)
        for line in describe(f"{module.__name__}.{name}", getattr(module, name))
    ]
    if os.environ.get("LIGHTPATH_WRITE_API"):
        LISTING.write_text("\n".join(lines) + "\n", encoding="utf-8")
    assert lines == LISTING.read_text(encoding="utf-8").splitlines()
