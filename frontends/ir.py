"""The immutable, language-neutral form of a program.

Vocabulary: a *variable* is named storage; a *reference* selects cells of a variable, or of what a
pointer points to; a *routine* is a block of statements. `a(i, j) = 0` is

    Assign(place, Ref(a, (Index((i, j), a.dimensions),), REAL, "a(i, j)"), Constant(0, ...))

Invariant: the IR reads and writes at least what the source does. Whatever a front end does not
positively understand becomes an `Opaque` expression, or a statement that evaluates one.

Expressions have no side effects but those of `Call` and `Opaque`. A front end moves any other
(`k++`, `x = y` as a value) into statements of their own, with temporaries.
"""

from __future__ import annotations

from dataclasses import field
from typing import Final

from depana.frontends.records import Enum, dataclass, mypyc_attr

# Types and variables


class Kind(Enum):
    INTEGER = "integer"
    REAL = "real"
    COMPLEX = "complex"
    LOGICAL = "logical"
    TEXT = "text"
    RECORD = "record"
    POINTER = "pointer"
    UNKNOWN = "unknown"


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Type:
    """The type of one element. Array shapes are on variables, indexes and pointers."""

    kind: Kind
    bits: int = 0  # 0 where the width is not known
    signed: bool = True
    wraps: bool = False  # a result out of range is reduced modulo 2**bits; else it cannot occur
    name: str = ""  # of a record
    target: Type | None = None  # the element that a pointer points to
    row: tuple[Dimension, ...] = ()  # (n) for C's `double (*p)[n]`: what `p + 1` steps over
    atomic: bool = field(default=False, compare=False)  # C's _Atomic
    aliases_all: bool = field(default=False, compare=False)  # it may overlap any other type


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Dimension:
    """Inclusive bounds, evaluated where the variable is declared. None: not written there.

    C's `a[n]` is 0 to n - 1. Fortran's `a(*)` and a dummy `a(:)` are 1 to None, and an allocatable
    or pointer `a(:)` is None to None.
    """

    lower: Expr | None
    upper: Expr | None


class Storage(Enum):
    LOCAL = "local"  # dies with the routine or block
    VALUE = "value"  # a parameter that holds a copy: all of C's, and Fortran's VALUE
    REFERENCE = "reference"  # a parameter that is the caller's storage
    RESULT = "result"  # a Fortran function's result variable
    STATIC = "static"  # outlives a call, but only its routine names it: SAVE, DATA, `static`
    GLOBAL = "global"  # other routines name it too: modules, COMMON, file scope, a host's variable
    TEMPORARY = "temporary"  # a scalar made by the front end, always assigned before it is used


class Intent(Enum):
    IN = "in"
    OUT = "out"
    INOUT = "inout"  # also: not declared


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Overlay:
    """Storage that has several names: COMMON, EQUIVALENCE.

    Two variables of one `block` may overlap, unless they have the same `layout` (a description of
    the whole block as their routine declares it) and are different `member`s of it. Variables
    that are equivalenced to each other have the same member.
    """

    block: str
    layout: str
    member: str


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Variable:
    """Named storage. Variables are equal when their keys are.

    A key is unique in its routine, so shadowing names differ in it. A GLOBAL's or STATIC's is
    unique in the program, and the same in every routine and file that sees it. A variable that a
    contained routine reaches in its host is GLOBAL there, under the key that it has in the host.
    """

    key: str
    name: str = field(compare=False)
    type: Type = field(compare=False)
    storage: Storage = field(compare=False)
    dimensions: tuple[Dimension, ...] = field(default=(), compare=False)
    intent: Intent = field(default=Intent.INOUT, compare=False)
    overlay: Overlay | None = field(default=None, compare=False)
    # Pointers may reach it though this routine takes no `Address` of it: TARGET, C's globals.
    exposed: bool = field(default=False, compare=False)
    # A dummy array that takes its shape and strides from the actual argument.
    assumed_shape: bool = field(default=False, compare=False)
    is_external: bool = field(default=False, compare=False)  # any file can name it: no `static`
    allocatable: bool = field(default=False, compare=False)
    restrict: bool = field(default=False, compare=False)
    volatile: bool = field(default=False, compare=False)  # also ASYNCHRONOUS, _Atomic, coarrays
    # It is `volatile` only because it may change under another name, as `errno` or an alias may.
    changes_unseen: bool = field(default=False, compare=False)
    constant: bool = field(default=False, compare=False)  # never written: PARAMETER, `const` object
    threadprivate: bool = field(default=False, compare=False)
    # A parameter that may be absent: no clause may copy it, and no added test may read it.
    optional: bool = field(default=False, compare=False)
    # All elements of a constant integer array of one dimension, where they are known.
    table: tuple[int, ...] = field(default=(), compare=False)
    initial: tuple[int, ...] = field(default=(), compare=False)  # likewise, of a lasting variable
    # What a compiler minds when it gives each thread a copy
    element_bytes: int = field(default=0, compare=False)  # of a record or text; 0: not known
    contiguous: bool = field(default=False, compare=False)  # declared so
    saved: bool = field(default=False, compare=False)  # a main program's, kept off the stack
    in_namelist: bool = field(default=False, compare=False)
    enumerated: bool = field(default=False, compare=False)  # its type is a C `enum`
    # A record with a finaliser, a length parameter, or a polymorphic or deferred-length part.
    intricate: bool = field(default=False, compare=False)
    # A dummy with no declared intent: where it is not set, its argument may be a constant.
    may_be_constant: bool = field(default=False, compare=False)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variable) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


