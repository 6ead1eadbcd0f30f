"""Options of the test suite."""

import signal


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and the tests that send one would wait for ever.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    group = parser.getgroup("properties", "the random specs of tests/properties")
    group.addoption("--seeds", default="0:40", help="a seed, or a range FIRST:STOP (default 0:40)")
    group.addoption(
        "--methods",
        default="heuristic,milp,bound",
        help="the methods to set against brute force, with commas; 'all' is one too",
    )


def pytest_generate_tests(metafunc):
    if "spec_seed" in metafunc.fixturenames:
        first, _, stop = metafunc.config.getoption("seeds").partition(":")
        metafunc.parametrize("spec_seed", range(int(first), int(stop or int(first) + 1)))
