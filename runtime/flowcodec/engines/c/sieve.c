/* misfits(data, separator, cells): as `Engine.misfits`. */

#include "cutting.h"

/* Right unless a cell holds a separator. A compiler makes vector code of the narrow sums. */
static Py_ssize_t rough_count(const Lines *lines, char separator)
{
    Py_ssize_t count = 1;
    for (const char *at = lines->start; at < lines->end;) {
        const char *stop = lines->end - at > UINT8_MAX ? at + UINT8_MAX : lines->end;
        uint8_t some = 0;
        for (; at < stop; at++)
            some += *at == separator;
        count += some;
    }
    return count;
}

PyObject *find_misfits(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    const char *data;
    char separator;
    Py_ssize_t size, cells;
    if (!PyArg_ParseTuple(arguments, "y#cn", &data, &size, &separator, &cells))
        return NULL;
    Lines lines = {.next = data, .limit = data + size};
    PyObject *found = PyList_New(0);
    while (found && next_line(&lines)) {
        if (rough_count(&lines, separator) == cells)
            continue;
        if (!cut_cells(&lines, separator, PY_SSIZE_T_MAX)) {
            Py_CLEAR(found);
        } else if (lines.count != cells) {
            PyObject *span = Py_BuildValue("nn", lines.start - data, lines.next - data);
            if (!span || PyList_Append(found, span) < 0)
                Py_CLEAR(found);
            Py_XDECREF(span);
        }
    }
    PyMem_Free(lines.cells);
    return found;
}
