"""Which pointers are made from one another, so that no promise of the user's parts them.

`transfers` lists the copies of pointers that a routine and its callees make, `solution` solves
them, and `origins` relates two locations by that. After `h = *g`, the pointers `h.u` and `g->u`
have one *origin*, and `h.u` and `g->v` do not.

Invariant: nothing here parts two references. It only limits what a promise is taken to cover.
"""
