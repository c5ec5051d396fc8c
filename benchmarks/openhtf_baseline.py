"""The baseline: OpenHTF runs three phases, with four measurements and a trace, to a JSON file."""

import json
import sys
import time
from pathlib import Path
from statistics import median

import openhtf as htf
from openhtf.output.callbacks.json_factory import OutputToJSON


@htf.measures(
    htf.Measurement("block_c").in_range(20, 25), htf.Measurement("part_c").in_range(20, 25)
)
def temperatures(test):
    test.measurements.block_c, test.measurements.part_c = 21.2, 21.5


@htf.measures(
    htf.Measurement("force_n").in_range(9428, 9572), htf.Measurement("trace").with_dimensions("ms")
)
def load(test):
    for point in range(200):
        test.measurements.trace[5 * point] = 47.5 * point
    test.measurements.force_n = 9500.0


@htf.measures(htf.Measurement("delta_z").in_range(-0.065, 0))
def read(test):
    test.measurements.delta_z = -0.031


def main(folder, parts):
    test, taken = htf.Test(temperatures, load, read), []
    test.add_output_callbacks(OutputToJSON(str(folder / "{dut_id}.json")))
    for part in range(parts):
        began = time.perf_counter()
        assert test.execute(test_start=lambda part=part: f"part-{part}")
        taken.append((time.perf_counter() - began) * 1000)
    print(json.dumps({"ms": median(taken), "bytes": (folder / "part-1.json").stat().st_size}))


if __name__ == "__main__":
    arguments, sys.argv = sys.argv[1:], sys.argv[:1]
    main(Path(arguments[0]), int(arguments[1]))
