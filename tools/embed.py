"""Writes the C file that holds shaders, built-in assets and the viewer: embed.py ROOT OUTPUT."""

import sys
from pathlib import Path

FOLDERS = ("assets", "shaders", "web")
BYTES_PER_LINE = 64


def literal(data: bytes) -> str:
    """Returns `data` as C string literals."""
    lines = (data[at:at + BYTES_PER_LINE] for at in range(0, max(len(data), 1), BYTES_PER_LINE))
    return "\n".join('"' + "".join(f"\\{byte:o}" for byte in line) + '"' for line in lines)


def source(root: Path) -> str:
    """Returns the table of every file under FOLDERS, sorted by path."""
    found = (path for folder in FOLDERS for path in (root / folder).rglob("*") if path.is_file())
    rows = []
    for name in sorted(path.relative_to(root).as_posix() for path in found):
        data = (root / name).read_bytes()
        rows.append(f'{{"{name}", {len(data)},\n{literal(data)}}},\n')
    head = '#include "base/resource.h"\nconst struct resource embedded_resources[] = {\n'
    return head + "".join(rows) + "{0}};\n"


def main() -> None:
    """Leaves an up-to-date output untouched, so that nothing is compiled again."""
    text, output = source(Path(sys.argv[1])), Path(sys.argv[2])
    if not output.exists() or output.read_text(encoding="utf-8") != text:
        output.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
