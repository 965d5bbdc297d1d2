"""How much input is read before it is refused. Each limit is far above what real code needs."""

FILE_BYTES = 16 * 1024 * 1024
LOOP_DEPTH = 32  # loops inside each other
NEST_DEPTH = 120  # statements inside each other: loops, conditions and blocks
EXPRESSION_DEPTH = 120  # operations inside each other
INCLUDE_DEPTH = 64  # files that include each other
INCLUDE_COUNT = 20_000  # inclusions made for one file
MACRO_DEPTH = 200  # macros that expand to, or are arguments of, each other
MACRO_GROWTH = 1_000_000  # tokens that macros produce for one file
