"""All that the generator and the tools use of the runtime, beyond its public names.

It is no part of the public surface, and changes with them.
"""

from .codec import ReadOptions
from .detection import shapes
from .detection.shapes import HEAD, UndetectedError, perfect_fit, squeezed
from .engines.batches import Batch
from .engines.engine import engines_in_use
from .engines.patterns import Holds, is_hasty, merge_cases
from .engines.templates import NOT_CLEAN
from .engines.tuning import Tuning
from .findings import CATALOGUE, found
from .findings.codes import ERRORS
from .findings.finding import facts_of, has_error, relocated
from .findings.report import Collector, FindingGroup
from .findings.wording import (
    MASK,
    clip,
    counted,
    listed,
    nearest,
    printable,
    quote,
    suggestion,
    with_article,
)
from .framing import Readable
from .framing.base import Framing, Split
from .framing.choosing import framing_of
from .framing.headings import columns_of, heading_key, is_headings, unpadded
from .framing.identifiers import identify, precedence
from .framing.lines import LONGEST_LINE, Lines, encode_text
from .framing.misfits import MISFITS, separator_name
from .framing.packing import Packer
from .framing.spreading import cell_fields
from .frozen import Frozen
from .moved import forward
from .reading.archives import Archive
from .reading.jobs import Source
from .reading.locating import Atlas, Located, Stretch
from .reading.runs import Run
from .reading.sources import opened
from .reading.streams import ZIPS, Opened, Replayed, UnpackingError, head_of
from .records.cells import Cells
from .records.decoded import Decoded, Draft
from .records.decoder import Decoder
from .records.file_names import derive_name, name_texts, read_name
from .records.json_keys import RECORD_KEY, SOURCE_KEY, json_key
from .records.options import MAX_FINDINGS, MAX_UNPACKED, Options, Settings
from .records.waiving import Waiving
from .schema import (
    Applies,
    Dialect,
    Field,
    Formula,
    Mark,
    NamePart,
    Naming,
    Numbering,
    RecordType,
    Rule,
    Slot,
    Spare,
    Unique,
)
from .schema.fields import attribute_name, child_attribute
from .schema.formats import Format, Level, NamingOf, SlotOf, lineages, slots, walk
from .schema.records import Cell, RecordOf
from .validation.layout import Cursor
from .validation.ledger import Ledger
from .values import arithmetic
from .values.base import Fault, ItemFault, Kind, Reading, Scale
from .values.characters import Chars, Piece, Wording
from .values.code_lists import CodeList, folded
from .values.codes import Code, Constant
from .values.figures import Figures
from .values.lists import Repeated, list_items, list_text
from .values.moment_spellings import date_text
from .values.moments import Date, Time, Timestamp, Today
from .values.numbers import Fixed, Integer, ThisYear
from .values.pictures import Picture
from .values.text import Digits, Text, forbidden_character
from .versions.choosing import Hearing, titles
from .versions.faults import Faults
from .versions.joints import spelling_of
from .versions.passage import Passage
from .versions.reopening import Opener, Spool, reopener
from .versions.route import Route
from .writing.jobs import Target, WriteOptions, WrittenFile, to_path, to_stream, write
from .writing.output import PARTIAL, NamedFile, whole_file, windows_objection
from .writing.writer import Writer
