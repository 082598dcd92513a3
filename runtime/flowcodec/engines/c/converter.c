/* Converter(separator, plans, sizes of memos): proved lines to records, or to columns. */

#include "cutting.h"

enum { SHORT_TEXT = sizeof(Key), DATE_DIGITS = 8, MOST_DIGITS = 18, LONGEST_LINE = 1 << 24 };

/* As `plans.Cell`. */
typedef struct {
    Py_ssize_t slot, start, stop, width;
    int way, is_list, is_left;
    char fill;
    PyObject *read;
    Memo *memo;
} Cell;

/* As `plans.Plan`. */
typedef struct {
    PyObject *cls; /* None if nothing is wanted */
    unsigned char kind;
    int is_partial; /* so that its records reach no program, and are in no cycle */
    const char *sign;
    Py_ssize_t sign_at, sign_size;
    Cell *cells;
    Py_ssize_t count;
    Py_ssize_t reach; /* how many cells of a line it needs cut */
} Plan;

typedef struct {
    Planned base;
    char separator; /* NUL for fixed widths */
} Converter;

static void *unproved(void)
{
    PyErr_SetString(PyExc_ValueError, "a line does not fit its plan");
    return NULL;
}

/* One text to its value */

static PyObject *string_of(Text text)
{
    PyObject *string = PyUnicode_DecodeUTF8(text.start, text.size, NULL);
    if (!string || !text.has_doubled_quotes)
        return string;
    PyObject *undoubled = PyObject_CallMethod(string, "replace", "ss", "\"\"", "\"");
    Py_DECREF(string);
    return undoubled;
}

/* With a T after the date, as `fromisoformat` wants it. */
static PyObject *iso_string_of(Text text)
{
    char iso[SHORT_TEXT + 1];
    if (text.size < DATE_DIGITS || text.size > SHORT_TEXT)
        return unproved();
    memcpy(iso, text.start, DATE_DIGITS);
    iso[DATE_DIGITS] = 'T';
    memcpy(iso + DATE_DIGITS + 1, text.start + DATE_DIGITS, (size_t)text.size - DATE_DIGITS);
    return PyUnicode_DecodeUTF8(iso, text.size + 1, NULL);
}

static PyObject *read_text(const Cell *cell, Text text)
{
    PyObject *string = cell->way == AS_TIMESTAMP ? iso_string_of(text) : string_of(text);
    if (!string || cell->way == AS_TEXT)
        return string;
    PyObject *value = PyObject_CallFunctionObjArgs(cell->read, string, NULL);
    Py_DECREF(string);
    return value;
}

static PyObject *integer_of(const Cell *cell, Text text)
{
    bool is_negative = *text.start == '-';
    if (text.size == is_negative || text.size > MOST_DIGITS)
        return read_text(cell, text);
    long long number = 0;
    for (Py_ssize_t at = is_negative; at < text.size; at++) {
        unsigned digit = (unsigned char)text.start[at] - (unsigned)'0';
        if (digit > 9)
            return read_text(cell, text);
        number = 10 * number + digit;
    }
    return PyLong_FromLongLong(is_negative ? -number : number);
}

/* A short text, followed by NULs, of which a proved line has none. */
static inline Key key_of(const Lines *lines, Text text)
{
    static const unsigned char masks[2 * SHORT_TEXT] = {
        255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255};
    Key key, mask;
    if (lines->limit - text.start < SHORT_TEXT) {
        Key last = {0, 0};
        memcpy(&last, text.start, (size_t)text.size);
        return last;
    }
    memcpy(&key, text.start, SHORT_TEXT);
    memcpy(&mask, masks + SHORT_TEXT - text.size, SHORT_TEXT);
    return (Key){key.low & mask.low, key.high & mask.high};
}

static inline PyObject *value_of(const Cell *cell, const Lines *lines, Text text)
{
    if (!text.size)
        return Py_NewRef(Py_None);
    if (cell->way == AS_INTEGER)
        return integer_of(cell, text);
    if (text.size > SHORT_TEXT || text.has_doubled_quotes || !cell->memo->most)
        return read_text(cell, text);
    Key key = key_of(lines, text);
    PyObject *value = memo_get(cell->memo, key);
    if (value)
        return Py_NewRef(value);
    if ((value = read_text(cell, text)))
        memo_put(cell->memo, key, value, NULL);
    return value;
}

/* One line to its fields */

static inline Text text_at(const Cell *cell, const Lines *lines, Py_ssize_t at)
{
    if (cell->width)
        return unfilled(lines->start + at, cell->width, cell->fill, cell->is_left);
    return lines->cells[at];
}

