/* Included before the C that mypyc writes. Each macro gives a call's usual case in line, and hands
 * every other case to the function of the same name. fast_paths.c has the rest.
 *
 * They know the layout of CPython's lists and tuples and rest on its lock, so they are used only
 * with the version that the tests run on.
 */
#include <Python.h>
#include <CPy.h>

#if defined(__GNUC__) && PY_VERSION_HEX < 0x030C0000 && !defined(Py_REF_DEBUG) && SIZEOF_SIZE_T == 8
#define FAST_PATHS
#define INLINE static inline __attribute__((always_inline))

enum { LEAST_BOXED = -1024, BOXED = 17 * 1024, MAX_DEPTH = 40 };
enum { SHELF = 255, WORD = sizeof(void *), MAX_WORDS = 48 };

typedef struct {
    size_t count;
    PyObject *objects[SHELF];
} Shelf;

INLINE PyObject *fast_take(Shelf *shelf) {
    if (shelf->count == 0) return NULL;
    PyObject *object = shelf->objects[--shelf->count];
    object->ob_refcnt = 1;
    return object;
}

INLINE bool fast_put(Shelf *shelf, PyObject *object) {
    if (shelf->count == SHELF) return false;
    shelf->objects[shelf->count++] = object;
    return true;
}

extern Shelf fast_objects[2][MAX_WORDS + 1]; /* without the collector's header, and with it */
extern PyObject *fast_boxed[BOXED];
extern int fast_depth; /* of objects that are being freed, one inside another */

PyObject *fast_allocate(PyTypeObject *type, size_t size);
int fast_grow(PyObject *list, PyObject *item);
void fast_release(PyObject *object);
PyObject *fast_box(CPyTagged number);
PyObject *fast_new_list(Py_ssize_t size);
PyObject *fast_list_of(PyObject *items);
PyObject *fast_copy(PyObject *list);
PyObject *fast_list_slice(PyObject *list, CPyTagged start, CPyTagged end);
PyObject *fast_concatenation(PyObject *left, PyObject *right);
PyObject *fast_extend(PyObject *list, PyObject *items);
PyObject *fast_new_tuple(Py_ssize_t size);
PyObject *fast_tuple_of(PyObject *list);

#ifndef FAST_PATHS_ALONE

#define COLD(function) __typeof__(function) function __attribute__((cold))
COLD(CPy_AddTraceback);
COLD(CPy_AttributeError);
COLD(CPy_TypeError);
COLD(CPy_TypeErrorTraceback);

/* Objects */

/* Whether objects of the type are fields of that size, with no dictionary or weak references. */
INLINE bool fast_is_plain(PyTypeObject *type, size_t size) {
    return size % WORD == 0 && size / WORD <= MAX_WORDS && (size_t)type->tp_basicsize == size
        && !(type->tp_flags & Py_TPFLAGS_MANAGED_DICT);
}

INLINE PyObject *fast_new_object(PyTypeObject *type, size_t size) {
    bool is_tracked = PyType_IS_GC(type);
    PyObject *object =
        fast_is_plain(type, size) ? fast_take(&fast_objects[is_tracked][size / WORD]) : NULL;
    if (object == NULL) return fast_allocate(type, size);
    CPY_UNROLL_LOOP(48)
    for (size_t offset = sizeof *object; offset < size; offset += WORD)
        memset((char *)object + offset, 0, WORD);
    object->ob_type = (PyTypeObject *)Py_NewRef(type);
    if (is_tracked) PyObject_GC_Track(object);
    return object;
}

/* The collector's header remembers that a finaliser has run, so such an object is not kept. */
INLINE void fast_free_object(PyObject *object, size_t size) {
    PyTypeObject *type = Py_TYPE(object);
    bool is_tracked = PyType_IS_GC(type);
    if (!fast_is_plain(type, size) || (is_tracked && type->tp_finalize != NULL)
        || !fast_put(&fast_objects[is_tracked][size / WORD], object))
        type->tp_free(object);
}

INLINE int fast_is_true(PyObject *object) {
    if (object == Py_True) return 1;
    return object == Py_None || object == Py_False ? 0 : PyObject_IsTrue(object);
}

INLINE char fast_is_literal(PyObject *text, PyObject *literal, Py_ssize_t length) {
    if (text == literal) return 1;
    return PyUnicode_GET_LENGTH(text) == length && CPyStr_EqualLiteral(text, literal, length);
}

#undef Py_INCREF
#undef Py_TYPE
#define Py_INCREF(object) ((void)((PyObject *)(object))->ob_refcnt++)
#define Py_TYPE(object) (((PyObject *)(object))->ob_type)

/* There are so many of these that functions would slow the compiler. */
#undef Py_DECREF
#undef Py_XDECREF
#undef CPy_DECREF_NO_IMM
#undef CPy_XDECREF_NO_IMM
#define Py_DECREF(object) ({ PyObject *held = (PyObject *)(object); \
    if (--held->ob_refcnt == 0) fast_release(held); })
#define Py_XDECREF(object) ({ PyObject *any = (PyObject *)(object); if (any) Py_DECREF(any); })
#define CPy_DECREF_NO_IMM Py_DECREF
#define CPy_XDECREF_NO_IMM Py_XDECREF
#define PyObject_IsTrue fast_is_true
#define CPyStr_EqualLiteral fast_is_literal
#define CPyStr_IsTrue(text) (PyUnicode_GET_LENGTH(text) != 0)

