/* The compiled engine: what its parts share. `engines/compiled.py` is its only caller.
 *
 * It knows no format, and judges nothing. Its results are right only for lines that a pattern has
 * proved, but it is safe on any bytes and any objects. A call into Python may run anything, this
 * engine included, so no pointer into something that can change is held across one.
 */

#ifndef FLOWCODEC_ENGINE_H
#define FLOWCODEC_ENGINE_H

#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* How a value and its text are turned into each other. */
typedef enum { AS_TEXT, AS_INTEGER, AS_TIMESTAMP, BY_CALL } Way;

extern PyType_Spec converter_spec, encoder_spec, memory_spec;

PyObject *find_misfits(PyObject *module, PyObject *arguments);

/* Where instances of `cls` keep the slot that `descriptor` names. -1 on an error. */
Py_ssize_t slot_offset(PyObject *cls, PyObject *descriptor);

static inline PyObject **slot_at(PyObject *record, Py_ssize_t offset)
{
    return (PyObject **)((char *)record + offset);
}

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)(address))
#endif

/* Zeroed, or NULL with MemoryError set. */
void *new_array(size_t count, size_t size);

/* The last step in freeing an instance of one of the engine's types. */
void free_instance(PyObject *self);

/* `item` of a tuple, by a format for PyArg_ParseTuple. */
bool unpack(PyObject *tuple, Py_ssize_t item, const char *format, ...);

/* A memo: what Python made of a key, since most columns have few distinct values. */

typedef struct {
    uint64_t low, high;
} Key;

typedef struct {
    Key key;
    PyObject *value; /* NULL in an empty entry */
    PyObject *owner; /* kept alive, where the key is its address */
} Entry;

enum { LARGEST_MEMO = 1 << 15 };

typedef struct {
    Entry *entries;
    size_t mask, used, hits;
    size_t most; /* 0 once it has filled up without paying its way */
} Memo;

void memo_forget(Memo *memo);

/* A memo that cannot grow only forgets, so this never fails. `owner` may be NULL. */
void memo_put(Memo *memo, Key key, PyObject *value, PyObject *owner);

static inline Entry *memo_entry(const Memo *memo, Key key)
{
    uint64_t hash = (key.low ^ key.high * 0xC2B2AE3D27D4EB4FULL) * 0x9E3779B97F4A7C15ULL;
    for (size_t at = (size_t)(hash >> 47);; at++) {
        Entry *entry = &memo->entries[at & memo->mask];
        if (!entry->value || (entry->key.low == key.low && entry->key.high == key.high))
            return entry;
    }
}

/* A borrowed reference, or NULL. */
static inline PyObject *memo_get(Memo *memo, Key key)
{
    PyObject *value = memo->entries ? memo_entry(memo, key)->value : NULL;
    memo->hits += value != NULL;
    return value;
}

/* What a converter and an encoder both are: some plans, each of some cells, and their memos. */

typedef struct {
    PyObject_HEAD
    PyObject *arguments; /* from which the plans borrow their references */
    void *plans;
    void **cells; /* of each plan */
    Memo *memos;
    Py_ssize_t count, memo_count;
} Planned;

/* With zeroed plans, one for each of the tuple `plans`, and a memo for each of `sizes`. */
Planned *new_planned(PyTypeObject *type, PyObject *arguments, PyObject *plans, size_t plan_size,
                     PyObject *sizes);

/* NULL, with an exception set, if there is no such memo. */
Memo *memo_numbered(Planned *self, Py_ssize_t number);

void free_planned(PyObject *self);

#endif
