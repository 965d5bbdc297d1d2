"""Uses that no call or assignment shows. Each case has a twin without that use; model-labelled."""

import pytest

import depana

FUNCTIONS = """
extern double a[];
static void fill(int i) { a[i] = 1; }
"""
CHAIN = "extern double a[]; void chain(int i) { a[i + 1] = a[i]; }\n"
LOOP = "for (int i = 0; i < 99; i++)"


def verdicts(folder, *texts, suffix="c", whole_program=True, **options):
    """Of the first file's loops."""
    paths = [folder / f"file{k}.{suffix}" for k in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    report = depana.analyze(paths, depana.Options(whole_program=whole_program, **options))
    return [loop.verdict for loop in report.files[0].loops]


def is_parallel(folder, *texts, **options):
    (verdict,) = verdicts(folder, *texts, **options)
    return verdict == "parallel"


def twins(hidden, plain=""):
    return pytest.mark.parametrize(
        ("use", "expected"), [(plain, True), *[(h, False) for h in hidden]]
    )


@twins(["later(work, a);", "later(&work, a);", "void (*p)(double *) = work ?: 0; p(a);"])
@pytest.mark.parametrize(
    "declared", ["void work(double *); int main() {", "int main() { void work();"]
)
def test_another_file_takes_the_address_of_a_function(tmp_path, declared, use, expected):
    work = f"double a[100]; void work(double *x) {{ {LOOP} x[i + 1] = a[i]; }}"
    main = f"extern double a[]; double b[100]; void later(); {declared} work(b); {use} }}"
    assert is_parallel(tmp_path, work, main) == expected


@twins(["void (*e)(void (*)(int)) = each; e(chain);"])
def test_a_parameter_is_passed_through_the_pointer_of_another_file(tmp_path, use, expected):
    main = f"{FUNCTIONS} void each(void (*p)(int)) {{ {LOOP} p(i); }} int main() {{ each(fill); }}"
    other = f"{CHAIN} double a[100]; void each(void (*)(int)); void set(void) {{ {use} }}"
    assert is_parallel(tmp_path, main, other) == expected


@twins(
    [
        "void chain(int); s.p = chain;",
        "void chain(int); static void (*q)(int) = chain; s.p = q;",
        "s.p = srand48;",
        "static void (*q)(int) = srand48; s.p = q;",
        "extern void (*library_hook)(int); s.p = library_hook;",
        "void (*library_choice(void))(int); s.p = library_choice();",
        "void library_fill(struct ops *); library_fill(&s);",
        "void *library_symbol(const char *); s.p = (void (*)(int)) library_symbol(0);",
        "void library_load(void **); library_load((void **) &s.p);",
        "extern void *library_table[]; s.p = library_table[0];",
        "unsigned long library_address(void); s.p = (void (*)(int)) library_address();",
    ],
    "void library_keep(void (*)(int)); library_keep(fill); free(realloc(malloc(8), 16));",
)
def test_the_functions_that_a_member_may_hold(tmp_path, use, expected):
    main = f"""#include <stdlib.h>
    #include <unistd.h>
    {FUNCTIONS} double a[100]; struct ops {{ void (*p)(int); }};
    static void run(struct ops *s) {{ {LOOP} s->p(i); }}
    int main() {{ struct ops s; s.p = fill; {use} run(&s); }}"""
    assert is_parallel(tmp_path, main, CHAIN) == expected


@twins(["draw(drand48);"])
def test_a_library_function_is_passed(tmp_path, use, expected):
    main = f"""#include <stdlib.h>
    #include <unistd.h>
    static double a[99]; static double half(void) {{ return 0.5; }}
    static void draw(double (*next)(void)) {{ {LOOP} a[i] = next(); }}
    int main() {{ draw(half); {use} }}"""
    assert is_parallel(tmp_path, main) == expected


@pytest.mark.parametrize(
    ("macro", "name", "defines", "expected"),
    [
        ("#define JOIN(x, y) x##y", "JOIN(ho, ok)", (), False),
        ("#define JOIN(x, y) \\\n x ## y", "JOIN(ho, ok)", (), False),
        ("#define JOIN(x, y) x##y", "JOIN(no, ok)", (), True),
        ("", "NAME", ("NAME=hook",), False),
        ("", "NAME", ("NAME=nook",), True),
    ],
)
def test_a_macro_spells_a_pointer(tmp_path, macro, name, defines, expected):
    main = f"""{FUNCTIONS} double a[100]; void (*hook)(int), (*nook)(int); void set(void);
    int main() {{ hook = fill; set(); {LOOP} hook(i); }}"""
    other = f"{macro}\n{CHAIN} extern void (*{name})(int); void set(void) {{ {name} = chain; }}"
    assert is_parallel(tmp_path, main, other, defines=defines) == expected


@twins(["SAME(ho)ok => chain"], "SAME(no)ok => chain")
def test_a_macro_spells_a_pointer_in_fortran(tmp_path, use, expected):
    module = """module m
      real :: a(100)
      procedure(fill), pointer :: hook, nook
    contains
      subroutine fill(i)
        a(i) = 1
      end subroutine
      subroutine chain(i)
        a(i + 1) = a(i)
      end subroutine
      subroutine run
        if (a(1) > 0) hook => fill
        do i = 1, 99
          call hook(i)
        end do
      end subroutine
    end module"""
    main = f"#define SAME(x) x\nprogram p\nuse m\n{use}\ncall run\nend"
    assert is_parallel(tmp_path, module, main, suffix="F90") == expected


@twins(["{ a, 9 }"], "{ 0, 9 }")
def test_a_static_struct_starts_with_an_address(tmp_path, use, expected):
    main = f"""static double a[100], b[100];
    static void copy(double *x, double *y) {{ {LOOP} x[i + 1] = y[i]; }}
    int main(int c) {{
      static struct {{ double *p; int n; }} s = {use}; if (c) s.p = b; copy(s.p, a); }}"""
    assert is_parallel(tmp_path, main, whole_program=False) == expected


@twins(["chain"], "0")
def test_a_static_struct_starts_with_a_function(tmp_path, use, expected):
    main = f"""{FUNCTIONS} {CHAIN} int main(int c) {{
      static struct {{ void (*p)(int); }} s = {{ {use} }}; if (c) s.p = fill; {LOOP} s.p(i); }}"""
    assert is_parallel(tmp_path, main, whole_program=False) == expected


@twins([""], "int shift; char *text;")
def test_what_no_file_defines_is_a_librarys(tmp_path, use, expected):
    main = f"""extern int shift; extern char *text; void parse(char *); char a[200], b[200];
    static void move(void) {{ {LOOP} a[i + shift] = a[i + 1] + 1; }}
    static void copy(char *x, char *y) {{ {LOOP} x[i + 1] = y[i]; }}
    int main() {{ static char c[200]; shift = 1; text = b; parse(c); move(); copy(text, c); }}"""
    found = verdicts(tmp_path, main, f"{use} int other;")
    assert [each == "parallel" for each in found] == [expected] * 2


@pytest.mark.parametrize(
    ("source", "expected"),
    [("y", False), ("plain", False), ("*far", False), ("z", True), ("h", True), ("array", True)],
)
def test_a_restrict_global_may_have_copies(tmp_path, source, expected):
    main = f"""double *restrict g, *restrict h, *plain, **far, array[100];
    void f(double *y, double *restrict z) {{ {LOOP} g[i + 1] = ({source})[i]; }}"""
    assert is_parallel(tmp_path, main, whole_program=False) == expected


@pytest.mark.parametrize("effect", ['printf("%d", i)', "a[i + 1] = a[i]", "total = total * 2 + i"])
@pytest.mark.parametrize(("calls", "expected"), [("p(0); p = fill;", "unknown"), ("", "serial")])
def test_one_of_several_targets_proves_nothing(tmp_path, effect, calls, expected):
    main = f"""#include <stdio.h>
    {FUNCTIONS} int total; static void first(int i) {{ {effect}; }}
    void f(void) {{ void (*p)(int) = first; {calls} {LOOP} p(i); }}"""
    assert verdicts(tmp_path, main, whole_program=False) == [expected]


@pytest.mark.parametrize(("order", "expected"), [("LITTLE", "serial"), ("BIG", "parallel")])
def test_the_byte_order_is_little_endian(tmp_path, order, expected):
    own = f"#if __BYTE_ORDER__ == __ORDER_{order}_ENDIAN__"
    systems = f"#include <endian.h>\n#if __BYTE_ORDER == __{order}_ENDIAN"
    step = "\n#define K 1\n#else\n#define K 0\n#endif\n"
    for test in (own, systems):
        main = f"{test}{step} void f(double *a) {{ {LOOP} a[i + K] = a[i] + 1; }}"
        assert verdicts(tmp_path, main) == [expected]
    main = (
        f"{own}{step}subroutine f(a)\nreal a(100)\ndo i = 1, 99\na(i + K) = a(i) + 1\nend do\nend"
    )
    assert verdicts(tmp_path, main, suffix="F90") == [expected]
