"""A method's settings as a typed object, and what every kind of setting has."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

from crabwise.core.analysis.species import SpeciesRole
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import format_exact, quote, with_unit

T = TypeVar("T")
S = TypeVar("S", bound="Settings")
_PLAIN_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
# From the names of settings to the values that each must have.
Condition = Mapping[str, tuple[str | bool, ...]]


def condition_holds(when: Condition, state: Mapping[str, Any]) -> bool:
    return all(state[name] in values for name, values in when.items())


class Settings:
    """Checked values, read as attributes that mypy knows the types of.

    A subclass assigns a `Setting` to each name, in the order of the form. It takes in a group of
    settings that several methods have with `Include`.
    """

    declared: ClassVar["tuple[Setting[Any], ...]"] = ()

    def __init_subclass__(cls) -> None:
        declared = list(cls.declared)
        for member in vars(cls).values():
            if isinstance(member, Include):
                declared += member.group.declared
            elif isinstance(member, Setting):
                declared.append(member)
        cls.declared = tuple(declared)

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        """From values that have been checked, by name. A missing one takes its default."""
        self._values = values or {}

    def replace(self, **changes: Any) -> Self:
        """With other values for some settings, as in a sweep or a scenario. They go unchecked."""
        if unknown := changes.keys() - {setting.name for setting in self.declared}:
            raise TypeError(f"{type(self).__name__} has no setting {min(unknown)}")
        return type(self)({**self._values, **changes})

    def value_of(self, setting: "Setting[T]") -> T:
        """For code that goes through several settings alike."""
        if setting.name not in self._values:
            return setting.checked(setting.default)
        value: T = self._values[setting.name]
        return value


class Include(Generic[S]):
    """A group of settings inside a method's own. Their saved names have no prefix."""

    def __init__(self, group: type[S]) -> None:
        self.group = group

    def __get__(self, settings: Settings, owner: type) -> S:
        return self.group(settings._values)


@dataclass(frozen=True, kw_only=True)
class Setting(Generic[T]):
    """Checks a value, and gives it the one form that is saved."""

    # For scripts and the project file. By default, the name of its attribute.
    name: str = ""
    label: str
    default: Any
    help: str
    # Where the default comes from.
    source: str
    unit: str = ""
    # Shown in its box while that is blank.
    placeholder: str = "optional"
    # It is only offered while each of these settings, or the "layout", has one of these values.
    when: Condition = field(default_factory=dict)
    # While the setting of this name is offered but left blank, this one has nothing to act on.
    qualifies: str = ""
    # A heading in the form, for this setting and those after it.
    section: str = ""
    # The constant of a species that gives its value, unless the user types another; and whose.
    constant: str = ""
    species_role: SpeciesRole = "subject"
    # For a list: the constant that gives its second number, as `constant` gives the first.
    second_constant: str = ""

    def __set_name__(self, owner: type, name: str) -> None:
        object.__setattr__(self, "name", self.name or name)

    @overload
    def __get__(self, settings: Settings, owner: type) -> T: ...
    @overload
    def __get__(self, settings: object, owner: type) -> Self: ...
    def __get__(self, settings: object, owner: type) -> T | Self:
        return settings.value_of(self) if isinstance(settings, Settings) else self

    @property
    def header(self) -> str:
        return with_unit(self.label, self.unit)

    def only_when(self, when: Condition) -> Self:
        return replace(self, when=when)

    def checked(self, value: Any) -> T:
        """The value as it is saved. Text is read as on the command line."""
        raise NotImplementedError

    def describe(self) -> str:
        """What the setting takes, in a few words."""
        raise NotImplementedError

    def _refusal(self, value: Any, wanted: str = "") -> InputError:
        shown = quote(format_exact(value) if isinstance(value, float) else str(value))
        return InputError(f"{self.label} must be {wanted or self.describe()}, not {shown}.")

    def _number(self, value: Any) -> float:
        if isinstance(value, bool) or not _PLAIN_NUMBER.fullmatch(str(value).strip()):
            raise self._refusal(value)
        if not math.isfinite(number := float(str(value))):
            raise self._refusal(value)
        return number

    def _items(self, value: Any) -> list[Any]:
        if isinstance(value, str):
            return [item.strip() for item in value.split(",") if item.strip()]
        if value is None:
            return []
        try:
            return list(value)
        except TypeError:
            raise self._refusal(value) from None


def replace_nested(value: Any, path: tuple[int, ...], part: Any) -> Any:
    """A nested value with the part at `path` replaced."""
    if not path:
        return part
    index, *rest = path
    return (*value[:index], replace_nested(value[index], tuple(rest), part), *value[index + 1 :])
