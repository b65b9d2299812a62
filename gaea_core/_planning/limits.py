"""What a planner allows the search to do."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from gaea_core._edits import Edit, harmless_kinds
from gaea_core._model import Routes
from gaea_core._support import Ints, SettingError, require_choice


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What must be in a plan, and what may not be.

    Attributes:
        keep: Edits that must stay. They are paid for first, and the rest is planned around them.
        rule_out: Edits that may not be chosen, nor any other version of the same idea.
        leave_alone: Existing routes that may not be changed, by id or name.
        operators: Those whose routes may be changed, by name. The default is all of them.
        kinds: The kinds of edit that may be chosen. The default is all that add service.
    """

    keep: Sequence[Edit] = ()
    rule_out: Sequence[Edit] = ()
    leave_alone: Sequence[str] = ()
    operators: Sequence[str] = ()
    kinds: Sequence[str] = harmless_kinds()

    def __post_init__(self) -> None:
        for name in ("leave_alone", "operators", "kinds"):
            if isinstance(getattr(self, name), str):
                raise SettingError(f"{name} must be a list of names, not one name.")
        for kind in self.kinds:
            require_choice("kind of edit", kind, harmless_kinds())
        require_compatible(self.keep)

    @property
    def key(self) -> Hashable:
        """Equal, and printed alike, for limits that mean the same."""
        kept = [edit.fingerprint for edit in self.keep]
        ruled_out = [edit.fingerprint for edit in self.rule_out]
        lists = (kept, ruled_out, self.leave_alone, self.operators, self.kinds)
        return tuple(tuple(sorted(set(names))) for names in lists)

    @property
    def kept_buses(self) -> int:
        """The buses that the kept edits need, less those that they free."""
        return sum(edit.buses for edit in self.keep)

    def spared(self, routes: Routes) -> Ints:
        """Return the routes that may not be changed."""
        for name in self.operators:
            require_choice("bus operator", name, routes.bus_operators)
        is_anothers = ~np.isin(routes.agency, [*self.operators]) & bool(self.operators)
        return np.union1d(route_numbers(routes, self.leave_alone), np.flatnonzero(is_anothers))


def require_compatible(edits: Sequence[Edit]) -> None:
    """Raise if an edit is there twice, or if two change one route, as each builds on today's."""
    seen: dict[str, Edit] = {}
    for edit in edits:
        if (key := edit.route_id or edit.fingerprint) in seen:
            raise SettingError(
                f"“{seen[key].name}” and “{edit.name}” change the same route. Take one of them out."
            )
        seen[key] = edit


def route_numbers(routes: Routes, names: Sequence[str]) -> Ints:
    """Find routes by id or, failing that, by name."""
    found = [np.zeros(0, np.int64)]
    for name in names:
        by_id = np.flatnonzero(routes.id == name)
        found.append(by_id if len(by_id) else np.flatnonzero(routes.name == name))
        if not len(found[-1]):
            examples = ", ".join(routes.id[routes.is_bus][:5])
            raise SettingError(
                f"There is no route {name!r}. Give its id in the feed, like {examples}."
            )
    return np.concatenate(found)