static inline PyObject *field_of(const Cell *cell, const Lines *lines)
{
    Py_ssize_t size = cell->width ? lines->end - lines->start : lines->count;
    Py_ssize_t step = cell->width ? cell->width : 1;
    Py_ssize_t start = cell->start + (cell->start < 0 ? size : 0);
    Py_ssize_t stop = cell->is_list ? cell->stop + (cell->stop <= 0 ? size : 0) : start + step;
    if (start < 0 || stop < start || stop > size)
        return unproved();
    if (!cell->is_list)
        return value_of(cell, lines, text_at(cell, lines, start));
    Py_ssize_t length = (stop - start) / step;
    PyObject *list = PyList_New(0);
    for (Py_ssize_t at = 0; list && at < length; at++) {
        PyObject *value = value_of(cell, lines, text_at(cell, lines, start + at * step));
        if (!value || PyList_Append(list, value) < 0)
            Py_CLEAR(list);
        Py_XDECREF(value);
    }
    return list;
}

static const Plan *plan_of(const Converter *self, Lines *lines)
{
    const Plan *plans = self->base.plans;
    if (self->base.count == 1)
        return plans;
    for (const Plan *plan = plans; plan < plans + self->base.count; plan++) {
        Text text = {lines->start, -1, false};
        if (self->separator) {
            if (!cut_cells(lines, self->separator, plan->sign_at + 1))
                return NULL;
            text = plan->sign_at < lines->count ? lines->cells[plan->sign_at] : text;
        } else if (plan->sign_at + plan->sign_size <= lines->end - lines->start) {
            text = (Text){lines->start + plan->sign_at, plan->sign_size, false};
        }
        Py_ssize_t same = 0;
        while (same < text.size && same < plan->sign_size && text.start[same] == plan->sign[same])
            same++;
        if (same == text.size && same == plan->sign_size)
            return plan;
    }
    return unproved();
}

/* What is done with each line. It adds to `result`, and gives false on an error. */
typedef bool (*Visit)(const Converter *, const Plan *, const Lines *, PyObject *result);

static bool add_record(const Converter *Py_UNUSED(self), const Plan *plan, const Lines *lines,
                       PyObject *records)
{
    if (plan->cls == Py_None)
        return PyList_Append(records, Py_None) == 0;
    PyObject *record = PyType_GenericAlloc((PyTypeObject *)plan->cls, 0);
    for (const Cell *cell = plan->cells; record && cell < plan->cells + plan->count; cell++) {
        PyObject *value = field_of(cell, lines);
        if (value) {
            PyObject *old = *slot_at(record, cell->slot);
            *slot_at(record, cell->slot) = value;
            Py_XDECREF(old);
        } else {
            Py_CLEAR(record);
        }
    }
    if (record && plan->is_partial && PyObject_GC_IsTracked(record))
        PyObject_GC_UnTrack(record);
    bool is_added = record && PyList_Append(records, record) == 0;
    Py_XDECREF(record);
    return is_added;
}

static bool add_to_columns(const Converter *self, const Plan *plan, const Lines *lines,
                           PyObject *by_plan)
{
    PyObject *columns = PyTuple_GetItem(by_plan, plan - (Plan *)self->base.plans);
    for (Py_ssize_t at = 0; at < plan->count; at++) {
        PyObject *value = field_of(&plan->cells[at], lines);
        bool is_added = value && PyList_Append(PyTuple_GetItem(columns, at), value) == 0;
        Py_XDECREF(value);
        if (!is_added)
            return false;
    }
    return true;
}

static bool lines_of(PyObject *data, Lines *lines)
{
    char *start;
    Py_ssize_t size;
    if (PyBytes_AsStringAndSize(data, &start, &size) < 0)
        return false;
    *lines = (Lines){.next = start, .limit = start + size};
    return true;
}

/* Takes over the reference to `result`, which may be NULL. */
static inline PyObject *each_line(PyObject *converter, PyObject *data, Visit visit,
                                  PyObject *result)
{
    const Converter *self = (Converter *)converter;
    Lines lines = {0};
    bool is_well = result && lines_of(data, &lines);
    while (is_well && next_line(&lines)) {
        const Plan *plan = plan_of(self, &lines);
        is_well = plan && cut_cells(&lines, self->separator, plan->reach) &&
                  visit(self, plan, &lines, result);
    }
    PyMem_Free(lines.cells);
    if (!is_well)
        Py_CLEAR(result);
    return result;
}

/* The methods */

static PyObject *converter_records(PyObject *self, PyObject *data)
{
    return each_line(self, data, add_record, PyList_New(0));
}

static PyObject *empty_columns(Py_ssize_t count)
{
    PyObject *columns = PyTuple_New(count);
    for (Py_ssize_t at = 0; columns && at < count; at++) {
        PyObject *column = PyList_New(0);
        if (!column || PyTuple_SetItem(columns, at, column) < 0)
            Py_CLEAR(columns);
    }
    return columns;
}

