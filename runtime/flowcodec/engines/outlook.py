"""Which lines can go in bulk where a file now stands, for a reader and a writer alike."""

from functools import cache, partial

from ..records.decoder import Decoder
from ..records.file_names import name_texts
from ..schema import Schema
from ..validation.ledger import Ledger
from .engine import Engine, prover_for
from .patterns import Habits
from .stretches import Converters
from .telling import Telling

_MOST_CONTEXTS = 64


class Means:
    """To prove the lines of some types, and to convert them."""

    def __init__(self, engine: Engine, schema: Schema, habits: Habits, ledger: Ledger) -> None:
        self.habits = habits
        self.prover = cache(partial(prover_for, engine, schema, habits))
        """By the traits of the lines."""
        self.converters = Converters(engine, schema, habits.framing, habits.types or (), ledger)


class Outlook:
    """It follows what the file has shown of itself, and the parents that choose variants."""

    def __init__(
        self, engine: Engine, schema: Schema, decoder: Decoder, ledger: Ledger, writing: bool
    ) -> None:
        self._engine = engine
        self._schema = schema
        self._decoder = decoder
        self._ledger = ledger
        self._writing = writing
        self._telling = Telling(schema, ledger.scope.above)
        self._context: object = None
        self._lessons: object = None
        self._by_context: dict[object, Means] = {}
        self.is_steady = not self._telling.owners
        """Whether a pattern that serves now will serve for the rest of the file."""

    @property
    def is_outdated(self) -> bool:
        """Whether, since the latest `means`, a parent that chooses variants has come or gone."""
        return not self.is_steady and self._telling.context() != self._context

    def means(self) -> Means:
        decoder, scope = self._decoder, self._ledger.scope
        if self._lessons != (lessons := (decoder.framing, len(scope.said))):
            self._lessons = lessons
            self._by_context.clear()
        if not self.is_steady:
            self._context = self._telling.context()
        if self._context not in self._by_context:
            if len(self._by_context) >= _MOST_CONTEXTS:
                self._by_context.clear()
            habits = Habits(
                decoder.settings.today,
                decoder.framing,
                name_texts(scope.name),
                frozenset(scope.said),
                self._writing,
                types=self._telling.types(decoder.identifier(), decoder.framing),
            )
            means = Means(self._engine, self._schema, habits, self._ledger)
            self._by_context[self._context] = means
        return self._by_context[self._context]

    def passing_over(self, suspects: frozenset[tuple[str, str]], rules: bool) -> Means:
        """As the latest `means`, for lines that may be faulty in some fields."""
        habits = self._by_context[self._context].habits._replace(suspects=suspects, rules=rules)
        return Means(self._engine, self._schema, habits, self._ledger)
