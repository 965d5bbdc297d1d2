/* `depana._arenas`, on Linux: puts Python's small objects on huge pages, which saves most page
 * faults and misses of the TLB. It lasts as long as the process, so only the command asks for it.
 */
#include <Python.h>
#include <sys/mman.h>

enum { ARENA = 1 << 20, HUGE_PAGE = 2 << 20, STRETCH = 8 << 20, MOST_SPARE = 16 };

static PyObjectArenaAllocator usual; /* it frees with munmap, whoever made the mapping */
static char *next, *end;
static void *spare[MOST_SPARE];
static int spares;

static void *allocate(void *context, size_t size) {
    if (size != ARENA) return usual.alloc(context, size);
    if (spares) return spare[--spares];
    if (next == end) {
        char *start = usual.alloc(context, STRETCH + HUGE_PAGE);
        if (start == NULL) return usual.alloc(context, size);
        next = start + -(uintptr_t)start % HUGE_PAGE;
        end = next + STRETCH;
        madvise(next, STRETCH, MADV_HUGEPAGE); /* where it fails, the pages are the usual ones */
    }
    next += ARENA;
    return next - ARENA;
}

static void release(void *context, void *arena, size_t size) {
    if (size == ARENA && spares < MOST_SPARE)
        spare[spares++] = arena;
    else
        usual.free(context, arena, size);
}

static PyObject *use_huge_pages(PyObject *module, PyObject *unused) {
    if (usual.alloc == NULL) {
        PyObject_GetArenaAllocator(&usual);
        PyObject_SetArenaAllocator(&(PyObjectArenaAllocator){usual.ctx, allocate, release});
    }
    Py_RETURN_NONE;
}

static PyMethodDef methods[] = {{"use_huge_pages", use_huge_pages, METH_NOARGS, NULL}, {NULL}};
static PyModuleDef module = {PyModuleDef_HEAD_INIT, "depana._arenas", NULL, -1, methods};

PyMODINIT_FUNC PyInit__arenas(void) { return PyModule_Create(&module); }
