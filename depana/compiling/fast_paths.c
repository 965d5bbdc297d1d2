/* Keeps some freed objects for the next ones of their size: a list with the room for its items.
 *
 * Invariant: what is on a shelf refers to nothing, nothing refers to it, and the cycle collector
 * does not know of it. Python's allocator stays as it is, so any code may free what is made here.
 */
#define FAST_PATHS_ALONE
#include "fast_paths.h"

#ifdef FAST_PATHS

enum { MAX_TUPLE = 12 };
enum { SMALL_LIST = 4, MAX_LIST = 8 }; /* the room that appending gives, first and then */

static Shelf lists[2], tuples[MAX_TUPLE + 1];
Shelf fast_objects[2][MAX_WORDS + 1];
PyObject *fast_boxed[BOXED];
int fast_depth;

INLINE void destroy(PyObject *object) { Py_TYPE(object)->tp_dealloc(object); }

INLINE void drop(PyObject **items, Py_ssize_t count) {
    while (count--) {
        PyObject *item = items[count];
        items[count] = NULL;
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
    if (!fits || !fast_put(&lists[list->allocated == MAX_LIST], (PyObject *)list))
        destroy((PyObject *)list);
}

static void release_tuple(PyTupleObject *tuple) {
    Py_ssize_t size = Py_SIZE(tuple);
    PyObject_GC_UnTrack(tuple);
    drop(tuple->ob_item, size);
    if (size > MAX_TUPLE || !fast_put(&tuples[size], (PyObject *)tuple))
        destroy((PyObject *)tuple);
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

PyObject *fast_new_list(Py_ssize_t size) {
    PyObject *list = size <= SMALL_LIST ? fast_take(&lists[0]) : NULL;
    if (list == NULL && size <= MAX_LIST) list = fast_take(&lists[1]);
    if (list != NULL) {
        memset(((PyListObject *)list)->ob_item, 0, SMALL_LIST * WORD);
        if (size > SMALL_LIST) memset(((PyListObject *)list)->ob_item, 0, MAX_LIST * WORD);
        PyObject_GC_Track(list);
    } else {
        Py_ssize_t room = size <= SMALL_LIST ? SMALL_LIST : MAX_LIST;
        list = PyList_New(size == 0 || size > MAX_LIST ? size : room);
        if (list == NULL) return NULL;
    }
    Py_SET_SIZE(list, size);
    return list;
}

INLINE bool is_sequence(PyObject *items) {
    return PyList_CheckExact(items) || PyTuple_CheckExact(items);
}

/* A new list, for one that is copied from. Making it may start the collector, which runs any code,
 * so only a shelved one will do. */
INLINE PyObject *spare_list(Py_ssize_t size) {
    bool has_one = size <= MAX_LIST && (lists[1].count || (size <= SMALL_LIST && lists[0].count));
    return has_one ? fast_new_list(size) : NULL;
}

PyObject *fast_list_of(PyObject *items) {
    PyObject *list = is_sequence(items) ? spare_list(Py_SIZE(items)) : NULL;
    if (list == NULL) return PySequence_List(items);
    copy(PySequence_Fast_ITEMS(list), PySequence_Fast_ITEMS(items), Py_SIZE(list));
    return list;
}

INLINE Py_ssize_t clamped(CPyTagged index, Py_ssize_t size) {
    Py_ssize_t position = CPyTagged_ShortAsSsize_t(index);
    return position < 0 ? Py_MAX(position + size, 0) : Py_MIN(position, size);
}

PyObject *fast_list_slice(PyObject *list, CPyTagged start, CPyTagged end) {
    if (PyList_CheckExact(list) && CPyTagged_CheckShort(start | end)) {
        Py_ssize_t first = clamped(start, Py_SIZE(list)), last = clamped(end, Py_SIZE(list));
        PyObject *slice = spare_list(Py_MAX(last - first, 0));
        if (slice != NULL) {
            copy(PySequence_Fast_ITEMS(slice), PySequence_Fast_ITEMS(list) + first, last - first);
            return slice;
        }
    }
    return CPyList_GetSlice(list, start, end);
}

PyObject *fast_concatenation(PyObject *left, PyObject *right) {
    bool are_lists = PyList_CheckExact(left) && PyList_CheckExact(right);
    PyObject *both = are_lists ? spare_list(Py_SIZE(left) + Py_SIZE(right)) : NULL;
    if (both == NULL) return CPySequence_Concat(left, right);
    copy(PySequence_Fast_ITEMS(both), PySequence_Fast_ITEMS(left), Py_SIZE(left));
    copy(PySequence_Fast_ITEMS(both) + Py_SIZE(left), PySequence_Fast_ITEMS(right), Py_SIZE(right));
    return both;
}

PyObject *fast_extend(PyObject *list, PyObject *items) {
    Py_ssize_t size = Py_SIZE(list);
    if (!is_sequence(items) || size + Py_SIZE(items) > ((PyListObject *)list)->allocated)
        return CPyList_Extend(list, items);
    copy(((PyListObject *)list)->ob_item + size, PySequence_Fast_ITEMS(items), Py_SIZE(items));
    Py_SET_SIZE(list, size + Py_SIZE(items));
    Py_RETURN_NONE;
}

PyObject *fast_new_tuple(Py_ssize_t size) {
    PyObject *tuple = size <= MAX_TUPLE ? fast_take(&tuples[size]) : NULL;
    if (tuple == NULL) return PyTuple_New(size);
    PyObject_GC_Track(tuple);
    return tuple;
}

PyObject *fast_tuple_of(PyObject *list) {
    Py_ssize_t size = Py_SIZE(list);
    PyObject *tuple = size <= MAX_TUPLE ? fast_take(&tuples[size]) : NULL;
    if (tuple == NULL) return PyList_AsTuple(list);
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
