/* `depana._allocator`, on Linux: a home for Python's small objects. It lasts as long as the process,
 * so only the command and its workers ask for it.
 *
 * Python's own allocator chains its free blocks through the blocks themselves. After a routine's
 * facts are freed, each new object then waits for a miss of the cache. Here a *page* holds blocks of
 * one size and has a bit for each that is free, so they go out again in order of address, and can be
 * fetched ahead. The latest freed of each size wait on a *stack*. All pages lie on huge ones.
 *
 * Invariant: a block outside the heap came from the usual allocator, and goes back to it.
 */
#include <Python.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { GRAIN = 16, LARGEST = 2048, PAGE = 1 << 14, HUGE_PAGE = 2 << 20, PAGES = 1 << 18 };
enum { WORDS = PAGE / GRAIN / 64, BATCH = 32 };
#define HEAP_BYTES ((uint64_t)PAGES * PAGE)

typedef struct Page {
    struct Page *next, **link; /* `link` points to it, among the pages that have a free block */
    size_t taken;
    uint64_t is_free[WORDS]; /* by the grain at which a block starts */
} Page;

typedef struct {
    size_t count;
    Page *pages;
    char *stack[2 * BATCH];
} Size;

static PyMemAllocatorEx usual;
static char *heap;
static Page *pages, *empty_pages;
static uint8_t grains_of[PAGES]; /* of the blocks of each page */
static size_t page_count;
static Size sizes[LARGEST / GRAIN + 1];

static void enlist(Page *page, Page **list) {
    page->link = list;
    page->next = *list;
    if (page->next != NULL) page->next->link = &page->next;
    *list = page;
}

static void delist(Page *page) {
    *page->link = page->next;
    if (page->next != NULL) page->next->link = page->link;
    page->link = NULL;
}

static bool add_page(size_t grains) {
    if (empty_pages == NULL && page_count == PAGES) return false;
    Page *page = empty_pages != NULL ? empty_pages : &pages[page_count++];
    if (page == empty_pages) delist(page);
    memset(page->is_free, 0, sizeof page->is_free);
    for (size_t grain = 0; grain + grains <= PAGE / GRAIN; grain += grains)
        page->is_free[grain / 64] |= 1ULL << grain % 64;
    grains_of[page - pages] = grains;
    enlist(page, &sizes[grains].pages);
    return true;
}

/* Of an empty stack: the lowest address goes on top. */
static __attribute__((noinline)) bool fill_stack(size_t grains) {
    Size *size = &sizes[grains];
    if (size->pages == NULL && !add_page(grains)) return false;
    char *found[BATCH];
    size_t count = 0;
    while (count < BATCH && size->pages != NULL) {
        Page *page = size->pages;
        char *start = heap + (page - pages) * PAGE;
        size_t word = 0;
        while (word < WORDS) {
            uint64_t bits = page->is_free[word];
            for (; bits != 0 && count < BATCH; bits &= bits - 1, page->taken++) {
                found[count] = start + (64 * word + __builtin_ctzll(bits)) * GRAIN;
                __builtin_prefetch(found[count++], 1);
            }
            page->is_free[word] = bits;
            if (bits != 0) break;
            word++;
        }
        if (word == WORDS) delist(page);
    }
    while (count > 0) size->stack[size->count++] = found[--count];
    return true;
}

/* Of a full stack: the older half goes back to its pages. */
static __attribute__((noinline)) void halve_stack(Size *size) {
    for (size_t position = 0; position < BATCH; position++) {
        size_t offset = size->stack[position] - heap, grain = offset % PAGE / GRAIN;
        Page *page = &pages[offset / PAGE];
        page->is_free[grain / 64] |= 1ULL << grain % 64;
        if (page->link == NULL) enlist(page, &size->pages);
        if (--page->taken == 0) {
            delist(page);
            enlist(page, &empty_pages);
        }
        size->stack[position] = size->stack[BATCH + position];
    }
    size->count = BATCH;
}

