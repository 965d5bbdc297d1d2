"""Whether a loop's iterations may run at once, from the dependences that it carries.

`clauses` take away those of private variables, inductions and reductions, `remedies` look for a
test or promise under which the others vanish, and the `classifier` gives a verdict on what is left.

Invariant: "parallel" needs every carried dependence to be taken away, and "serial" needs one that
is proved. `do i = 1, n; t = a(i); a(i) = t*t` carries dependences on t alone; private(t) takes
them, so it is parallel.
"""
