"""Compiles the hot modules with mypyc. Where that fails, the same source installs uncompiled.

DEPANA_COMPILE=0 skips compiling, and DEPANA_COMPILE=1 makes a failure to compile an error.
"""

import atexit
import os
import re
import runpy
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from glob import glob
from pathlib import Path

from setuptools import Distribution, Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

# A package's __init__.py always stays Python. No instance attribute in these may be Final: mypyc
# 2.5 borrows it, and can free its owner first.
COMPILED = [
    "solver/*.py",
    "frontends/ir.py",
    "frontends/traversal.py",
    "frontends/source/text.py",
    "frontends/source/preprocess/fortran_lines.py",
    "frontends/source/preprocess/output.py",
    "frontends/source/preprocess/tokens.py",
    "frontends/source/preprocess/replacement.py",
    "frontends/c/builder.py",
    "frontends/c/calls.py",
    "frontends/c/declarations.py",
    "frontends/c/declarators.py",
    "frontends/c/expressions.py",
    "frontends/c/extensions.py",
    "frontends/c/guesses.py",
    "frontends/c/names.py",
    "frontends/c/objects.py",
    "frontends/c/pragmas.py",
    "frontends/c/precompiled.py",
    "frontends/c/statements.py",
    "frontends/c/stream.py",
    "frontends/c/thread_state.py",
    "frontends/c/units.py",
    "frontends/c/values.py",
    "frontends/fortran/**/*.py",
    "frontends/symbolic/**/*.py",
    "frontends/flow/**/*.py",
    "frontends/systems/**/*.py",
    "depana/dependence/**/*.py",
    "depana/verdicts/**/*.py",
    "depana/analysis/**/*.py",
    "depana/driver/summaries.py",
    "depana/plain.py",
    "depana/report/json_rows.py",
    "depana/report/text.py",
    "depana/words.py",
]

# Python frees deeply nested objects later, through a list that runs in the cycle collector's
# headers. mypyc 2.5 asks for that even for an acyclic class, which has no header, so that the
# memory before the object is overwritten. A destructor that is not the object's own turns it off.
PRELUDE = """\
#include <Python.h>
#include <CPy.h>
#ifndef CPy_TRASHCAN_BEGIN
#error "see whether this mypyc frees acyclic classes safely"
#endif
#undef CPy_TRASHCAN_BEGIN
#define CPy_TRASHCAN_BEGIN(object, destructor_of_type) Py_TRASHCAN_BEGIN(object, \\
    (PyType_IS_GC(Py_TYPE(object)) ? (destructor)destructor_of_type : NULL))
"""

SUPPORT = os.path.abspath(os.path.join("depana", "compiling"))  # no package, so not installed
# What `fast_paths.h` cannot take over by a macro.
REDIRECTED = {
    "type->tp_alloc(type, 0)": "fast_new_object(type, sizeof *self)",
    "Py_TYPE(self)->tp_free((PyObject *)self)": "fast_free_object((PyObject *)self, sizeof *self)",
}

# Compiling these harder gains as much as it would for all.
HOTTEST = re.compile(r"___solver___|___symbolic___(linear|search|encoding|substitution)")
# Much of mypyc's code handles errors. GCC can move that out of the way of the rest.
LAYOUT = ["-freorder-blocks-and-partition", "-freorder-blocks-algorithm=stc"]
BATCHES = 24
NESTED = ("frontends", "solver")

CHOICE = os.environ.get("DEPANA_COMPILE", "")

# A fresh folder for each build: one kept in the checkout would pass its files to the next.
SCRATCH = tempfile.mkdtemp(prefix="depana-build-")
atexit.register(shutil.rmtree, SCRATCH, ignore_errors=True)


def installed_path(path):
    """`solver/` and `frontends/` stand at the top of the repository, but install inside depana."""
    return os.path.join("depana", path) if path.startswith(NESTED) else path


def packages():
    found = find_packages(include=["depana*", *(f"{name}*" for name in NESTED)])
    return sorted({installed_path(name).replace(os.sep, ".") for name in found})


