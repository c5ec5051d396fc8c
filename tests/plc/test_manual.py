"""The manual's example calls the block as the block is declared."""

import re
from pathlib import Path

from tests.plc import SOURCE
from tests.plc.interpreter import FunctionBlock, descendants, parse, text

MANUAL = (Path(__file__).parents[2] / "docs" / "frame.md").read_text(encoding="utf-8")


def test_the_example_gives_every_input_and_reads_only_outputs():
    block = FunctionBlock(SOURCE)
    [example] = re.findall(r"```iecst\n(.*?)```", MANUAL, re.DOTALL)
    arguments = [node for node in descendants(parse(example)) if node.type == "named_argument"]
    assert f"Frame : {block.name};" in example
    assert [text(node.children[0]) for node in arguments] == [*block.variables("input", "in_out")]
    assert (
        {"Pressing"} <= set(re.findall(r"\bFrame\.(\w+)", example)) <= {*block.variables("output")}
    )
