"""A base for the immutable values that describe a format."""

from typing import ClassVar, Self, dataclass_transform

_CLASS_VAR = ("ClassVar", "typing.ClassVar")
_set = object.__setattr__


@dataclass_transform(frozen_default=True)
class Frozen:
    """Behaves as a frozen dataclass, without compiling methods for each class.

    A dataclass takes over a millisecond to define. A schema is made of some twenty
    classes, which would be most of the time that importing a codec may take.
    """

    _names: ClassVar[tuple[str, ...]] = ()
    _known: ClassVar[frozenset[str]] = frozenset()
    _defaults: ClassVar[dict[str, object]] = {}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        own = [
            name
            for name, annotation in cls.__annotations__.items()
            if not str(getattr(annotation, "__origin__", annotation)).startswith(_CLASS_VAR)
        ]
        cls._names = tuple(dict.fromkeys([*cls._names, *own]))
        cls._known = frozenset(cls._names)
        cls._defaults = cls._defaults | {n: vars(cls)[n] for n in own if n in vars(cls)}

    def __init__(self, *positional: object, **named: object) -> None:
        given = dict(zip(self._names, positional, strict=False), **named)
        values = self._defaults | given
        if len(given) != len(positional) + len(named) or values.keys() != self._known:
            raise TypeError(f"{type(self).__name__} takes {', '.join(self._names)}")
        for name, value in values.items():  # through vars(), every later lookup would be slower
            _set(self, name, value)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} cannot be changed")

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return False
        return other is self or self.attributes() == other.attributes()

    def __hash__(self) -> int:
        return hash(tuple(self.attributes().values()))

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value!r}" for name, value in self.arguments().items())
        return f"{type(self).__name__}({shown})"

    def __getstate__(self) -> dict[str, object]:
        """Less what is cached, which a pickle may be unable to hold."""
        return self.attributes()

    def attributes(self) -> dict[str, object]:
        """Each that the constructor takes."""
        return {name: getattr(self, name) for name in self._names}

    def arguments(self, of: "type[Frozen] | None" = None) -> dict[str, object]:
        """The constructor's arguments, or those `of` a like class, less the defaults."""
        like = of or type(self)
        values = ((name, getattr(self, name)) for name in like._names)
        return {n: v for n, v in values if n not in like._defaults or v != like._defaults[n]}

    def replace(self, **changes: object) -> Self:
        """A copy with some attributes changed."""
        if not changes.keys() <= self._known:
            raise TypeError(f"{type(self).__name__} takes {', '.join(self._names)}")
        copy = object.__new__(type(self))  # the constructor's own checks would double the time
        for name in self._names:
            _set(copy, name, changes[name] if name in changes else getattr(self, name))
        return copy
