/* Bounded tables of conversions that have been made already. */

#include "engine.h"

enum { FIRST_SIZE = 32, LARGEST = 1 << 15 };

Memo *new_memos(PyObject *sizes)
{
    Py_ssize_t count = PyTuple_Size(sizes);
    Memo *memos = new_array((size_t)count, sizeof(Memo));
    for (Py_ssize_t at = 0; memos && at < count; at++) {
        size_t most = PyLong_AsSize_t(PyTuple_GetItem(sizes, at));
        if (PyErr_Occurred()) {
            PyMem_Free(memos);
            return NULL;
        }
        memos[at].most = most < LARGEST ? most : LARGEST;
    }
    return memos;
}

/* The memo is empty before any value is let go of, which may run code that uses it. */
static void forget(Memo *memo)
{
    Memo old = *memo;
    *memo = (Memo){.most = old.most};
    for (size_t at = 0; old.entries && at <= old.mask; at++) {
        Py_XDECREF(old.entries[at].value);
        Py_XDECREF(old.entries[at].owner);
    }
    PyMem_Free(old.entries);
}

void free_memos(Memo *memos, Py_ssize_t count)
{
    for (Py_ssize_t at = 0; memos && at < count; at++)
        forget(&memos[at]);
    PyMem_Free(memos);
}

static bool grow(Memo *memo)
{
    Memo old = *memo;
    size_t size = old.entries ? 2 * (old.mask + 1) : FIRST_SIZE;
    Entry *entries = PyMem_Calloc(size, sizeof(Entry));
    if (!entries)
        return false;
    memo->entries = entries;
    memo->mask = size - 1;
    for (size_t at = 0; old.entries && at <= old.mask; at++)
        if (old.entries[at].value)
            *memo_entry(memo, old.entries[at].key) = old.entries[at];
    PyMem_Free(old.entries);
    return true;
}

void memo_put(Memo *memo, Key key, PyObject *value, PyObject *owner)
{
    if (memo->used >= memo->most) {
        if (memo->hits < memo->used)
            memo->most = 0;
        forget(memo);
        return;
    }
    /* A small table is kept sparse, since a second probe is a branch that cannot be predicted. */
    size_t needed = memo->used * (memo->used < 256 ? 8 : 2);
    if (needed >= memo->mask && !grow(memo))
        return;
    Entry *entry = memo_entry(memo, key);
    if (!entry->value) {
        *entry = (Entry){key, Py_NewRef(value), Py_XNewRef(owner)};
        memo->used++;
    }
}
