"""Random C programs on integers, free of undefined behaviour but for signed overflow."""

import random

TYPES = [
    *("int", "unsigned", "long", "unsigned long", "short", "unsigned short"),
    *("signed char", "unsigned char", "_Bool", "long long", "size_t", "uint8_t", "int16_t"),
]
LITERALS = [
    *("0", "1", "2", "3", "7", "-1", "255", "200u", "5L", "0x80000000", "0xFFFFFFFFFFul", "017"),
    *("2147483648", "'a'", "'\\n'", "GREEN", "BLUE", "sizeof(short[3])", "sizeof m[0]", "TEN"),
    *("INT_MAX", "UINT_MAX", "limit"),
]
OPERATORS = ["+", "-", "*", "&", "|", "^", "<", "<=", "==", "!=", ">", "&&", "||"]
PRELUDE = """
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
#define TEN (4 + 6)
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
void show(long value);
enum colour { RED, GREEN = 5, BLUE };
struct pair { short low; long high; unsigned flag : 3; int small : 4; };
static const int limit = 3 * 4;
static unsigned char narrow(unsigned char x, long y) { return x + y; }
"""


class Writer:
    """Each full expression changes a variable at most once, and then reads it nowhere else."""

    def __init__(self, rng):
        self.rng = rng
        self.spare = []
        self.labels = 0

    def pick(self, *options):
        return self.rng.choice(options)()

    def subscript(self, depth):
        return f"({self.expression(depth - 1)}) & 3"

    def place(self, depth):
        if depth <= 0:
            return self.rng.choice("abcd")
        index = lambda: self.subscript(depth)  # noqa: E731
        return self.pick(
            lambda: self.rng.choice("abcd"),
            lambda: f"v[{index()}]",
            lambda: f"m[{index()}][{index()}]",
            lambda: f"(*(p + ({index()})))",
            lambda: f"({index()})[p]",
            lambda: f"rows[{index()}][{index()}]",
            lambda: f"(*(*(m + ({index()})) + 1))",
            lambda: f"s[{index()}].{self.rng.choice(['low', 'high', 'flag', 'small'])}",
            lambda: f"(s + ({index()}))->low",
        )

    def effect(self, depth):
        if not self.spare:
            return self.rng.choice(LITERALS)
        name = self.spare.pop()
        operator = self.rng.choice(["=", "+=", "-=", "*=", "^="])
        forms = [f"{name}++", f"++{name}", f"{name}--", f"--{name}"]
        return self.pick(
            lambda: self.rng.choice(forms),
            lambda: f"({name} {operator} {self.expression(depth - 1)})",
            lambda: f"({self.rng.choice(forms)}, {name} + 1)",
            lambda: f"({name}++ && {name}++)",
        )

    def expression(self, depth):
        if depth <= 0:
            return self.pick(lambda: f"({self.rng.choice(LITERALS)})", lambda: self.place(0))
        inner = lambda: self.expression(depth - 1)  # noqa: E731
        operator = lambda: self.rng.choice(OPERATORS)  # noqa: E731
        return self.pick(
            lambda: self.place(depth),
            lambda: f"({self.effect(depth)})",
            lambda: f"({self.effect(depth)})",
            lambda: f"({inner()} {operator()} {inner()})",
            lambda: f"({inner()} {operator()} {inner()} {operator()} {inner()})",
            lambda: f"({inner()} {self.rng.choice('/%')} (({inner()} & 7) + 1))",
            lambda: f"({inner()} {self.rng.choice(['<<', '>>'])} ({inner()} & 7))",
            lambda: f"({self.rng.choice('-~!+')}{inner()})",
            lambda: f"(({self.rng.choice(TYPES)}){inner()})",
            lambda: f"({inner()} ? {inner()} : {inner()})",
            lambda: f"({inner()} ?: {inner()})",
            lambda: f"LARGER({self.expression(0)}, {self.expression(0)})",
            lambda: f"narrow({inner()}, {inner()})",
            lambda: f"({{ __typeof__(a + 0) t = {inner()}; t + 1; }})",
        )

    def full(self, make):
        self.spare = self.rng.sample("wxyz", 4)
        return make()

    def statement(self, depth, in_loop):
        value = lambda: self.full(lambda: self.expression(self.rng.randint(0, 3)))  # noqa: E731
        body = lambda loop=in_loop: self.block(depth - 1, loop)  # noqa: E731
        operator = self.rng.choice(["=", "=", "+=", "-=", "*=", "|="])
        simple = [
            lambda: self.full(lambda: f"{self.place(2)} {operator} {self.expression(2)};"),
            lambda: self.full(lambda: f"{self.place(2)}{self.rng.choice(['++', '--'])};"),
            lambda: f"show({value()});",
            lambda: f"{value()};",
            lambda: f"s[{self.rng.randrange(4)}] = s[{self.rng.randrange(4)}];",
            lambda: f"if ({value()}) {self.rng.choice(['break', 'continue']) * in_loop};",
        ]
        if depth <= 0:
            return self.pick(*simple)
        self.labels += 1
        label, i = f"over{self.labels}", f"i{depth}"
        return self.pick(
            *simple,
            lambda: f"if ({value()}) {body()} else if ({value()}) {body()} else {body()}",
            lambda: f"for (int {i} = 0; {i} < 3; {i}++) {body(True)}",
            lambda: f"for (int {i} = 3; {i}--;) {{ show({i}); {body(True)} }}",
            lambda: f"{{ int {i} = 0; while ({i}++ < 2) {body(True)} show({i}); }}",
            lambda: f"{{ int {i} = 3; while (--{i} > 0) {body(True)} show({i}); }}",
            lambda: f"{{ int {i} = 0; while ({i}++ < 2 && {value()}) {body(True)} show({i}); }}",
            lambda: f"{{ int {i} = 0; do {body(True)} while (++{i} < 2); }}",
            lambda: f"do {body(True)} while (0);",
            lambda: f"{{ {self.rng.choice(TYPES)} a = b + 1; {body()} show(a); }}",
            lambda: f"{{ static short kept; kept += {value()}; show(kept); }}",
            lambda: f"{{ if ({value()}) goto {label}; {body()} {label}: ; }}",
            lambda: (
                f"switch ({value()} & 7) {{ case 0: {body()} case 1 ... 2: {body()} break;"
                f" default: {body()} case 5: {body()} }}"
            ),
        )

    def block(self, depth, in_loop):
        statements = [self.statement(depth, in_loop) for _ in range(self.rng.randint(1, 3))]
        return "{\n" + "\n".join(statements) + "\n}"


def random_function(seed):
    """A function `case<seed>` that hands values to `show`. It needs the `PRELUDE`."""
    rng = random.Random(seed)
    element = rng.choice(TYPES)
    scalars = "".join(
        f"{rng.choice(TYPES)} {n} = {rng.choice(LITERALS[:12])};\n" for n in "abcdwxyz"
    )
    return f"""void case{seed}(void) {{
{scalars}
static {element} v[4], m[4][4];
static struct pair s[4];
{element} *p = v, (*rows)[4] = m;
{Writer(rng).block(3, False)}
{"".join(f"show({name}); " for name in "abcdwxyz")}
for (int i = 0; i < 4; i++) {{ show(v[i]); show(m[i][1]); show(s[i].low + s[i].small); }}
}}
"""