static PyObject *converter_columns(PyObject *converter, PyObject *data)
{
    const Planned *self = (Planned *)converter;
    const Plan *plans = self->plans;
    PyObject *by_plan = PyTuple_New(self->count);
    for (Py_ssize_t at = 0; by_plan && at < self->count; at++) {
        PyObject *columns = empty_columns(plans[at].count);
        if (!columns || PyTuple_SetItem(by_plan, at, columns) < 0)
            Py_CLEAR(by_plan);
    }
    return each_line(converter, data, add_to_columns, by_plan);
}

static PyObject *converter_kinds(PyObject *converter, PyObject *data)
{
    Lines lines;
    if (!lines_of(data, &lines))
        return NULL;
    unsigned char *kinds = PyMem_Malloc((size_t)(lines.limit - lines.next));
    if (!kinds)
        return PyErr_NoMemory();
    Py_ssize_t count = 0;
    bool is_well = true;
    while (is_well && next_line(&lines)) {
        const Plan *plan = plan_of((Converter *)converter, &lines);
        if ((is_well = plan != NULL))
            kinds[count++] = plan->kind;
    }
    PyObject *result = is_well ? PyBytes_FromStringAndSize((char *)kinds, count) : NULL;
    PyMem_Free(kinds);
    PyMem_Free(lines.cells);
    return result;
}

/* Making one */

static bool is_a_position(Py_ssize_t number)
{
    return -LONGEST_LINE < number && number < LONGEST_LINE;
}

/* Zeroed memory is a sound instance only of a class that `object.__new__` would make. */
static bool is_plain(PyObject *cls)
{
    void *usual = PyType_GetSlot(&PyBaseObject_Type, Py_tp_new);
    return PyType_Check(cls) && PyType_GetSlot((PyTypeObject *)cls, Py_tp_new) == usual;
}

static bool set_cell(Converter *self, Plan *plan, PyObject *cells, Py_ssize_t at)
{
    Cell *cell = &plan->cells[at];
    PyObject *descriptor;
    Py_ssize_t memo;
    if (!unpack(cells, at, "OiOnpnnncp", &descriptor, &cell->way, &cell->read, &memo,
                &cell->is_list, &cell->start, &cell->stop, &cell->width, &cell->fill,
                &cell->is_left) ||
        (cell->slot = slot_offset(plan->cls, descriptor)) < 0)
        return false;
    if (!is_a_position(cell->start) || !is_a_position(cell->stop) || !is_a_position(cell->width) ||
        (self->separator ? cell->width != 0 : cell->width < 1)) {
        PyErr_SetString(PyExc_ValueError, "a cell of a plan is out of range");
        return false;
    }
    Py_ssize_t reach = cell->is_list ? cell->stop : cell->start + 1;
    reach = cell->start < 0 || reach <= 0 ? PY_SSIZE_T_MAX : reach;
    if (self->separator && reach > plan->reach)
        plan->reach = reach;
    return (cell->memo = memo_numbered(&self->base, memo)) != NULL;
}

static bool set_plan(Converter *self, PyObject *plans, Py_ssize_t at)
{
    Plan *plan = (Plan *)self->base.plans + at;
    PyObject *cells;
    if (!unpack(plans, at, "Obpny#O!", &plan->cls, &plan->kind, &plan->is_partial, &plan->sign_at,
                &plan->sign, &plan->sign_size, &PyTuple_Type, &cells))
        return false;
    if (!(plan->cls == Py_None || is_plain(plan->cls)) || plan->sign_at < 0 ||
        !is_a_position(plan->sign_at)) {
        PyErr_SetString(PyExc_TypeError, "a plan needs a plain class, and a place for its sign");
        return false;
    }
    plan->count = PyTuple_Size(cells);
    plan->cells = self->base.cells[at] = new_array((size_t)plan->count, sizeof(Cell));
    bool is_well = plan->cells != NULL;
    for (Py_ssize_t cell = 0; is_well && cell < plan->count; cell++)
        is_well = set_cell(self, plan, cells, cell);
    return is_well;
}

static PyObject *converter_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(named))
{
    PyObject *plans, *sizes;
    char separator;
    if (!PyArg_ParseTuple(arguments, "cO!O!", &separator, &PyTuple_Type, &plans, &PyTuple_Type,
                          &sizes))
        return NULL;
    Converter *self = (Converter *)new_planned(type, arguments, plans, sizeof(Plan), sizes);
    if (self)
        self->separator = separator;
    for (Py_ssize_t at = 0; self && at < self->base.count; at++)
        if (!set_plan(self, plans, at))
            Py_CLEAR(self);
    return (PyObject *)self;
}

static PyMethodDef methods[] = {
    {"kinds", converter_kinds, METH_O, "As `Converter.kinds`."},
    {"records", converter_records, METH_O, "As `Converter.records`."},
    {"columns", converter_columns, METH_O, "As `Converter.columns`."},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, converter_new},
    {Py_tp_dealloc, free_planned},
    {Py_tp_methods, methods},
    {0},
};

PyType_Spec converter_spec = {"_compiled.Converter", sizeof(Converter), 0, Py_TPFLAGS_DEFAULT,
                              slots};
