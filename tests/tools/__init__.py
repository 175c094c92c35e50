"""The formats' own tools, as oracles.

`errors(path)` is empty if the tool takes the file. `spans(path, inputs)` gives, for each input, the
tokens that each node of the tool's tree spans, or None if it is rejected. There every character is
a token.
"""

import pytest

from tests.tools import antlr, bison, coco, lark

TOOLS = {".g4": antlr, ".y": bison, ".atg": coco, ".lark": lark}


def tool_for(suffix):
    """Skips the test if the tool is not installed."""
    if not TOOLS[suffix].is_installed():
        pytest.skip(f"The tool for {suffix} files is not installed")
    return TOOLS[suffix]
