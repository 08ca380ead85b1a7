"""The example of each warning in the manual."""

import re
from collections.abc import Iterator

import tool
from comparison.case import Case

EXAMPLE = re.compile(r"^```toml\n(# aoimc ((?:run|solve) (\S+\.toml))\n.*?)^```", re.MULTILINE | re.DOTALL)


def cases() -> Iterator[Case]:
    examples = EXAMPLE.findall((tool.ROOT / "docs" / "warnings.md").read_text(encoding="utf-8"))
    if not examples:
        raise SystemExit("docs/warnings.md has no example that starts with '# aoimc run NAME.toml'.")
    for text, command, name in examples:
        yield Case([f"{command} --format csv"], {name: text.encode()})
