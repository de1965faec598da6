"""Adds up JUnit reports and prints "N passed, N failed": tally.py STATUS REPORT...

STATUS is non-zero when a runner failed, which counts as a failure even if its report shows none.
"""

import sys
from collections import Counter
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    """Returns how one test case ended."""
    tags = {child.tag for child in case}
    return "failed" if tags & {"failure", "error"} else "skipped" if "skipped" in tags else "passed"


def main() -> int:
    """Returns the exit status of the whole run."""
    counts = Counter(outcome(case) for path in sys.argv[2:] for case in ElementTree.parse(path).iter("testcase"))
    failed = max(counts["failed"], int(sys.argv[1] != "0"))
    if counts["skipped"]:
        print(f"{counts['skipped']} skipped")
    print(f"{counts['passed']} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
