"""The default method beside isl's `is_empty`, on the same systems, with nothing remembered.

isl gets ready-built sets, whose equations it has already eliminated. "From rows" starts from plain
lists, and includes a point. "Ready-built" starts, like isl, after the equations.
"""

from solver_samples import isl_set, microseconds, parse_arguments, print_table, real_systems, seeded

from depana import solver


def copied(system: solver.System) -> solver.System:
    """Made anew, as isl's sets are. Recorded rows lie strewn over the heap of a whole analysis."""
    equations, inequalities = system.equations, system.inequalities
    return solver.System(system.width, [*map(list, equations)], [*map(list, inequalities)])


def compare(name: str, systems: list[solver.System]) -> list[object]:
    for system in systems:
        expected = solver.INFEASIBLE if isl_set(system).is_empty() else solver.FEASIBLE
        if solver.solve(system).answer != expected:
            raise AssertionError(f"isl disagrees on {system}")
    isl = microseconds(lambda built: built.is_empty(), lambda: map(isl_set, systems))
    fresh = microseconds(lambda system: solver.solve(system, True), lambda: map(copied, systems))
    ready = microseconds(
        lambda built: built.solve(True), lambda: map(solver.ReducedSystem, systems)
    )
    return [name, len(systems), isl, fresh, isl / fresh, ready, isl / ready]


def main() -> None:
    arguments = parse_arguments(__doc__, count=2000)
    samples = real_systems(arguments)
    samples |= {
        kind: seeded(kind, arguments.count)
        for kind in ("dependence", "tiled", "dense", "unbounded")
    }
    samples["huge"] = seeded("huge", max(1, arguments.count // 50))
    print_table(
        ["systems", "count", "isl, us", "from rows, us", "ratio", "ready-built, us", "ratio"],
        (compare(name, systems) for name, systems in samples.items()),
    )


if __name__ == "__main__":
    main()
