"""Stand-ins for devices, and runs on them, which the benchmarks share with the tests."""
