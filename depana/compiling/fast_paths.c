/* Keeps some freed objects for the next ones of their size: a list with the room for its items.
 * Past those, it goes straight to Python's allocator, so making one never starts the cycle collector.
 *
 * Invariant: what is on a shelf refers to nothing, nothing refers to it, and the cycle collector
 * does not know of it. Objects are laid out as Python does it, so any code may free them.
 */
#define FAST_PATHS_ALONE
#include "fast_paths.h"
#include <stddef.h>

#ifdef FAST_PATHS

enum { MAX_TUPLE = 12, MAX_DOUBLED = 128 };
enum { HEADER = 2 * WORD, AHEAD = 6 }; /* the collector's, before an object; items fetched early */
enum { SMALL_LIST = 4, MAX_LIST = 8 }; /* the room that appending gives, first and then */

static Shelf lists[2], tuples[MAX_TUPLE + 1];
Shelf fast_objects[2][MAX_WORDS + 1];
PyObject *fast_boxed[BOXED];
int fast_depth;

INLINE void destroy(PyObject *object) { Py_TYPE(object)->tp_dealloc(object); }

/* A list or a tuple, of which the caller sets all but the count and the type. */
INLINE PyObject *new_container(PyTypeObject *type, size_t size) {
    char *block = PyObject_Malloc(HEADER + size);
    if (block == NULL) return PyErr_NoMemory();
    PyObject *object = (PyObject *)((char *)memset(block, 0, HEADER) + HEADER);
    object->ob_refcnt = 1;
    object->ob_type = type;
    return object;
}

INLINE void free_container(void *object) { PyObject_Free((char *)object - HEADER); }

PyObject *fast_allocate(PyTypeObject *type, size_t size) {
    if (PyType_IS_GC(type) || (size_t)type->tp_basicsize != size) return type->tp_alloc(type, 0);
    PyObject *object = PyObject_Calloc(1, size);
    if (object == NULL) return PyErr_NoMemory();
    object->ob_refcnt = 1;
    object->ob_type = (PyTypeObject *)Py_NewRef(type);
    return object;
}

INLINE void drop(PyObject **items, Py_ssize_t count) {
    while (count--) {
        PyObject *item = items[count];
        items[count] = NULL;
        if (count >= AHEAD) __builtin_prefetch(items[count - AHEAD], 1);
        if (item != NULL && Py_REFCNT(item) == 1) {
            Py_SET_REFCNT(item, 0);
            fast_release(item);
        } else {
            Py_XDECREF(item);
        }
    }
}

INLINE void copy(PyObject **to, PyObject **from, Py_ssize_t count) {
    for (Py_ssize_t position = 0; position < count; position++)
        to[position] = Py_NewRef(from[position]);
}

static void release_list(PyListObject *list) {
    PyObject_GC_UnTrack(list);
    drop(list->ob_item, Py_SIZE(list));
    Py_SET_SIZE(list, 0);
    bool fits = list->allocated >= SMALL_LIST && list->allocated <= MAX_LIST;
    if (!fits || !fast_put(&lists[list->allocated == MAX_LIST], (PyObject *)list)) {
        PyMem_Free(list->ob_item);
        free_container(list);
    }
}

static void release_tuple(PyTupleObject *tuple) {
    Py_ssize_t size = Py_SIZE(tuple);
    PyObject_GC_UnTrack(tuple);
    drop(tuple->ob_item, size);
    if (size > MAX_TUPLE || !fast_put(&tuples[size], (PyObject *)tuple)) free_container(tuple);
}

/* Of one whose last reference is gone. What is deeply nested is left to Python, which can put it off. */
void fast_release(PyObject *object) {
    bool is_shallow = fast_depth++ < MAX_DEPTH;
    if (PyList_CheckExact(object) && is_shallow)
        release_list((PyListObject *)object);
    else if (PyTuple_CheckExact(object) && is_shallow)
        release_tuple((PyTupleObject *)object);
    else
        destroy(object);
    fast_depth--;
}

PyObject *fast_box(CPyTagged number) {
    PyObject *boxed = CPyTagged_StealAsObject(number);
    size_t position = CPyTagged_ShortAsSsize_t(number) - LEAST_BOXED;
    if (CPyTagged_CheckShort(number) && position < BOXED) fast_boxed[position] = Py_NewRef(boxed);
    return boxed;
}

/* The room is not cleared. */
static PyObject *empty_list(Py_ssize_t size) {
    PyObject *spare = size <= SMALL_LIST ? fast_take(&lists[0]) : NULL;
    if (spare == NULL && size <= MAX_LIST) spare = fast_take(&lists[1]);
    if (spare != NULL) return spare;
    Py_ssize_t room = size <= SMALL_LIST ? SMALL_LIST : Py_MAX(size, MAX_LIST);
    PyObject **items = PyMem_New(PyObject *, room);
    if (items == NULL) return PyErr_NoMemory();
    PyListObject *list = (PyListObject *)new_container(&PyList_Type, sizeof *list);
    if (list == NULL) {
        PyMem_Free(items);
        return NULL;
    }
    list->ob_item = items;
    list->allocated = room;
    return (PyObject *)list;
}

