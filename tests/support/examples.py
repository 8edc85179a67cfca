"""Each method's example as the self-test runs it, computed once for all the tests that read it."""

from functools import cache

from crabwise.core.cli.self_check import run_example
from crabwise.core.common.steps import finish


@cache
def example_run(name):
    """Its project and its result."""
    return finish(run_example(name))
