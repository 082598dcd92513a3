/* Encoder(plans, sizes of memos): records to lines, which are still to be proved.
 *
 * It hands back any record that has a value of which it can make no text.
 */

#include "engine.h"

enum { WIDEST_NUMBER = 64, TIMESTAMP_PARTS = 8 };

/* As `templates.Gap`. */
typedef struct {
    Py_ssize_t slot, width;
    int way;
    const char *empty, *tail;
    Py_ssize_t empty_size, tail_size;
    PyObject *type; /* of the values that cannot change, and so always have the same text */
    PyObject *write; /* or for a timestamp, the names of its parts */
    Memo *memo;
} Cell;

/* As `templates.Template`. */
typedef struct {
    PyObject *cls;
    const char *head; /* all that is written before the first value */
    Py_ssize_t head_size;
    Cell *cells;
    Py_ssize_t count;
} Plan;

typedef struct {
    char *bytes;
    Py_ssize_t size, room;
} Output;

typedef enum { FAILED = -1, UNUSUAL, WRITTEN } Outcome;

/* Most texts are so short that calling memcpy would cost more than the copying. */
static inline void copy(char *to, const char *from, size_t size)
{
    if (size > 16) {
        memcpy(to, from, size);
    } else if (size >= 8) {
        memcpy(to, from, 8);
        memcpy(to + size - 8, from + size - 8, 8);
    } else if (size >= 4) {
        memcpy(to, from, 4);
        memcpy(to + size - 4, from + size - 4, 4);
    } else if (size) {
        to[0] = from[0];
        to[size / 2] = from[size / 2];
        to[size - 1] = from[size - 1];
    }
}

static inline Outcome put(Output *output, const char *bytes, Py_ssize_t size)
{
    if (size >= output->room - output->size) {
        size_t room = 2 * ((size_t)output->size + (size_t)size) + 4096;
        char *larger = PyMem_Realloc(output->bytes, room);
        if (!larger) {
            PyErr_NoMemory();
            return FAILED;
        }
        output->bytes = larger;
        output->room = (Py_ssize_t)room;
    }
    copy(output->bytes + output->size, bytes, (size_t)size);
    output->size += size;
    return WRITTEN;
}

/* The exact path will meet an ordinary exception again, and word it. */
static Outcome after_an_exception(void)
{
    if (!PyErr_ExceptionMatches(PyExc_Exception) || PyErr_ExceptionMatches(PyExc_MemoryError))
        return FAILED;
    PyErr_Clear();
    return UNUSUAL;
}

static inline Outcome put_text(Output *output, PyObject *string)
{
    Py_ssize_t size;
    const char *bytes = PyUnicode_AsUTF8AndSize(string, &size);
    return bytes ? put(output, bytes, size) : after_an_exception();
}

static Outcome put_integer(Output *output, PyObject *value, Py_ssize_t width)
{
    if (!PyLong_CheckExact(value))
        return UNUSUAL;
    int overflows;
    long long number = PyLong_AsLongLongAndOverflow(value, &overflows);
    if (overflows)
        return UNUSUAL;
    char digits[WIDEST_NUMBER + 1], *end = digits + sizeof digits, *at = end;
    uint64_t rest = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    do
        *--at = (char)('0' + rest % 10);
    while ((rest /= 10) || end - at < width);
    if (number < 0)
        *--at = '-';
    return put(output, at, end - at);
}

static Outcome put_by_call(Output *output, const Cell *cell, PyObject *value)
{
    bool lasts = (PyObject *)Py_TYPE(value) == cell->type;
    Key key = {(uintptr_t)value, 0};
    PyObject *string = lasts ? Py_XNewRef(memo_get(cell->memo, key)) : NULL;
    Py_INCREF(value);
    if (!string && (string = PyObject_CallFunctionObjArgs(cell->write, value, NULL)) && lasts)
        memo_put(cell->memo, key, string, value);
    Outcome outcome = string ? put_text(output, string) : after_an_exception();
    Py_XDECREF(string);
    Py_DECREF(value);
    return outcome;
}

/* To the second, and with no zone: the parts that have no width must be 0 or None. */
static Outcome put_timestamp(Output *output, const Cell *cell, PyObject *value)
{
    static const int widths[TIMESTAMP_PARTS] = {4, 2, 2, 2, 2, 2, 0, 0};
    Outcome outcome = (PyObject *)Py_TYPE(value) == cell->type ? WRITTEN : UNUSUAL;
    Py_INCREF(value);
    for (int at = 0; outcome == WRITTEN && at < TIMESTAMP_PARTS; at++) {
        PyObject *name = PyTuple_GetItem(cell->write, at);
        PyObject *part = name ? PyObject_GetAttr(value, name) : NULL;
        if (!part)
            outcome = after_an_exception();
        else if (widths[at])
            outcome = put_integer(output, part, widths[at]);
        else if (part != Py_None && !(PyLong_CheckExact(part) && PyObject_Not(part)))
            outcome = UNUSUAL;
        Py_XDECREF(part);
    }
    Py_DECREF(value);
    return outcome;
}

static inline Outcome put_value(Output *output, const Cell *cell, PyObject *value)
{
    return !value                      ? UNUSUAL
           : value == Py_None          ? put(output, cell->empty, cell->empty_size)
           : cell->way == AS_TEXT      ? put_text(output, value)
           : cell->way == AS_INTEGER   ? put_integer(output, value, cell->width)
           : cell->way == AS_TIMESTAMP ? put_timestamp(output, cell, value)
                                       : put_by_call(output, cell, value);
}