# Expressions


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Constant:
    """A literal or a folded named constant. Logical values are 0 and 1; other kinds keep text."""

    value: int | str
    type: Type
    routine: str = field(default="", compare=False)  # the key of the one that it names, if any


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Section:
    """The subscript `first:last:step`. A bound that is None is the array's own; a step, 1."""

    first: Expr | None = None
    last: Expr | None = None
    step: Expr | None = None


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Index:
    """Subscripts for all dimensions of one array, in source order: `(i, j)`, or `[i][j]`.

    A substring is one more Index, with one Section. A subscript that is an array (a vector
    subscript), or varies within the statement (an implied DO), is an `Opaque` of what it reads.
    """

    subscripts: tuple[Expr | Section, ...]
    dimensions: tuple[Dimension, ...] = field(default=(), compare=False)  # () where not known
    # A run of bytes from a pointer, as `memset` takes: it may go on past the member pointed into.
    bytewise: bool = field(default=False, compare=False)


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Member:
    """A component of a record. `overlaid` ones (a union's, bit-fields) may overlap each other."""

    name: str
    overlaid: bool = False
    restrict: bool = field(default=False, compare=False)
    # The type that declares it, if the language lets no other type's components share its storage.
    owner: str = field(default="", compare=False)
    allocatable: bool = field(default=False, compare=False)
    private: bool = field(default=False, compare=False)  # other modules may be unable to name it