static bool is_small(size_t bytes) { return 0 < bytes && bytes <= LARGEST; }
static bool is_ours(void *block) { return (uintptr_t)block - (uintptr_t)heap < HEAP_BYTES; }
static size_t grains_in(void *block) { return grains_of[((char *)block - heap) / PAGE]; }

static void *allocate(void *context, size_t bytes) {
    size_t grains = (bytes + GRAIN - 1) / GRAIN;
    if (!is_small(bytes) || (sizes[grains].count == 0 && !fill_stack(grains)))
        return usual.malloc(usual.ctx, bytes);
    return sizes[grains].stack[--sizes[grains].count];
}

/* Python has checked that the product does not overflow. */
static void *allocate_zeros(void *context, size_t count, size_t bytes) {
    if (!is_small(count * bytes)) return usual.calloc(usual.ctx, count, bytes);
    void *block = allocate(context, count * bytes);
    return block == NULL ? NULL : memset(block, 0, count * bytes);
}

static void release(void *context, void *block) {
    if (!is_ours(block)) {
        usual.free(usual.ctx, block);
        return;
    }
    Size *size = &sizes[grains_in(block)];
    size->stack[size->count++] = block;
    if (size->count == 2 * BATCH) halve_stack(size);
}

static void *resize(void *context, void *block, size_t bytes) {
    if (block == NULL) return allocate(context, bytes);
    if (!is_ours(block)) return usual.realloc(usual.ctx, block, bytes);
    size_t room = grains_in(block) * GRAIN;
    if (room / 2 < bytes && bytes <= room) return block;
    void *moved = allocate(context, bytes);
    if (moved != NULL) {
        memcpy(moved, block, Py_MIN(bytes, room));
        release(context, block);
    }
    return moved;
}

/* The heap costs memory only where it is used, but would count in full against a limit. */
static bool can_reserve(void) {
#ifdef Py_GIL_DISABLED
    return false;
#else
    struct rlimit space, data;
    if (getrlimit(RLIMIT_AS, &space) != 0 || getrlimit(RLIMIT_DATA, &data) != 0) return false;
    return sizeof heap == 8 && space.rlim_cur == RLIM_INFINITY && data.rlim_cur == RLIM_INFINITY;
#endif
}

static PyObject *install(PyObject *module, PyObject *unused) {
    if (heap != NULL || !can_reserve()) Py_RETURN_NONE;
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    size_t table = PAGES * sizeof(Page);
    char *start = mmap(NULL, table + HEAP_BYTES + HUGE_PAGE, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (start == MAP_FAILED) Py_RETURN_NONE;
    pages = (Page *)start;
    start += table;
    heap = start + -(uintptr_t)start % HUGE_PAGE;
    madvise(heap, HEAP_BYTES, MADV_HUGEPAGE); /* where it fails, the pages are the usual ones */
    PyMemAllocatorEx ours = {NULL, allocate, allocate_zeros, resize, release}, other;
    PyMem_GetAllocator(PYMEM_DOMAIN_OBJ, &usual);
    PyMem_GetAllocator(PYMEM_DOMAIN_MEM, &other);
    /* Under Python's debugging hooks the two differ, and are left alone. */
    if (memcmp(&usual, &other, sizeof usual) == 0) {
        PyMem_SetAllocator(PYMEM_DOMAIN_OBJ, &ours);
        PyMem_SetAllocator(PYMEM_DOMAIN_MEM, &ours);
    }
    Py_RETURN_NONE;
}

static PyMethodDef methods[] = {{"install", install, METH_NOARGS, NULL}, {NULL}};
static PyModuleDef module = {PyModuleDef_HEAD_INIT, "depana._allocator", NULL, -1, methods};

PyMODINIT_FUNC PyInit__allocator(void) { return PyModule_Create(&module); }
