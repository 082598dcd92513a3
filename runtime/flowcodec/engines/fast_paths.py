"""Which lines can go in bulk where a file now stands, for a reader and a writer alike."""

from functools import cache, partial

from ..records.decoder import Decoder
from ..records.file_names import name_texts
from ..schema import Schema
from ..validation.ledger import Ledger
from ..values.cache import Cache
from .engine import Engine, prover_for
from .patterns import Habits
from .stretches import Converters
from .telling import Telling


class FastPath:
    """What proves the lines of some types, and converts them."""

    def __init__(self, engine: Engine, schema: Schema, habits: Habits, ledger: Ledger) -> None:
        self.habits = habits
        self.prover = cache(partial(prover_for, engine, schema, habits))
        """By the traits of the lines."""
        self.converters = Converters(engine, schema, habits.framing, habits.types or (), ledger)


class FastPaths:
    """They follow what the file has shown of itself, and the parents that choose variants."""

    def __init__(
        self, engine: Engine, schema: Schema, decoder: Decoder, ledger: Ledger, writing: bool
    ) -> None:
        self._new = partial(FastPath, engine, schema, ledger=ledger)
        self._decoder = decoder
        self._scope = ledger.scope
        self._name = name_texts(ledger.name)
        self._writing = writing
        self._telling = Telling(schema, ledger.scope.above)
        self._context: object = None
        self._lessons: object = None
        self._by_context: Cache[object, FastPath]
        self.is_steady = not self._telling.owners
        """Whether a pattern that serves now will serve for the rest of the file."""

    @property
    def is_outdated(self) -> bool:
        """Whether, since `current` was asked, a parent that chooses variants has come or gone."""
        return not self.is_steady and self._telling.context() != self._context

    def current(self) -> FastPath:
        if self._lessons != (lessons := (self._decoder.framing, len(self._scope.said))):
            self._lessons = lessons
            self._start_afresh()
        if not self.is_steady:
            self._context = self._telling.context()
        return self._by_context[self._context]

    def passing_over(self, suspects: frozenset[tuple[str, str]], rules: bool) -> FastPath:
        """As the latest, for lines that may be faulty in some fields."""
        habits = self._by_context[self._context].habits
        return self._new(habits._replace(suspects=suspects, rules=rules))

    def _start_afresh(self) -> None:
        decoder, said = self._decoder, frozenset(self._scope.said)
        framing, identifier = decoder.framing, decoder.identifier()
        habits = Habits(decoder.settings.today, framing, self._name, said, self._writing)
        # Many values of a parent may choose the same types.
        by_types = Cache[frozenset[str], FastPath](lambda t: self._new(habits._replace(types=t)))
        self._by_context = Cache(lambda _: by_types[self._telling.types(identifier, framing)])
