"""The variables that the random programs draw on."""

from support.oracle.terms import C_ORIGIN
from support.oracle.tree import Declaration, Num, Ref

INDEXES = ("i", "j", "l")


class Variables:
    def __init__(self, rng, language):
        self.rng, self.is_c = rng, language == "c"
        self.open = (0 if self.is_c else -30, "*")
        self.globals = (
            Declaration("g", "real", "global", (self.fixed(60),)),
            Declaration("hist", "integer", "global", (self.fixed(30),)),
            *_scalars("real", "global", "gs"),
            *_scalars("integer", "global", "gk"),
            *_scalars("logical", "global", "flag", "ok"),
        )

    def fixed(self, high):
        return (0, Num(high + C_ORIGIN)) if self.is_c else (-C_ORIGIN, Num(high))

    def argument(self, name, *dimensions, type="real"):
        return Declaration(name, type, "reference", dimensions, self.rng.random() < 0.6)

    def locals(self):
        low = 0 if self.is_c else 1
        return (
            *_scalars("integer", "local", *INDEXES, "p", "q", "turns"),
            *_scalars("real", "local", "t", "u"),
            *_scalars("logical", "local", "seen"),
            *_scalars("pointer", "local", *["x", "y"] * self.is_c),
            Declaration("w", "real", "local", (self.rng.choice([(low, Ref("n")), self.fixed(9)]),)),
            Declaration("z", "real", "local", ((low, self.rng.choice([Ref("n"), Num(3)])),) * 2),
        )

    def of_entry(self):
        passed, low = ("value", 0) if self.is_c else ("reference", 1)
        return (
            *_scalars("integer", passed, "n", "m", "k", "inc", "ld"),
            self.argument("s"),
            self.argument("a", self.open),
            self.argument("b", self.open),
            self.argument("c", self.fixed(20), self.open),
            self.argument("d", (low, Ref(self.rng.choice(["n", "ld"]))), self.open),
            self.argument("e", (low, Ref("n"))),
            self.argument("idx", self.open, type="integer"),
            *self.locals(),
        )

    def of_callee(self):
        last = (0, "*") if self.is_c else self.rng.choice([(1, "*"), (1, Ref("n")), (0, "*")])
        shapes = [(last,), (last,), ((1, ":"),), ((1, Ref("n")), last), ((1, Num(3)), last)]
        return (
            Declaration(
                "v", "real", "reference", (last,) if self.is_c else self.rng.choice(shapes)
            ),
            *_scalars("integer", "value" if self.is_c else "reference", "n"),
            *_scalars("integer", "reference", "k"),
            *_scalars("real", "reference", "r"),
            *self.locals(),
        )


def _scalars(type, place, *names):
    return [Declaration(name, type, place) for name in names]
