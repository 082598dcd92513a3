/* The life of an object that follows plans. */

#include "engine.h"

Planned *new_planned(PyTypeObject *type, PyObject *arguments, PyObject *plans, size_t plan_size,
                     PyObject *sizes)
{
    Planned *self = (Planned *)PyType_GenericAlloc(type, 0);
    if (!self)
        return NULL;
    self->arguments = Py_NewRef(arguments);
    self->count = PyTuple_Size(plans);
    self->memo_count = PyTuple_Size(sizes);
    bool is_well = (self->plans = new_array((size_t)self->count, plan_size)) &&
                   (self->cells = new_array((size_t)self->count, sizeof(void *))) &&
                   (self->memos = new_array((size_t)self->memo_count, sizeof(Memo)));
    for (Py_ssize_t at = 0; is_well && at < self->memo_count; at++) {
        size_t most = PyLong_AsSize_t(PyTuple_GetItem(sizes, at));
        self->memos[at].most = most < LARGEST_MEMO ? most : LARGEST_MEMO;
        is_well = !PyErr_Occurred();
    }
    if (!is_well)
        Py_CLEAR(self);
    return self;
}

Memo *memo_numbered(Planned *self, Py_ssize_t number)
{
    if (0 <= number && number < self->memo_count)
        return &self->memos[number];
    PyErr_SetString(PyExc_ValueError, "a cell of a plan names no memo");
    return NULL;
}

void free_planned(PyObject *planned)
{
    Planned *self = (Planned *)planned;
    for (Py_ssize_t at = 0; self->cells && at < self->count; at++)
        PyMem_Free(self->cells[at]);
    for (Py_ssize_t at = 0; self->memos && at < self->memo_count; at++)
        memo_forget(&self->memos[at]);
    PyMem_Free(self->plans);
    PyMem_Free(self->cells);
    PyMem_Free(self->memos);
    Py_DECREF(self->arguments);
    free_instance(planned);
}