/* Freeing is put off only where it is deeply nested, and as in setup.py never without a header. */
#undef CPy_TRASHCAN_BEGIN
#define CPy_TRASHCAN_BEGIN(object, own) Py_TRASHCAN_BEGIN_CONDITION(object, \
    fast_depth >= MAX_DEPTH && PyType_IS_GC(Py_TYPE(object)) \
    && Py_TYPE(object)->tp_dealloc == (destructor)own)

/* Integers. A tagged one is twice its value, or else odd, and then a pointer. */

/* The value, if it is short and not negative; else something larger than any size. */
INLINE size_t fast_position(CPyTagged number) { return number >> 1 | number << 63; }

INLINE PyObject *fast_as_object(CPyTagged number) {
    size_t position = fast_position(number - 2 * LEAST_BOXED);
    PyObject *known = position < BOXED ? fast_boxed[position] : NULL;
    return likely(known != NULL) ? Py_NewRef(known) : fast_box(number);
}

/* mypyc's own boxes both factors if one is negative. */
INLINE CPyTagged fast_product(CPyTagged left, CPyTagged right) {
    Py_ssize_t product;
    if (unlikely(CPyTagged_CheckLong(left | right)
                 || __builtin_mul_overflow((Py_ssize_t)left, (Py_ssize_t)right >> 1, &product)))
        return CPyTagged_Multiply_(left, right);
    return product;
}

INLINE CPyTagged fast_bit_length(CPyTagged number) {
    if (unlikely(CPyTagged_CheckLong(number) || (Py_ssize_t)number <= 0))
        return CPyTagged_BitLength(number);
    return 2 * (63 - __builtin_clzll(number));
}

#define CPyTagged_StealAsObject fast_as_object
#define CPyTagged_Multiply fast_product
#define CPyTagged_BitLength fast_bit_length

/* Lists and tuples */

#define ITEMS(list) (((PyListObject *)(list))->ob_item)
#define HAS(list, position) likely((size_t)(position) < (size_t)Py_SIZE(list))

INLINE PyObject *fast_item(PyObject *list, CPyTagged index) {
    size_t position = fast_position(index);
    return HAS(list, position) ? Py_NewRef(ITEMS(list)[position]) : CPyList_GetItem(list, index);
}

INLINE PyObject *fast_borrowed_item(PyObject *list, CPyTagged index) {
    size_t position = fast_position(index);
    return HAS(list, position) ? ITEMS(list)[position] : CPyList_GetItemBorrow(list, index);
}

INLINE PyObject *fast_item_at(PyObject *list, int64_t index) {
    int64_t position = index < 0 ? index + Py_SIZE(list) : index;
    if (HAS(list, position)) return Py_NewRef(ITEMS(list)[position]);
    return CPyList_GetItemInt64(list, index);
}

INLINE PyObject *fast_borrowed_item_at(PyObject *list, int64_t index) {
    int64_t position = index < 0 ? index + Py_SIZE(list) : index;
    return HAS(list, position) ? ITEMS(list)[position] : CPyList_GetItemInt64Borrow(list, index);
}

INLINE bool fast_set_item(PyObject *list, CPyTagged index, PyObject *item) {
    size_t position = fast_position(index);
    if (!HAS(list, position)) return CPyList_SetItem(list, index, item);
    PyObject *old = ITEMS(list)[position];
    ITEMS(list)[position] = item;
    Py_DECREF(old);
    return true;
}

INLINE bool fast_set_item_at(PyObject *list, int64_t index, PyObject *item) {
    if (!HAS(list, index)) return CPyList_SetItemInt64(list, index, item);
    return fast_set_item(list, 2 * index, item);
}

INLINE int fast_append(PyObject *list, PyObject *item) {
    Py_ssize_t size = Py_SIZE(list);
    if (unlikely(size >= ((PyListObject *)list)->allocated)) return fast_grow(list, item);
    ITEMS(list)[size] = Py_NewRef(item);
    Py_SET_SIZE(list, size + 1);
    return 0;
}

INLINE PyObject *fast_pop(PyObject *list) {
    Py_ssize_t last = Py_SIZE(list) - 1;
    if (unlikely(last < 0)) return CPyList_PopLast(list);
    Py_SET_SIZE(list, last);
    return ITEMS(list)[last];
}

#define CPyList_GetItem fast_item
#define CPyList_GetItemBorrow fast_borrowed_item
#define CPyList_GetItemInt64 fast_item_at
#define CPyList_GetItemInt64Borrow fast_borrowed_item_at
#define CPyList_GetItemShort(list, index) fast_item_at(list, (Py_ssize_t)(index) >> 1)
#define CPyList_GetItemShortBorrow(list, index) \
    fast_borrowed_item_at(list, (Py_ssize_t)(index) >> 1)
#define CPyList_SetItem fast_set_item
#define CPyList_SetItemInt64 fast_set_item_at
#define CPyList_SetItemUnsafe(list, position, item) (ITEMS(list)[position] = (item))
#define PyList_Append fast_append
#define CPyList_PopLast fast_pop
#define PyList_New fast_new_list
#define PySequence_List fast_list_of
#define CPyList_Copy fast_copy
#define CPyList_GetSlice fast_list_slice
#define CPySequence_Concat fast_concatenation
#define CPyList_Extend fast_extend
#define PyTuple_New fast_new_tuple
#define PyList_AsTuple fast_tuple_of

#endif
#else
#define fast_new_object(type, size) (type)->tp_alloc(type, 0)
#define fast_free_object(object, size) Py_TYPE(object)->tp_free(object)
#endif
