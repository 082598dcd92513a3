/* From bytes to lines, and from a line to the texts of its cells. */

#ifndef FLOWCODEC_CUTTING_H
#define FLOWCODEC_CUTTING_H

#include "engine.h"

typedef struct {
    const char *start;
    Py_ssize_t size;
    bool has_doubled_quotes;
} Text;

typedef struct {
    const char *start, *end; /* of the current line, less its line end */
    const char *next;        /* of the line after it */
    const char *limit;       /* of all the lines: up to here, bytes may be read ahead */
    Text *cells;             /* those that have been cut so far */
    Py_ssize_t count, room;
    const char *uncut; /* where the next cell starts; NULL after the last */
} Lines;

/* Bytes that have no line end are no line. */
static inline bool next_line(Lines *lines)
{
    const char *end = memchr(lines->next, '\n', (size_t)(lines->limit - lines->next));
    if (!end)
        return false;
    lines->start = lines->uncut = lines->next;
    lines->end = end - (end > lines->start && end[-1] == '\r');
    lines->next = end + 1;
    lines->count = 0;
    return true;
}

/* The first `wanted` from `at`, or the end of the line. Cells are too short for memchr. */
static inline const char *find_byte(const Lines *lines, const char *at, char wanted)
{
#if defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    const uint64_t ones = 0x0101010101010101ULL;
    for (; at < lines->end && lines->limit - at >= 8; at += 8) {
        uint64_t word;
        memcpy(&word, at, 8);
        word ^= ones * (unsigned char)wanted;
        uint64_t zeros = (word - ones) & ~word & ones << 7;
        if (zeros) {
            at += __builtin_ctzll(zeros) / 8;
            return at < lines->end ? at : lines->end;
        }
    }
#endif
    while (at < lines->end && *at != wanted)
        at++;
    return at < lines->end ? at : lines->end;
}

static inline bool make_room_for_cells(Lines *lines)
{
    Py_ssize_t room = 2 * lines->room + 64;
    Text *cells = PyMem_Realloc(lines->cells, (size_t)room * sizeof(Text));
    if (!cells) {
        PyErr_NoMemory();
        return false;
    }
    lines->cells = cells;
    lines->room = room;
    return true;
}

/* Until there are `wanted` cells, or the line has no more. False on an error. */
static inline bool cut_cells(Lines *lines, char separator, Py_ssize_t wanted)
{
    const char *at = lines->uncut, *end = lines->end;
    Py_ssize_t count = lines->count;
    for (; at && count < wanted; at = at < end ? at + 1 : NULL) {
        if (count == lines->room && !make_room_for_cells(lines))
            return false;
        Text text = {at, 0, false};
        if (*at == '"') { /* at the end of the line, this reads its line end */
            at = find_byte(lines, ++text.start, '"');
            for (; end - at > 1 && at[1] == '"'; at = find_byte(lines, at + 2, '"'))
                text.has_doubled_quotes = true;
            text.size = at - text.start;
            at += at < end;
        } else {
            at = find_byte(lines, at, separator);
            text.size = at - text.start;
        }
        lines->cells[count++] = text;
    }
    lines->uncut = at;
    lines->count = count;
    return true;
}

/* The text in some columns, which are within the line, less the fill on one side. */
static inline Text unfilled(const char *start, Py_ssize_t width, char fill, bool is_left)
{
    if (is_left)
        while (width && start[width - 1] == fill)
            width--;
    else
        for (; width && *start == fill; width--)
            start++;
    return (Text){start, width, false};
}

#endif
