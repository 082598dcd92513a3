"""All that the generator and the tools use of the runtime, beyond its public names.

It is no part of the public surface, and changes with them.
"""

from .codec import ReadOptions
from .engines.patterns import Holds, merge_cases
from .engines.tuning import Tuning
from .findings.codes import CATALOGUE, ERRORS
from .findings.finding import found, has_error
from .findings.report import Collector, FindingGroup
from .findings.wording import (
    MASK,
    clip,
    counted,
    listed,
    printable,
    quote,
    suggestion,
    with_article,
)
from .framing.delimited import join
from .framing.lines import LONGEST_LINE, Lines
from .framing.misfits import separator_name
from .frozen import Frozen
from .reading.jobs import Source
from .reading.opening import heading_key, identify, is_headings
from .reading.runs import Run
from .records.cells import Cells, field_finding
from .records.decoder import Decoded, Decoder
from .records.file_names import convention, name_texts, read_name
from .records.options import MAX_FINDINGS, Options, Settings
from .schema.formats import (
    Cell,
    Dialect,
    Field,
    Level,
    NamePart,
    Naming,
    Numbering,
    RecordType,
    Rule,
    Slot,
    attribute_name,
    walk,
)
from .validation.layout import Cursor
from .validation.ledger import Ledger
from .validation.tree import child_attribute
from .values import (
    Chars,
    Code,
    CodeList,
    Constant,
    Date,
    Digits,
    Fault,
    Fixed,
    Integer,
    Kind,
    Piece,
    Reading,
    Text,
    ThisYear,
    Time,
    Timestamp,
    Today,
)
from .values.codes import folded
from .values.moments import date_text
from .values.text import forbidden_character
from .writing.jobs import Target, Writable, WriteOptions, destination, to_path, to_stream
from .writing.output import PARTIAL, NamedFile, whole_file, windows_objection
from .writing.writer import Writer
