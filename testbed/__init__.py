"""What the tests and the benchmarks share: sample inputs, peers, and real installations and services."""
