"""A Markdown page whose generated blocks lie between `<!-- NAME -->` and `<!-- end -->`."""

import re
from collections.abc import Iterable, Sequence

BLOCK = re.compile(r"^<!-- (\S+) -->\n(.*?)^<!-- end -->$", re.MULTILINE | re.DOTALL)


class Mismatch(Exception):
    """The results do not belong in the page."""


def block(text: str, name: str) -> str:
    return dict(BLOCK.findall(text)).get(name, "").strip()


def rewrite(text: str, blocks: dict[str, str], is_whole: bool) -> str:
    places = {name for name, _ in BLOCK.findall(text)}
    if lost := blocks.keys() - places:
        raise Mismatch(f"the page has no block named {min(lost)}")
    if is_whole and (stale := places - blocks.keys()):
        raise Mismatch(f"no part fills the block named {min(stale)}")

    def fill(found: re.Match[str]) -> str:
        return f"<!-- {found[1]} -->\n\n{blocks[found[1]]}\n\n<!-- end -->" if found[1] in blocks else found[0]

    return BLOCK.sub(fill, text)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    first, *rest = (f"| {' | '.join(row)} |" for row in [header, *rows])
    return "\n".join([first, "|" + "---|" * len(header), *rest])
