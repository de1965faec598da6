#!/usr/bin/python3
"""Writes docs/fields.md from the field tables, as the built daemon's OpenAPI document gives them."""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

ROOT = Path(__file__).resolve().parent.parent
REQUESTS = {"still_request": "POST /still", "pick_request": "POST /pick", "step_request": "POST /step",
            "input_request": "WebSocket input"}
INTRODUCTION = """# Fields

Every field of the state, which is also the shape of a scene file and of a patch, and then those of the other
requests. A field with no default is unset until it is written, and `null` unsets it again. One that *acts* does
its work when written and is not stored. [The API](api.md) says how to change them.

`tools/fields.py` writes this page from the tables in `protocol/`.
"""


def values(field: dict[str, Any]) -> str:
    """Says what a field takes."""
    kind, numbers = field["x-kind"], field.get("items", field)
    if kind == "list":
        return f"list of up to {field['maxItems']}" + ("" if "$ref" in numbers else f": {values(numbers)}")
    if kind == "collection":
        return f"up to {field['maxProperties']}, by id"
    if kind == "choice":
        return ", ".join(f"`{choice}`" for choice in field["enum"])
    if "minimum" not in numbers:
        return str(field.get("x-refers-to", kind))
    count = {"scale": "1 or 3 numbers, ", "integer": "whole, "}.get(kind, "")
    if not count and "items" in field:
        count = f"{field['minItems']} numbers, "
    return f"{count}{numbers['minimum']:.10g} to {numbers['maximum']:.10g} {field.get('x-unit', '')}".strip()


def tables(schemas: dict[str, Any], name: str, title: str, path: str) -> Iterator[str]:
    """Gives a schema's table, and then those of the schemas inside it."""
    fields = {key: field for key, field in schemas[name]["properties"].items() if "x-kind" in field}
    yield f"\n## {title}\n\n| Field | Takes | Default | |\n|---|---|---|---|\n"
    for key, field in fields.items():
        default = f"`{json.dumps(field['default'])}`" if "default" in field else ""
        yield f"| `{key}` | {values(field)} | {'*acts*' if field.get('writeOnly') else default} | "
        yield field["description"].replace("|", "\\|") + " |\n"
    for key, field in fields.items():
        for holder, suffix in ((field, ""), (field.get("items"), "[]"), (field.get("additionalProperties"), ".ID")):
            if holder and "$ref" in holder and "writeOnly" not in holder:
                inner = f"{path}{key}{suffix}"
                yield from tables(schemas, holder["$ref"].split("/")[-1], f"`{inner}`", f"{inner}.")


def page(document: dict[str, Any]) -> str:
    """Returns the whole page."""
    titles = {"state": "The state", **REQUESTS}
    schemas = document["components"]["schemas"]
    return INTRODUCTION + "".join(part for name, title in titles.items() for part in tables(schemas, name, title, ""))


def main() -> None:
    """Asks a daemon of its own."""
    sys.path.insert(0, str(ROOT / "tests"))
    from harness import SMALL, Daemon

    with tempfile.TemporaryDirectory() as folder, Daemon(Path(folder), *SMALL) as daemon:
        (ROOT / "docs/fields.md").write_text(page(daemon.get("openapi.json")), encoding="utf-8")


if __name__ == "__main__":
    main()
