from tests.support.simulated_time import real_time, simulated_time  # noqa: F401
