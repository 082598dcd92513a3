/* Bounded tables of conversions that have been made already. */

#include "engine.h"

enum { FIRST_SIZE = 32 };

/* The memo is empty before any value is let go of, which may run code that uses it. */
void memo_forget(Memo *memo)
{
    Memo old = *memo;
    *memo = (Memo){.most = old.most};
    for (size_t at = 0; old.entries && at <= old.mask; at++) {
        Py_XDECREF(old.entries[at].value);
        Py_XDECREF(old.entries[at].owner);
    }
    PyMem_Free(old.entries);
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
        memo_forget(memo);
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
