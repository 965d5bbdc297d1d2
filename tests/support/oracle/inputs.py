"""The values with which a program starts."""

import random
import zlib
from functools import partial

from support.oracle.machine import Storage

SIZES = (0, 1, 2, 2, 3, 3, 3, 4, 4, 5)
CHOICES = {"n": SIZES, "m": SIZES, "ld": (1, 2, 3, 4, 5, 6), "inc": (-2, -1, 0, 1, 1, 1, 2, 2, 3)}
BY_TYPE = {"integer": range(-3, 6), "real": range(-9, 10), "logical": (False, True)}
ELEMENTS = BY_TYPE | {"integer": range(1, 5)}


class Inputs:
    """Random but for the `given` scalars. In a third of them, C pointers overlap if they may."""

    def __init__(self, program, seed, given=None):
        self.seed, self.given = seed, given or {}
        self.variables = [*program.globals, *program.routines[-1].parameters]
        self.overlapping = program.language == "c" and seed % 3 == 2

    def __str__(self):
        places = self.storages()
        scalars = [each.name for each in self.variables if not each.dimensions]
        values = [f"{name}={places[name][0].get(0)}" for name in scalars]
        return " ".join([f"input {self.seed}:", *values, *["overlapping"] * self.overlapping])

    def storages(self):
        """Name -> (new storage, offset)."""
        places, shared = {}, None
        for each in self.variables:
            storage, offset = Storage(partial(self._initial, each)), 0
            if each.type == "real" and len(each.dimensions) == 1 and not each.restrict:
                shared = shared or storage
                if self.overlapping and each.place == "reference":
                    shift = random.Random(f"{self.seed} {each.name}").randint(-2, 2)
                    storage, offset = shared, 12 + shift
            places[each.name] = (storage, offset)
        return places

    def _initial(self, variable, position):
        if variable.name in self.given:
            return self.given[variable.name]
        table = ELEMENTS if variable.dimensions else BY_TYPE
        choices = CHOICES.get(variable.name, table[variable.type])
        number = zlib.crc32(f"{self.seed} {variable.name} {position}".encode())
        return choices[number * 2654435761 % 1000003 % len(choices)]
