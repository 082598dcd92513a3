"""Every kind of change. Ids are stable; docs/changes.md is made from this table."""

from typing import NamedTuple

from .change import Break


class Entry(NamedTuple):
    """One kind of change."""

    summary: str
    breaks: tuple[Break, ...] = ()
    """In the plainest case. Each change gets a verdict of its own."""
    note: str = ""
    """When it breaks more than that, or less."""


_B: tuple[Break, ...] = ("backward",)
_F: tuple[Break, ...] = ("forward",)
_A: tuple[Break, ...] = ("api",)

_EITHER = "Backward if it admits less, forward if it admits more"
_SHIFT = "A silent misread if another change keeps the number of fields"
_LIST = "Also api where a group's child changes between one record and a list"
_PASSES = "A silent misread if a value fits its new place"

CATALOGUE: dict[str, dict[str, Entry]] = {
    "Positions of fields": {
        "optional-field-added": Entry(
            "An optional field is added, even at the end", _B + _F, _SHIFT
        ),
        "mandatory-field-added": Entry(
            "A mandatory field is added", _B + _F + _A, "Not api for a constant or a count"
        ),
        "field-removed": Entry("A field is removed", _B + _F + _A, _SHIFT),
        "fields-swapped": Entry("Two fields change places", _B + _F, _PASSES),
        "field-moved": Entry("A field moves, or several together, or very many", _B + _F, _PASSES),
        "length-changed": Entry(
            "A line with fixed widths, lists or reserved cells has another length",
            _B + _F,
            "Only one way if a shorter line is read",
        ),
        "ignored-field-added": Entry("A trailing field is tolerated", _F),
        "ignored-field-removed": Entry("A trailing field is no longer tolerated", _B),
        "field-ignored": Entry("A field comes to be `ignored`", _F + _A),
        "field-kept": Entry(
            "An `ignored` field comes to be kept", _B, "Also api if it is mandatory"
        ),
    },
    "Fields": {
        "field-renamed": Entry(
            "A field has another name",
            _A,
            "In a table with headings, also backward and forward; `also` can spare either",
        ),
        "type-changed": Entry(
            "A field has another DOM, Python type or code list",
            _B + _F + _A,
            "A silent misread where a text is read as another type, as 007 is",
        ),
        "notation-changed": Entry(
            "The same values are written in another way",
            _B + _F,
            "A silent misread where a text fits both, as 010203 does DDMMYY and YYMMDD",
        ),
        "list-changed": Entry("A repeating field has other values, or lengths", _B + _F, _EITHER),
        "fill-changed": Entry("A fixed width has another fill, or side", _B + _F, _PASSES),
        "marker-changed": Entry(
            "What stands for no value changes", _B + _F, "A silent misread if it is also a value"
        ),
        "absence-changed": Entry("A line may end before a field, or no longer", _F, _EITHER),
        "text-lengthened": Entry(
            "Text may be longer", _F, "Nothing if its codes or pattern fit both"
        ),
        "text-shortened": Entry(
            "Text must be shorter", _B, "Nothing if its codes or pattern fit both"
        ),
        "number-lengthened": Entry("A number may have more digits", _F),
        "number-shortened": Entry("A number may have fewer digits", _B),
        "decimals-changed": Entry(
            "A number has more or fewer decimal places",
            _B + _F,
            "Only one way if there is no less room on the other side of the point",
        ),
        "range-changed": Entry("A range or set of values changes", _B + _F, _EITHER),
        "sign-changed": Entry(
            "A number may be negative, or no longer; or its sign changes", _F, _EITHER
        ),
        "padding-changed": Entry("Leading zeros are demanded, or no longer", _B, _EITHER),
        "pattern-changed": Entry("A pattern is added, changed or removed", _B + _F, _EITHER),
        "constant-changed": Entry("A constant has another value", _B + _F),
        "identifier-changed": Entry(
            "A record has another identifier, or `when`",
            _B + _F,
            "A silent misread if two exchange theirs",
        ),
        "made-mandatory": Entry("An optional field is made mandatory", _B + _A),
        "made-optional": Entry("A mandatory field is made optional", _F + _A),
        "condition-changed": Entry("OPT changes between O and C"),
        "count-changed": Entry("A trailer's field counts something else", _B + _F),
        "formula-changed": Entry(
            "A field is worked out in another way", _B + _F, "Only one way if it was not, or is not"
        ),
        "other-headings-changed": Entry("`also` changes on a column", _F, _EITHER),
        "sensitive-changed": Entry("A field is marked `sensitive`, or no longer"),
        "mark-changed": Entry("`key`, `volatile` or `reject` changes"),
    },
    "Code lists": {
        "code-added": Entry("A closed list gains a code, so a `match` is not exhaustive", _F + _A),
        "code-removed": Entry("A closed list loses a code", _B + _A),
        "open-code-added": Entry("An open list gains a code"),
        "open-code-removed": Entry("An open list loses a code, and so its member", _A),
        "code-changed": Entry(
            "A member has another code", _B + _F, "A silent misread if the old code is still read"
        ),
        "member-renamed": Entry("A code's member has another name, as from a new label", _A),
        "spellings-changed": Entry("`also` changes on a code", _F, _EITHER),
        "list-opened": Entry("A closed list is made open", _F + _A),
        "list-closed": Entry("An open list is made closed", _B + _A),
        "list-renamed": Entry("A list has another name", _A),
        "list-removed": Entry("A list that only ignored fields used is gone", _A),
    },
    "Meanings": {
        "meaning-in-doubt": Entry(
            "Comments, labels or fields suggest that a record, field or code means something else",
            _B + _F,
            "May be a silent misread, until an upgrade file says which is which",
        ),
        "meaning-changed": Entry(
            "An upgrade file works a field out afresh, or its codes are those of another list",
            _B + _F,
            "May be a silent misread",
        ),
    },
    "Rules": {
        "rule-added": Entry("A rule is added", _B, "Nothing if it only warns, or others imply it"),
        "rule-removed": Entry("A rule is removed", _F, "Likewise"),
        "rule-changed": Entry(
            "A rule asks for something else, or at other times", _B + _F, _EITHER
        ),
        "unique-changed": Entry("A key must be unique, or need not be", _B, _EITHER),
    },
    "Records and layout": {
        "optional-record-added": Entry(
            "A record that may be left out is added",
            _F + _A,
            "Not api where a group gains a record that the flow has already",
        ),
        "mandatory-record-added": Entry("A record that must come is added", _B + _F + _A),
        "record-removed": Entry("A record is removed", _B + _A, "Also forward if it had to come"),
        "record-renamed": Entry("A record has another name, and so has its group", _A),
        "record-moved": Entry(
            "A record stands under another parent", _B + _F + _A, "Not api if the layout was flat"
        ),
        "role-changed": Entry(
            "A header or trailer becomes a detail record, or the reverse", _B + _F + _A
        ),
        "variant-changed": Entry("A record becomes a variant, or ceases to be", _B + _F + _A),
        "maximum-raised": Entry("A record may come more often", _F, _LIST),
        "maximum-lowered": Entry("A record may come less often", _B, _LIST),
        "minimum-raised": Entry(
            "A record must come more often", _B, "Also api where a group's child comes to be needed"
        ),
        "minimum-lowered": Entry(
            "A record may be left out, or come less often",
            _F,
            "Also api where a group's child comes to be `| None`",
        ),
        "order-changed": Entry("Records of one level come in another order", _B + _F, _EITHER),
        "class-renamed": Entry("A class that is named from the layout has another name", _A),
    },
    "Dialect": {
        "framing-changed": Entry("Separators give way to fixed widths, or the reverse", _B + _F),
        "quoting-changed": Entry(
            "What is in quotes changes", _B, "`minimal` admits more than `text`"
        ),
        "trimming-changed": Entry("Lines may be trimmed, or no longer", _F, _EITHER),
        "line-ends-changed": Entry("`newline` changes", (), "Only `none` can break a reader"),
        "blocks-changed": Entry("Fillers are added, changed or removed", _F, _EITHER),
        "encoding-changed": Entry(
            "Text has another encoding", _B + _F, "A silent misread of accents"
        ),
        "separator-changed": Entry("The separators change", _B + _F, _EITHER),
        "closing-separator-changed": Entry("Lines end with a separator, or no longer", _B + _F),
        "headings-changed": Entry("A table gains its heading row, or loses it", _F, _EITHER),
        "characters-changed": Entry("The character set changes", _B, _EITHER),
    },
    "File names": {
        "file-name-added": Entry("Files get a naming convention"),
        "file-name-removed": Entry("Files lose their naming convention", _A),
        "file-name-changed": Entry(
            "The convention has other text or parts",
            (),
            "Api if a part goes or is needed. Files may break if a rule holds them to their name",
        ),
        "name-part-changed": Entry(
            "A part has another type, size, OPT or default",
            (),
            "Api if its attribute changes. Files may break likewise",
        ),
    },
    "Flows": {
        "flow-added": Entry("A folder has a new flow"),
        "flow-removed": Entry("A folder loses a flow", _B + _A),
        "module-renamed": Entry("In a folder, a flow's spec file has another name", _A),
        "flow-renamed": Entry("The flow has another name", (), "`= flow` is a change of its own"),
        "version-changed": Entry("The flow has another version"),
        "applies-changed": Entry(
            "The same version comes to apply to other files", _B + _F, "May be a silent misread"
        ),
        "sharing-changed": Entry("A class is shared, or no longer", (), "Api if it is no longer"),
        "parameter-changed": Entry("A parameter is added, changed or removed"),
        "numbering-changed": Entry("Files are numbered in another way"),
        "advice-changed": Entry("The advised size changes"),
        "documentation-changed": Entry("A `##` comment, a ruling or a label changes"),
        "rearranged": Entry("The same things are said in another order or form"),
    },
}
"""By topic, then by id."""