# Stands between an overlaid member and the component of it that starts where the union does.
FIRST = Member("(first)")


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Association:
    """The statement, by its serial, that gave a variable another name, and how it spelt it."""

    serial: int
    name: str


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Ref:
    """Cells of memory; as an expression, the value in them.

    `base` is a variable, or an expression of pointer type, for what it points to:

        C        p[i], *(p + i)      Ref(Ref(p), (Index((i,)),))
                 p->x                Ref(Ref(p), (Index((0,)), Member("x")))
                 q[i][j]             Ref(Ref(q), (Index((i, j)),))       for double (*q)[n]
                 r[i][j]             Ref(Ref(Ref(r), (Index((i,)),)), (Index((j,)),))   double **r
        Fortran  p(i), p a pointer   Ref(Ref(p), (Index((i,)),))
                 s, s a pointer      Ref(Ref(s), ())

    So `Ref(p)` is the pointer itself, and a pointer variable has no dimensions. The value of a
    whole Fortran array has an Index of Sections. A path that stops at an array without an Index
    means all of it with its shape: what ALLOCATE, or assigning an array to an allocatable, writes.
    """

    base: Variable | Expr
    path: tuple[Index | Member, ...]
    type: Type = field(compare=False)
    text: str = field(compare=False)  # as the user wrote it
    # Named through something that a private copy would not follow: an associate name, or the body
    # of a statement function.
    indirect: bool = field(default=False, compare=False)
    # If that is an associate name alone: a copy that was made before this is followed after all.
    association: Association | None = field(default=None, compare=False)
    named_by_callee: bool = field(default=False, compare=False)  # it comes from an accessor's body


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Address:
    """A pointer to `target`, which is not read. C's array `a` as a value is `&a[0]`.

    For `double a[n][m]`, `a` is Address(a[0]) with an Index of one subscript and a type with a
    `row`; `a[i]` is Address(a[i][0]).
    """

    target: Ref
    type: Type


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Operation:
    """A function of its operands' values alone, with no effect, applied to each element.

    Flow analysis knows these operators, and takes any other as some unknown function (use the
    intrinsic's name: `sqrt`, `sum`, `//`):

        + - * neg abs min max      `+` and `-` also move a pointer (first operand) by an integer
        / rem                      round toward zero (C's `/` and `%`, Fortran's `/` and MOD)
        modulo                     takes the sign of the divisor
        ** << >> & | ^ ~           on integers; `>>` keeps the sign
        == != < <= > >= not and or eqv neqv     give 0 or 1; any value but 0 is true
        && ||                      `and` and `or` that may skip their second operand
        ?:                         condition, then one of two values; the other is not evaluated
        convert                    to `type`; a front end spells out C's implicit conversions
        view                       a pointer to the same storage, laid out in another way: a cast
                                   to another element type, Fortran's `=>` of anything
        allocate                   a pointer to new storage. With `IN_FRAME` as its first operand,
                                   that lasts only until the routine returns
    """

    operator: str
    operands: tuple[Expr, ...]
    type: Type
    text: str = field(default="", compare=False)


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Inquiry:
    """`size`, `lbound` or `ubound` of a whole array, or another `question` (`allocated`, `len`,
    `present`) that reads no element. `array` has no last Index. `dimension` counts from 1."""

    question: str
    array: Ref
    dimension: int | None
    type: Type
    text: str = field(default="", compare=False)


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Argument:
    """An actual argument. `shared`: the callee gets the cells of `value`, a Ref, and not a copy.

    `intent` is what an interface or prototype promises about them. For C's pointers, which are
    passed by value, it says nothing: `const` can be cast away.
    """

    value: Expr
    shared: bool = False
    intent: Intent = Intent.INOUT
    keyword: str = ""  # the parameter's name, where the argument is not passed by position
    scalar: bool = False  # an interface shows the parameter to be no array: an element is just that


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class TypeBinding:
    """A procedure bound to the declared `type` of an object, which an extension may override."""

    type: str
    name: str
    routine: str
    is_deferred: bool


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Call:
    """A call of the routine whose `Routine.key` is `callee`; it need not be in the given files.

    `callee` is "" where the target is not known statically: procedure arguments and pointers,
    type-bound procedures, generics that were not resolved.
    """

    callee: str
    name: str
    arguments: tuple[Argument, ...]
    type: Type
    pure: bool = False  # declared to write nothing but its arguments, and to do no I/O
    text: str = field(default="", compare=False)
    deferred_length: bool = field(default=False, compare=False)  # of a result that is text
    # What decides the target where there is no `callee`. Evaluating it is no part of the call.
    # The operator `constant` lists the routines that it can be.
    through: Expr | TypeBinding | None = field(default=None, compare=False)
    missing: str = field(default="", compare=False)  # the module or file that may tell the target
    repeated: bool = False  # it is made any number of times, or none: as in an implied DO


class Reach(Enum):
    """What an `Opaque` may read and write beside the references that it lists."""

    NOTHING = "nothing"
    GLOBALS = "globals"  # what an unseen callee can: globals, and whatever pointers reach
    EVERYTHING = "everything"  # also every variable of the routine


class Allocation(Enum):
    """What an `Opaque` does to the allocatables that it defines."""

    FROM_ONE = "from one"  # allocates them, with every lower bound 1
    BOUNDED = "bounded"  # allocates them, with any bounds
    FREED = "freed"


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Opaque:
    """An unknown value, new at each evaluation, and the effects of getting it.

    It evaluates `reads`, may write any cells of `writes`, and surely writes all of `defines`.
    `ordered`: it surely does something whose order matters, such as input, output or drawing a
    random number. `reason` names it for the user: "the PRINT statement", "inline assembly".
    """

    reason: str
    type: Type
    reads: tuple[Expr, ...] = ()
    writes: tuple[Ref, ...] = ()
    defines: tuple[Ref, ...] = ()
    reach: Reach = Reach.NOTHING
    ordered: bool = False
    procedure: str = ""  # the library routine or intrinsic that it is a call of
    indexes: tuple[Ref, ...] = ()  # those of `writes` and `defines` that only count an implied DO
    allocation: Allocation | None = None
    # It sets all of `writes`, but for those that its data leaves out to keep a default.
    keeps_defaults: bool = False
    missing: str = ""  # the module or included file for want of which it is not understood
    is_foregone: bool = False  # it may well be the same in every run, so no proof may choose it


