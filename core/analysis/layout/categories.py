"""Fits the names of categories along an axis: wrapped, smaller, upright, or only some of them."""

import math
from collections.abc import Sequence

from crabwise.core.analysis.layout.drawing import Face, Limits
from crabwise.core.analysis.layout.typesetting import TextBlock, Typesetter
from crabwise.core.analysis.rendering import unwrap_label

# By each category's place.
Names = dict[int, TextBlock]
_SMALLER = 0.85
# In ems. Names as narrow as the last are codes, of which every second or fifth will do.
_GAP, _CODE_WIDTH = 0.5, 3
# Names of several words run into one another, unless they stand further apart than their words.
_PHRASE_GAP = 1.1


class CategoryNames:
    """`longest` is how far from the axis a name may reach."""

    def __init__(
        self,
        names: Sequence[str],
        limits: Limits,
        length: float,
        longest: float,
        setter: Typesetter,
    ) -> None:
        low, high = limits
        self._names, self._longest, self._setter = names, longest, setter
        self._spacing = length / (high - low)
        self._shown = range(max(math.ceil(low), 0), min(math.floor(high) + 1, len(names)))

    def fit_across(self, face: Face) -> tuple[Names, bool]:
        """For the bottom of a panel, with whether they are turned upright."""
        names, setter = self._names, self._setter
        usual, small = self._set_side_by_side(face), None
        # A name that brings its own lines reads best with just those.
        if not usual or any(
            len(b.lines) > names[at].count("\n") + 1 > 1 for at, b in usual.items()
        ):
            small = self._set_side_by_side(face._replace(scale=_SMALLER))
        if fitted := small or usual:
            return fitted, False
        sample = [setter.set(names[at], face) for at in self._shown[:: len(self._shown) // 50 + 1]]
        widest = max((block.width for block in sample), default=0)
        is_code = widest <= _CODE_WIDTH * setter.em and all(len(b.lines) < 2 for b in sample)
        # A number that is left out can be told from its neighbours, but a word cannot.
        is_guessable = all(block.text[-1:].isdigit() for block in sample)
        if is_code and (is_guessable or self._spacing < setter.em):
            kept, room = self._thin(widest + 1.5 * _GAP * setter.em)
            return {at: setter.wrap(names[at], room, 1, face) for at in kept}, False
        return self.stack(face), True

    def _set_side_by_side(self, face: Face) -> Names | None:
        """All of them, on at most two more lines each, or None if they do not fit."""
        em, blocks = self._setter.em * face.scale, {}
        if self._spacing < em:
            return None
        for at in self._shown:
            most_lines = min(self._names[at].count("\n"), 2) + 3
            is_phrase = " " in self._names[at] and "\n" not in self._names[at]
            for gap in (_PHRASE_GAP, _GAP) if is_phrase else (_GAP,):
                room = self._spacing - gap * em
                blocks[at] = self._setter.wrap(self._names[at], room, most_lines, face)
                if blocks[at].is_whole:
                    break
            # Turning a name would gain nothing if there is less room that way.
            if not blocks[at].is_whole and self._spacing < self._longest:
                return None
        return blocks

    def stack(self, face: Face) -> Names:
        """Each at right angles to the axis. They are smaller if that loses less of them."""
        usual = self._stack(face)
        if len(usual) == len(self._shown) and all(block.is_whole for block in usual.values()):
            return usual
        small = self._stack(face._replace(scale=_SMALLER))
        return max(usual, small, key=lambda names: sum(block.is_whole for block in names.values()))

    def _stack(self, face: Face) -> Names:
        line = self._setter.line * face.scale
        kept, room = self._thin(0.92 * line)
        most_lines = min(max(int(room / line), 1), 4)
        texts = {at: self._names[at] for at in kept}
        texts |= {at: unwrap_label(t) for at, t in texts.items() if t.count("\n") >= most_lines}
        return {
            at: self._setter.wrap(t, self._longest, most_lines, face) for at, t in texts.items()
        }

    def _thin(self, needed: float) -> tuple[range, float]:
        """Evenly spaced places that each have that much room, and the room that they have."""
        step = max(math.ceil(needed / self._spacing), 1)
        return self._shown[-self._shown.start % step :: step], step * self._spacing