def generate_extensions():
    from mypyc.build import mypycify

    # mypyc names a module by its path, so it is given a copy that is laid out as installed.
    staged = os.path.join(SCRATCH, "source")
    for name in ("depana", *NESTED):
        links = shutil.ignore_patterns(*NESTED)
        shutil.copytree(name, os.path.join(staged, installed_path(name)), ignore=links)
    found = sorted(path for pattern in COMPILED for path in glob(pattern, recursive=True))
    sources = [installed_path(path) for path in found if os.path.basename(path) != "__init__.py"]
    with_methods = runpy.run_path(os.path.join(SUPPORT, "records.py"))["with_methods"]
    for path in (Path(staged, source) for source in sources):
        path.write_text(with_methods(path.read_text("utf-8")), "utf-8")
    # The build environment has none of the run-time dependencies, and style is not its business.
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    with chdir(staged):
        extensions = mypycify(
            [*flags, f"--cache-dir={os.path.join(SCRATCH, 'cache')}", *sources],
            opt_level="1",  # most of the time is spent in Python's own library
            debug_level="0",
            multi_file=True,
            group_name="depana.compiled",
            target_dir=os.path.join(SCRATCH, "c"),
        )
    # mypyc writes a dotted group's headers to its package's folder, and the C files above it.
    for extension in extensions:
        generated = os.path.join(SCRATCH, "c", "depana")
        extension.include_dirs = [*extension.include_dirs, generated, SUPPORT]
        if sys.platform == "linux":  # most calls go to Python's own library
            extension.extra_compile_args = [*extension.extra_compile_args, "-fno-plt"]
    if sys.platform == "linux":
        allocator = shutil.copy(os.path.join(SUPPORT, "allocator.c"), SCRATCH)
        extensions.append(Extension("depana._allocator", [allocator]))
    return extensions


def batches(sources):
    """Joins the modules' C files into a few, so that their large header is read less often.

    Gives each file that is to be compiled, and whether it is among the hottest.
    """
    modules = [path for path in sources if os.path.basename(path).startswith("__native_")]
    hot = [path for path in modules if HOTTEST.search(os.path.basename(path))]
    rest = [path for path in modules if path not in hot]
    groups = [hot[::2], hot[1::2], *(rest[number::BATCHES] for number in range(BATCHES))]
    files = {}
    for number, group in enumerate(filter(None, groups)):
        text = "".join(Path(path).read_text("utf-8") for path in group)
        for call, faster in REDIRECTED.items():
            text = text.replace(call, faster)
        batch = Path(group[0]).with_name(f"batch{number}.c")
        batch.write_text(f'{PRELUDE}#include "fast_paths.h"\n{text}', "utf-8")
        files[str(batch)] = group[0] in hot
    if modules:
        files[shutil.copy(os.path.join(SUPPORT, "fast_paths.c"), SCRATCH)] = True
    return files | {path: False for path in sources if path not in modules}


class ParallelBuild(build_ext):
    """mypyc makes one library of many C files, which setuptools would compile one by one."""

    def accepts(self, flags):
        probe = Path(SCRATCH, "probe.c")
        probe.write_text("int probe;\n")
        try:
            self.compiler.compile([str(probe)], self.build_temp, extra_postargs=[*flags, "-Werror"])
        except CompileError:
            return False
        return True

    def build_extensions(self):
        compile_files = self.compiler.compile
        is_unix = self.compiler.compiler_type == "unix"
        harder = ["-O2"] if is_unix else []
        layout = LAYOUT if is_unix and self.accepts(LAYOUT) else []

        def compile_on_all_cores(sources, extra_postargs, **settings):
            def compile_one(path, is_hot):
                flags = [*extra_postargs, *layout, *(harder if is_hot else ())]
                return compile_files([path], extra_postargs=flags, **settings)

            with ThreadPoolExecutor(os.cpu_count()) as pool:
                files = batches(sources)
                objects = pool.map(compile_one, files, files.values())
                return [name for names in objects for name in names]

        self.compiler.compile = compile_on_all_cores
        super().build_extensions()


class CompileIfPossible(build_ext):
    """Adds all of the compiled modules to the build, or none."""

    def run(self):
        # A library beside its source would hide every later edit of that source.
        if self.inplace or self.editable_mode:
            return
        try:
            build = ParallelBuild(Distribution({"ext_modules": generate_extensions()}))
            build.build_lib = os.path.join(SCRATCH, "compiled")
            build.build_temp = os.path.join(SCRATCH, "objects")
            build.parallel = True
            build.ensure_finalized()
            build.run()
        except (Exception, SystemExit) as error:  # mypyc exits on code that it rejects
            if CHOICE == "1":
                raise
            print(f"warning: depana is installed uncompiled: {error}", file=sys.stderr)
        else:
            shutil.copytree(build.build_lib, self.build_lib, dirs_exist_ok=True)


class Depana(Distribution):
    """Its extensions are generated only when they are built, so that other steps stay quick."""

    def has_ext_modules(self):
        return CHOICE != "0"


setup(
    packages=packages(),
    distclass=Depana,
    cmdclass={"build_ext": CompileIfPossible},
    options={"build": {"build_base": os.path.join(SCRATCH, "build")}},
)
