"""Arrays, links between points, threads, caching, progress and errors. Nothing of transit."""

from gaea_core._support.arrays import (
    Bools,
    Dates,
    Floats,
    Geometries,
    Ints,
    Rows,
    Texts,
    alternation,
    items_of_rows,
    least_of_each,
    row_of_item,
    row_starts,
)
from gaea_core._support.cache import Lazy, LruCache
from gaea_core._support.compiling import compiled, compiled_in_place, inlined
from gaea_core._support.errors import (
    GaeaError,
    NoServiceError,
    SettingError,
    as_listed,
    require_choice,
)
from gaea_core._support.lanes import (
    FULL,
    LANES,
    Lanes,
    LaneTable,
    any_less,
    in_every_lane,
    lane_table,
    least,
    minus,
    most,
    plus,
    prefetch,
    row_of,
    set_row,
    weighted_sum,
    widened,
)
from gaea_core._support.links import Links, links_within, neighbours_together
from gaea_core._support.parallel import abandoned_on, in_parallel, in_shares, in_turn
from gaea_core._support.progress import Progress, no_progress
from gaea_core._support.summary import Summarized, Summary, counted
from gaea_core._support.version import VERSION
