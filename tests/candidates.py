"""The candidates that a search would begin with."""

from gaea_core._edits.thinning import thinnings
from gaea_core._planning.cache import PlannerCache
from gaea_core._planning.searches import Searches


def network_and_pools(city, question, costs=None):
    """Return the bus network, and the pools of every kind that only adds service."""
    searches = Searches(PlannerCache(city))
    network = searches.cache.network([question], costs)
    return network, searches.pools(network)


def every_edit(city, question):
    """Return each candidate in full, and then each cut that leaves a bus every hour."""
    network, pools = network_and_pools(city, question)
    edits = [pool.edit(number) for pool in pools for number in range(len(pool.table.buses))]
    return [*edits, *thinnings(network, 3600)]
