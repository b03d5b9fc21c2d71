"""Names such as f(3, 0), which belong to the members of a family."""
from collections.abc import Sequence


def family_of(name: str) -> str:
    return name.partition("(")[0].strip()


def places_of(wanted: str, names: Sequence[str]) -> list[int]:
    """Where a name stands, however it is spaced, or else all members of the family of that name."""
    wanted = wanted.replace(" ", "")
    return [k for k, name in enumerate(names) if wanted in (name.replace(" ", ""), family_of(name))]


def counts_of(last: str) -> tuple[int, ...]:
    """The counts of a family's indices, from its last member."""
    return tuple(int(index) + 1 for index in last.partition("(")[2].rstrip(")").split(","))


def listed(names: Sequence[str]) -> str:
    """For a message, with only the first and the last member of each family."""
    ends: dict[str, list[str]] = {}
    for name in names:
        ends.setdefault(family_of(name), [])[1:] = [name]
    return ", ".join(" to ".join(pair) for pair in ends.values())
