"""From facts to integer systems: Sogno's three problems (section 1.1), each built on the last.

    basic          equal subscripts, and the loops' bounds
    directional    and which instance is in the earlier iteration
    extended       and all that flow analysis knows: guards, facts on entry, signs of products

Invariant: each has at least the solutions that the program has, so any of them can refute a
dependence, and the cheapest is tried first. In `do i = 1, n; if (k > n) a(i) = a(i + k)` the basic
and directional systems have solutions; the guard k > n leaves the extended one none.

`matching` gives the equations, `context` and `slicing` choose the facts and guards, and `products`
and `intervals` reason about subscripts that are not linear. `nonlinear` shares that within a nest.
"""
