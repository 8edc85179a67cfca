"""Records what each example gives, for the self-test. Run it after a deliberate change."""

import json
from pathlib import Path

from crabwise.core.cli.self_check import digest_result, run_example
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS

if __name__ == "__main__":
    expected = {name: digest_result(finish(run_example(name))[1]) for name in METHODS}
    path = Path(__file__).parents[2] / "resources" / "examples" / "expected.json"
    path.write_text(json.dumps(expected, indent=1) + "\n", encoding="utf-8")
