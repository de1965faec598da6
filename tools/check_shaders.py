"""Validates every shader with glslang, the Khronos reference compiler, as a GPU's driver would see it.

Each program is checked with its options all off, all at their highest, and with each at the values between.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

SHADERS = Path(__file__).resolve().parent.parent / "shaders"
INCLUDE = re.compile(r'#include "([^"]+)"')
OPTION = re.compile(r"^#pragma option (\w+) (\d+).*$", re.MULTILINE)
STAGES = {".prog": {"vert": "VERTEX", "frag": "FRAGMENT"}, ".comp": {"comp": "COMPUTE"}}


def expand(path: Path, seen: set[Path]) -> str:
    """Returns a file's text with each include taken once, as server/gpu/source.c does."""
    if path in seen:
        return ""
    seen.add(path)
    lines = []
    for line in path.read_text(encoding="utf-8").splitlines():
        included = INCLUDE.match(line)
        lines.append(expand(SHADERS / included[1], seen) if included else line)
    return "\n".join(lines)


def variants(text: str) -> list[dict[str, int]]:
    """Returns the sets of option values to check."""
    highest = {name: int(value) for name, value in OPTION.findall(text)}
    off = dict.fromkeys(highest, 0)
    between = [highest | {name: value} for name, top in highest.items() for value in range(1, top)]
    return [off, highest, *between]


def check(path: Path, folder: Path) -> bool:
    """Compiles and links each variant of a program, and prints what glslang objects to."""
    text = expand(path, set())
    for values in variants(text):
        defines = "".join(f"#define {name} {value}\n" for name, value in values.items())
        files = []
        for extension, macro in STAGES[path.suffix].items():
            files.append(folder / f"shader.{extension}")
            prelude = f"#version 450 core\n#define {macro}\n#define SOFTWARE 0\n{defines}"
            files[-1].write_text(prelude + OPTION.sub("", text), encoding="utf-8")
        result = subprocess.run(["glslangValidator", "-l", *files], capture_output=True, text=True, check=False)
        if result.returncode != 0 or "WARNING" in result.stdout:
            print(f"{path.relative_to(SHADERS)} with {values}:\n{result.stdout}")
            return False
    return True


def main() -> int:
    """Returns the exit status."""
    programs = sorted(path for path in SHADERS.rglob("*") if path.suffix in STAGES)
    with tempfile.TemporaryDirectory() as folder:
        failed = [path for path in programs if not check(path, Path(folder))]
    print(f"shaders: {len(programs) - len(failed)} of {len(programs)} programs are valid")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
