/* The module, and the dealings with Python that its types share. */

#include "engine.h"

#include <stdarg.h>
#include <structmember.h>

Py_ssize_t slot_offset(PyObject *cls, PyObject *descriptor)
{
    if (PyType_Check(cls) && Py_IS_TYPE(descriptor, &PyMemberDescr_Type)) {
        PyObject *owner = PyObject_GetAttrString(descriptor, "__objclass__");
        PyObject *name = owner ? PyObject_GetAttrString(descriptor, "__name__") : NULL;
        Py_ssize_t offset = -1;
        if (name && PyType_IsSubtype((PyTypeObject *)cls, (PyTypeObject *)owner)) {
            PyMemberDef *member = PyType_GetSlot((PyTypeObject *)owner, Py_tp_members);
            for (; member && member->name; member++)
                if (member->type == T_OBJECT_EX && !member->flags &&
                    PyUnicode_CompareWithASCIIString(name, member->name) == 0)
                    offset = member->offset;
        }
        Py_XDECREF(owner);
        Py_XDECREF(name);
        if (offset >= 0 || PyErr_Occurred())
            return offset;
    }
    PyErr_Format(PyExc_TypeError, "%R is no slot of %R", descriptor, cls);
    return -1;
}

void *new_array(size_t count, size_t size)
{
    void *array = PyMem_Calloc(count, size);
    if (!array)
        PyErr_NoMemory();
    return array;
}

void free_instance(PyObject *self)
{
    PyTypeObject *type = Py_TYPE(self);
    PyObject_Free(self);
    Py_DECREF(type);
}

bool unpack(PyObject *tuple, Py_ssize_t item, const char *format, ...)
{
    PyObject *parts = PyTuple_GetItem(tuple, item);
    if (!PyTuple_Check(parts)) {
        PyErr_SetString(PyExc_TypeError, "a plan is made of tuples");
        return false;
    }
    va_list targets;
    va_start(targets, format);
    int is_parsed = PyArg_VaParse(parts, format, targets);
    va_end(targets);
    return is_parsed;
}

static int add_names(PyObject *module)
{
    PyType_Spec *specs[] = {&converter_spec, &encoder_spec, &memory_spec};
    for (size_t at = 0; at < sizeof specs / sizeof *specs; at++) {
        PyObject *type = PyType_FromSpec(specs[at]);
        int failed = type ? PyModule_AddType(module, (PyTypeObject *)type) : -1;
        Py_XDECREF(type);
        if (failed)
            return -1;
    }
    bool failed = PyModule_AddIntMacro(module, AS_TEXT) || PyModule_AddIntMacro(module, BY_CALL) ||
                  PyModule_AddIntMacro(module, AS_INTEGER) ||
                  PyModule_AddIntMacro(module, AS_TIMESTAMP);
    return failed ? -1 : 0;
}

static PyModuleDef_Slot steps[] = {{Py_mod_exec, add_names}, {0}};

static PyMethodDef functions[] = {
    {"misfits", find_misfits, METH_VARARGS, "As `Engine.misfits`."},
    {0},
};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "_compiled",
    .m_doc = "Proved lines to records, records to lines, and a memory for keys.",
    .m_methods = functions,
    .m_slots = steps,
};

PyMODINIT_FUNC PyInit__compiled(void)
{
    return PyModuleDef_Init(&definition);
}