PyObject *fast_new_list(Py_ssize_t size) {
    PyObject *list = empty_list(size);
    if (list == NULL) return NULL;
    PyObject **items = ((PyListObject *)list)->ob_item;
    memset(items, 0, SMALL_LIST * WORD);
    if (size > SMALL_LIST) memset(items, 0, size * WORD);
    Py_SET_SIZE(list, size);
    PyObject_GC_Track(list);
    return list;
}

static PyObject *list_from(PyObject **first, Py_ssize_t count, PyObject **rest, Py_ssize_t more) {
    PyObject *list = empty_list(count + more);
    if (list == NULL) return NULL;
    copy(((PyListObject *)list)->ob_item, first, count);
    copy(((PyListObject *)list)->ob_item + count, rest, more);
    Py_SET_SIZE(list, count + more);
    PyObject_GC_Track(list);
    return list;
}

/* Appends to a full list. A short one doubles its room, where Python would add an eighth. */
int fast_grow(PyObject *full, PyObject *item) {
    PyListObject *list = (PyListObject *)full;
    Py_ssize_t size = Py_SIZE(list), room = size < SMALL_LIST ? SMALL_LIST : 2 * size;
    if (size > MAX_DOUBLED || list->allocated != size) return PyList_Append(full, item);
    PyObject **items = PyMem_Realloc(list->ob_item, room * WORD);
    if (items == NULL) return PyList_Append(full, item);
    items[size] = Py_NewRef(item);
    list->ob_item = items;
    list->allocated = room;
    Py_SET_SIZE(list, size + 1);
    return 0;
}

INLINE bool is_sequence(PyObject *items) {
    return PyList_CheckExact(items) || PyTuple_CheckExact(items);
}

PyObject *fast_list_of(PyObject *items) {
    if (!is_sequence(items)) return PySequence_List(items);
    return list_from(PySequence_Fast_ITEMS(items), Py_SIZE(items), NULL, 0);
}

PyObject *fast_copy(PyObject *list) {
    return PyList_CheckExact(list) ? fast_list_of(list) : CPyList_Copy(list);
}

INLINE Py_ssize_t clamped(CPyTagged index, Py_ssize_t size) {
    Py_ssize_t position = CPyTagged_ShortAsSsize_t(index);
    return position < 0 ? Py_MAX(position + size, 0) : Py_MIN(position, size);
}

PyObject *fast_list_slice(PyObject *list, CPyTagged start, CPyTagged end) {
    if (!PyList_CheckExact(list) || !CPyTagged_CheckShort(start | end))
        return CPyList_GetSlice(list, start, end);
    Py_ssize_t first = clamped(start, Py_SIZE(list)), last = clamped(end, Py_SIZE(list));
    return list_from(PySequence_Fast_ITEMS(list) + first, Py_MAX(last - first, 0), NULL, 0);
}

PyObject *fast_concatenation(PyObject *left, PyObject *right) {
    if (!PyList_CheckExact(left) || !PyList_CheckExact(right)) return CPySequence_Concat(left, right);
    return list_from(
        PySequence_Fast_ITEMS(left), Py_SIZE(left), PySequence_Fast_ITEMS(right), Py_SIZE(right));
}

PyObject *fast_extend(PyObject *list, PyObject *items) {
    Py_ssize_t size = Py_SIZE(list);
    if (!is_sequence(items) || size + Py_SIZE(items) > ((PyListObject *)list)->allocated)
        return CPyList_Extend(list, items);
    copy(((PyListObject *)list)->ob_item + size, PySequence_Fast_ITEMS(items), Py_SIZE(items));
    Py_SET_SIZE(list, size + Py_SIZE(items));
    Py_RETURN_NONE;
}

/* Of 1 to MAX_TUPLE items, all NULL. */
INLINE PyObject *blank_tuple(Py_ssize_t size) {
    PyObject *tuple = fast_take(&tuples[size]);
    if (tuple != NULL) return tuple;
    tuple = new_container(&PyTuple_Type, offsetof(PyTupleObject, ob_item) + size * WORD);
    if (tuple == NULL) return NULL;
    Py_SET_SIZE(tuple, size);
    memset(((PyTupleObject *)tuple)->ob_item, 0, size * WORD);
    return tuple;
}

PyObject *fast_new_tuple(Py_ssize_t size) {
    if (size == 0 || size > MAX_TUPLE) return PyTuple_New(size);
    PyObject *tuple = blank_tuple(size);
    if (tuple != NULL) PyObject_GC_Track(tuple);
    return tuple;
}

PyObject *fast_tuple_of(PyObject *list) {
    Py_ssize_t size = Py_SIZE(list);
    if (size == 0 || size > MAX_TUPLE) return PyList_AsTuple(list);
    PyObject *tuple = blank_tuple(size);
    if (tuple == NULL) return NULL;
    bool may_be_in_cycle = false;
    for (Py_ssize_t position = 0; position < size; position++) {
        PyObject *item = PyList_GET_ITEM(list, position);
        may_be_in_cycle |= PyType_IS_GC(Py_TYPE(item));
        PyTuple_SET_ITEM(tuple, position, Py_NewRef(item));
    }
    if (may_be_in_cycle) PyObject_GC_Track(tuple);
    return tuple;
}

#endif