Expr = Constant | Ref | Address | Operation | Inquiry | Call | Opaque

# Statements


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Place:
    """Where a statement starts. All that one source statement is lowered to has one `serial`.

    For text from an included file, `line` is that of the include in the user's file, and `origin`
    is the included file and the line in it.
    """

    line: int
    serial: int
    column: int = 1
    origin: tuple[str, int] | None = None
    from_macro: bool = False


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Masking:
    """A statement in a WHERE handles the elements at which some masks have the values in `tests`.

    A mask is known by the serial of its `Evaluate`. Of `reads` only those elements are used.
    """

    tests: tuple[tuple[int, bool], ...]
    reads: tuple[Ref, ...]


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Assign:
    """Evaluates all of `value` and the subscripts, then stores. `partial`: under a WHERE mask."""

    place: Place
    target: Ref
    value: Expr
    partial: bool = False
    completes: bool = False  # the other arms of its WHERE have set the elements that it leaves
    masking: Masking | None = None  # if masks are all that make it partial


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Evaluate:
    """An expression evaluated for its effects: a call, I/O, a statement that is not understood."""

    place: Place
    value: Expr
    masking: Masking | None = None  # it is the mask of a WHERE, and is itself evaluated so


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Declare:
    """A name of an inner block comes into scope. A LOCAL begins a new life there, with no value."""

    place: Place
    variable: Variable


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class If:
    place: Place
    condition: Expr
    then: Block
    otherwise: Block = ()


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Do:
    """A loop whose bounds and step are evaluated once, and whose body cannot assign the index.

    `form` is "do", "concurrent" or "forall". Several indexes give nested loops with one place.
    """

    place: Place
    index: Ref
    first: Expr
    last: Expr
    step: Expr
    body: Block
    end_line: int
    form: str = "do"


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class While:
    """`while (test) { body; advance }`. Flow analysis finds out whether it counts.

    `form` is "for", "while" or "repeat". A C `for` has its initialisers as statements before it,
    with the loop's place, and its third part as `advance`. Where the test has side effects or
    comes last, `test` is true and the body jumps out.
    """

    place: Place
    test: Expr
    body: Block
    advance: Block
    end_line: int
    form: str = "while"
    wraps_loop: bool = False  # as written, its body is one `for` statement and nothing else


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Label:
    """The target of jumps; `name` is unique in its routine. Only labels in use need exist."""

    place: Place
    name: str


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Jump:
    """Any transfer inside a routine, spelt `keyword` in the source.

    EXIT and `break` go to a label just after the loop; CYCLE and `continue` to one that ends its
    body. SELECT, `switch` and computed jumps become `If`s.
    """

    place: Place
    label: str
    keyword: str = "goto"


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Return:
    """Leaves the routine, or with `stops` the program (STOP, `exit`, `abort`)."""

    place: Place
    value: Expr | None = None
    stops: bool = False


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Assume:
    """The user's promise `text` that `condition` holds here.

    With no text, it is `Inquiry == value`, and gives a bound of an array just allocated.
    """

    place: Place
    condition: Expr
    text: str


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Directive:
    """A pragma or directive comment, where it stands: "omp parallel do private(t)".

    `text` starts with its family (omp, acc, depana) and has its continuation lines joined. It is
    lower case for Fortran. `value` reads what its clauses evaluate, as `n` in `num_threads(n)`.
    `names` are the variables that the words of its clauses mean there.
    """

    place: Place
    text: str
    value: Opaque | None = None
    names: tuple[tuple[str, Variable], ...] = ()


Statement = (
    Assign | Evaluate | Declare | If | Do | While | Label | Jump | Return | Assume | Directive
)
Block = tuple[Statement, ...]

