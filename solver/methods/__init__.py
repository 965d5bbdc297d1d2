"""The named methods."""

from solver.model import Effort, Result, System


def run_method(name: str, system: System, effort: Effort, want_point: bool) -> Result:
    raise ValueError(f"unknown method {name!r}")
