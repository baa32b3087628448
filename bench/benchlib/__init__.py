"""Benchmarking and differential testing of SMT solvers."""