# Routines and files


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Conventions:
    """The rules of a routine's language that analysis depends on. The defaults are Fortran's."""

    row_major: bool = False  # the last subscript varies fastest in memory
    case_sensitive: bool = False
    # A pointer is an address that may move over its whole object, and its first subscript is an
    # offset. Otherwise it has bounds, is confined to them, and its name stands for its target.
    pointer_arithmetic: bool = False
    any_variable_is_target: bool = False  # taking an address needs no attribute such as TARGET
    moves_allocations: bool = True  # a callee may hand one variable's storage to another


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class Routine:
    """A function, subroutine or main program.

    `key` is unique in a program: an external's bare name, else qualified by its module, host or
    file. `entries` are the names of labels at which a call may also start (ENTRY).
    """

    key: str
    name: str
    place: Place
    parameters: tuple[Variable, ...]
    body: Block
    conventions: Conventions = Conventions()
    elemental: bool = False
    pure: bool = False
    # The words that added directives may spell, and that have a meaning of the user's in it.
    redefined: frozenset[str] = frozenset()
    entries: tuple[str, ...] = ()
    is_main: bool = False  # the program starts there
    # Keys of its variables that routines contained in it name.
    shared_with_contained: frozenset[str] = frozenset()
    hosted: tuple[Variable, ...] = ()  # those of them that are LOCAL, whether it names them or not


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Diagnostic:
    severity: str  # "error" (the file, or a part of it, was not read) or "warning"
    line: int  # 0 for the file as a whole
    code: str  # stable, such as "missing-include"
    message: str
    absent: str = ""  # the name of the module or included file that was not found


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class ExtensibleType:
    lineage: tuple[str, ...]  # its key, then those of its ancestors; "" for one that is not known
    is_local: bool  # no other file can extend it
    bindings: tuple[tuple[str, str], ...]  # its own, each with its routine's key or ""


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class Linkage:
    """Where a file's routines and globals can be used, beside the places that its IR shows."""

    local: frozenset[str]  # the keys of those that no other file can name
    # The names or keys of those, of any file, that it uses in some other way: as a procedure's
    # address or binding, in a static initialiser, or from another language.
    escaping: frozenset[str]
    addressed: frozenset[str] = frozenset()  # the keys of the functions that C's pointers may hold
    types: tuple[ExtensibleType, ...] = ()
    calls_indirectly: bool = False
    initial: tuple[tuple[str, int], ...] = ()  # what integer variables start with, by key
    imported: frozenset[str] = frozenset()  # the keys of the variables that it leaves undefined
    exported: frozenset[str] = frozenset()  # and of those that it defines for other files
    # The keys of the variables and functions, of any file, that may give it a function's address.
    suppliers: frozenset[str] = frozenset()


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True, eq=False)
class SourceFile:
    """One file as a front end read it. `uses` lists the other files that its meaning came from."""

    path: str
    language: str  # "fortran" or "c"
    lines: tuple[str, ...]  # the user's text, decoded, without line ends
    routines: tuple[Routine, ...]
    diagnostics: tuple[Diagnostic, ...] = ()
    uses: tuple[str, ...] = ()
    fixed_form: bool = False
    linkage: Linkage | None = None  # None: some text is missing, and it may use anything
    words: frozenset[str] | None = None  # all that its text holds, once macros are expanded
    checked: tuple[str, ...] = ()  # the functions of other files after which it reads errno
    preprocessed: bool = False  # of Fortran: a preprocessor reads it first
    # The keys of globals that it declares, each with a line before which a directive may name it.
    declared: tuple[tuple[str, int], ...] = ()


# What added directives may spell: intrinsic functions, and words that a macro can replace.
GENERATED_WORDS = (
    "abs", "min", "max", "iand", "ior", "ieor", "parallel", "private", "firstprivate",
    "lastprivate", "linear", "reduction", "collapse", "schedule", "static", "dynamic",
    "ordered", "critical", "threadprivate",
)  # fmt: skip
NUMBERS: Final = (Kind.INTEGER, Kind.REAL, Kind.COMPLEX, Kind.LOGICAL)
INTEGER = Type(Kind.INTEGER, 32)
EVERY_FILE = "*"  # among the `uses` of a file whose meaning rests on the whole program
LOGICAL = Type(Kind.LOGICAL)
IN_FRAME = Constant("in the frame", Type(Kind.TEXT))
ARGUMENT_COUNT = "command_argument_count()"  # the value of the `Constant` that stands for it
UNKNOWN = Type(Kind.UNKNOWN)
LEFT_OUT = Constant("(absent)", UNKNOWN)  # the value of an argument that a later one skips
