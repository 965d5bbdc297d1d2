"""Which accesses of a nest depend on each other, and in which directions.

    alias_cases    how two accesses can touch one cell: by their subscripts, or by overlapping
    pairing        the accesses that can, with alike ones taken together
    tester         poses their systems, and names the answers as the user would
    vectors        those answers, each with the solution behind it
    validation     keeps only the solutions that a valid run can have
    refinement     finds all direction vectors of one system
    graph          a *conflict* for each source, sink and direction vector
    candidates     conflicts that may exist, taken in the order of the text
    carried        as few of those as a loop's verdict needs
    partition      splits many accesses of one array into parts that never meet
    prospects      which accesses can be part of no proof, told without a system
    query          asks whether one conflict occurs under further constraints

Invariant: any two statement instances that touch one cell, one of them writing, are in some
conflict. `do i = 2, n; a(i) = a(i - 1)` has one: from a(i) to a(i - 1), direction <, distance 1.
"""