static Outcome put_record(Output *output, const Plan *plan, PyObject *record)
{
    Py_ssize_t start = output->size;
    for (const Cell *cell = plan->cells; cell < plan->cells + plan->count; cell++)
        PREFETCH(*slot_at(record, cell->slot));
    Outcome outcome = put(output, plan->head, plan->head_size);
    for (const Cell *cell = plan->cells; outcome > 0 && cell < plan->cells + plan->count; cell++) {
        outcome = put_value(output, cell, *slot_at(record, cell->slot));
        if (outcome > 0)
            outcome = put(output, cell->tail, cell->tail_size);
    }
    if (outcome > 0 && memchr(output->bytes + start, '\n', (size_t)(output->size - start)))
        outcome = UNUSUAL;
    if (outcome > 0)
        return put(output, "\n", 1);
    output->size = start;
    return outcome;
}

/* The class, and then each value, any list copied. */
static PyObject *snapshot_of(const Plan *plan, PyObject *record)
{
    PyObject *snapshot = PyTuple_New(plan->count + 1);
    for (Py_ssize_t at = 0; snapshot && at <= plan->count; at++) {
        PyObject *value = at ? *slot_at(record, plan->cells[at - 1].slot) : plan->cls;
        value = Py_NewRef(value ? value : Py_None);
        PyObject *kept = PyList_CheckExact(value) ? PySequence_List(value) : Py_NewRef(value);
        Py_DECREF(value);
        if (!kept || PyTuple_SetItem(snapshot, at, kept) < 0)
            Py_CLEAR(snapshot);
    }
    return snapshot;
}

static Outcome take(const Planned *self, Output *output, PyObject *item, PyObject *held,
                    bool may_change)
{
    const Plan *plan = self->plans, *end = plan + self->count;
    while (plan < end && plan->cls != (PyObject *)Py_TYPE(item))
        plan++;
    Outcome outcome = plan < end ? put_record(output, plan, item) : UNUSUAL;
    if (outcome != WRITTEN)
        return outcome;
    PyObject *kept = may_change ? snapshot_of(plan, item) : Py_NewRef(item);
    outcome = kept && PyList_Append(held, kept) == 0 ? WRITTEN : FAILED;
    Py_XDECREF(kept);
    return outcome;
}

static PyObject *encoder_lines(PyObject *self, PyObject *arguments)
{
    PyObject *items, *item = NULL, *result = NULL;
    Py_ssize_t most;
    int may_change;
    if (!PyArg_ParseTuple(arguments, "Onp", &items, &most, &may_change))
        return NULL;
    if (!PyIter_Check(items))
        return PyErr_Format(PyExc_TypeError, "the items must be an iterator");
    PyObject *held = PyList_New(0);
    Output output = {0};
    Outcome outcome = held ? put(&output, "", 0) : FAILED;
    for (; outcome == WRITTEN && most > 0 && (item = PyIter_Next(items)); most--)
        if ((outcome = take((Planned *)self, &output, item, held, may_change)) != UNUSUAL)
            Py_CLEAR(item);
    if (!PyErr_Occurred())
        result = Py_BuildValue(item ? "y#O(O)" : "y#O()", output.bytes, output.size, held, item);
    PyMem_Free(output.bytes);
    Py_XDECREF(item);
    Py_XDECREF(held);
    return result;
}

static bool set_cell(Planned *self, Plan *plan, PyObject *cells, Py_ssize_t at)
{
    Cell *cell = &plan->cells[at];
    PyObject *descriptor;
    Py_ssize_t memo;
    if (!unpack(cells, at, "OiOOnny#y#", &descriptor, &cell->way, &cell->type, &cell->write, &memo,
                &cell->width, &cell->empty, &cell->empty_size, &cell->tail, &cell->tail_size) ||
        (cell->slot = slot_offset(plan->cls, descriptor)) < 0)
        return false;
    if (cell->width > WIDEST_NUMBER) {
        PyErr_SetString(PyExc_ValueError, "a number of a plan is too wide");
        return false;
    }
    return (cell->memo = memo_numbered(self, memo)) != NULL;
}

static bool set_plan(Planned *self, PyObject *plans, Py_ssize_t at)
{
    Plan *plan = (Plan *)self->plans + at;
    PyObject *cells;
    if (!unpack(plans, at, "Oy#O!", &plan->cls, &plan->head, &plan->head_size, &PyTuple_Type,
                &cells))
        return false;
    plan->count = PyTuple_Size(cells);
    plan->cells = self->cells[at] = new_array((size_t)plan->count, sizeof(Cell));
    bool is_well = plan->cells != NULL;
    for (Py_ssize_t cell = 0; is_well && cell < plan->count; cell++)
        is_well = set_cell(self, plan, cells, cell);
    return is_well;
}

static PyObject *encoder_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(named))
{
    PyObject *plans, *sizes;
    if (!PyArg_ParseTuple(arguments, "O!O!", &PyTuple_Type, &plans, &PyTuple_Type, &sizes))
        return NULL;
    Planned *self = new_planned(type, arguments, plans, sizeof(Plan), sizes);
    for (Py_ssize_t at = 0; self && at < self->count; at++)
        if (!set_plan(self, plans, at))
            Py_CLEAR(self);
    return (PyObject *)self;
}

static PyMethodDef methods[] = {
    {"lines", encoder_lines, METH_VARARGS, "As `Encoder.lines`."},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, encoder_new},
    {Py_tp_dealloc, free_planned},
    {Py_tp_methods, methods},
    {0},
};

PyType_Spec encoder_spec = {"_compiled.Encoder", sizeof(Planned), 0, Py_TPFLAGS_DEFAULT, slots};
