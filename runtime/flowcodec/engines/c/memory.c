/* Memory(seed): whole numbers, each with the line on which it was first met. */

#include "engine.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

enum { FIRST_SIZE = 64, AHEAD = 32 };

typedef struct {
    int64_t key;
    int64_t line; /* from 1; 0 in an empty entry */
} Sighting;

typedef struct {
    PyObject_HEAD
    Sighting *table;
    size_t size, used;
    int shift;
    uint64_t seed; /* so that no file can be made whose keys all collide */
} Memory;

/* By the high bits, so that growing moves through the old table and the new in step. */
static size_t home(const Memory *self, int64_t key)
{
    uint64_t hash = ((uint64_t)key ^ self->seed) * 0xFF51AFD7ED558CCDULL;
    return (size_t)((hash ^ hash >> 32) * 0xC4CEB9FE1A85EC53ULL >> self->shift);
}

static Sighting *find(const Memory *self, int64_t key)
{
    for (size_t at = home(self, key);; at++) {
        Sighting *entry = &self->table[at & (self->size - 1)];
        if (!entry->line || entry->key == key)
            return entry;
    }
}

/* Small pages make a large table slow twice: to fault in, and to look up at random. */
static Sighting *new_table(size_t size)
{
    Sighting *table = new_array(size, sizeof(Sighting));
#ifdef MADV_HUGEPAGE
    const uintptr_t huge = 1 << 21, start = ((uintptr_t)table + huge - 1) & ~(huge - 1);
    if (table && (uintptr_t)(table + size) >= start + huge)
        madvise((void *)start, ((uintptr_t)(table + size) - start) & ~(huge - 1), MADV_HUGEPAGE);
#endif
    return table;
}

static bool make_room(Memory *self)
{
    if (self->used < self->size / 4 * 3)
        return true;
    size_t old_size = self->size, size = old_size ? 2 * old_size : FIRST_SIZE;
    Sighting *old = self->table, *table = new_table(size);
    if (!table)
        return false;
    self->table = table;
    self->size = size;
    for (self->shift = 64; size > 1; size /= 2)
        self->shift--;
    for (size_t at = 0; at < old_size; at++)
        if (old[at].line)
            *find(self, old[at].key) = old[at];
    PyMem_Free(old);
    return true;
}

/* 1 if there is a next, 0 at the end, and -1 on an error. */
static int next_number(PyObject *iterator, int64_t *number)
{
    PyObject *item = PyIter_Next(iterator);
    if (!item)
        return PyErr_Occurred() ? -1 : 0;
    int overflows;
    *number = PyLong_AsLongLongAndOverflow(item, &overflows); /* quicker than PyLong_AsLongLong */
    Py_DECREF(item);
    if (overflows)
        PyErr_SetString(PyExc_OverflowError, "a key or a line is too large");
    return *number == -1 && PyErr_Occurred() ? -1 : 1;
}

static bool remember(Memory *self, Sighting met, PyObject *repeats)
{
    if (!make_room(self))
        return false;
    Sighting *entry = find(self, met.key);
    if (!entry->line) {
        *entry = met;
        self->used++;
    }
    if (entry->line == met.line)
        return true;
    PyObject *repeat =
        Py_BuildValue("LLL", (long long)met.key, (long long)met.line, (long long)entry->line);
    bool is_added = repeat && PyList_Append(repeats, repeat) == 0;
    Py_XDECREF(repeat);
    return is_added;
}

/* A few at a time, since the table is far larger than the processor's caches. */
static bool remember_all(Memory *self, PyObject *keys, PyObject *lines, PyObject *repeats)
{
    for (int count = AHEAD; count == AHEAD;) {
        Sighting met[AHEAD];
        for (count = 0; count < AHEAD; count++) {
            int has_key = next_number(keys, &met[count].key);
            int has_line = has_key < 0 ? -1 : next_number(lines, &met[count].line);
            if (has_line < 0)
                return false;
            if (has_key != has_line || (has_line && met[count].line < 1)) {
                PyErr_SetString(PyExc_ValueError, "each key needs a line, from 1");
                return false;
            }
            if (!has_key)
                break;
            if (self->table)
                PREFETCH(&self->table[home(self, met[count].key)]);
        }
        for (int at = 0; at < count; at++)
            if (!remember(self, met[at], repeats))
                return false;
    }
    return true;
}

static PyObject *memory_repeats(PyObject *self, PyObject *arguments)
{
    PyObject *keys, *lines;
    if (!PyArg_ParseTuple(arguments, "OO", &keys, &lines))
        return NULL;
    keys = PyObject_GetIter(keys);
    lines = keys ? PyObject_GetIter(lines) : NULL;
    PyObject *repeats = lines ? PyList_New(0) : NULL;
    if (repeats && !remember_all((Memory *)self, keys, lines, repeats))
        Py_CLEAR(repeats);
    Py_XDECREF(keys);
    Py_XDECREF(lines);
    return repeats;
}

static PyObject *memory_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(named))
{
    unsigned long long seed;
    if (!PyArg_ParseTuple(arguments, "K", &seed))
        return NULL;
    Memory *self = (Memory *)PyType_GenericAlloc(type, 0);
    if (self)
        self->seed = seed;
    return (PyObject *)self;
}

static void memory_free(PyObject *self)
{
    PyMem_Free(((Memory *)self)->table);
    free_instance(self);
}

static PyMethodDef methods[] = {
    {"repeats", memory_repeats, METH_VARARGS, "As `Memory.repeats`."},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, memory_new},
    {Py_tp_dealloc, memory_free},
    {Py_tp_methods, methods},
    {0},
};

PyType_Spec memory_spec = {"_compiled.Memory", sizeof(Memory), 0, Py_TPFLAGS_DEFAULT, slots};
