"""Orders of the members, k²-trees over the reordered adjacency matrix, and archives."""

from monitor.compression._archive import MAGIC, Archive, check_archive, pack, unpack
from monitor.compression._changes import Changes, changes
from monitor.compression._dfs import dfs_order, jaccard
from monitor.compression._grids import parse_ks
from monitor.compression._redundancy import RedundancyCode, encode_redundancy, redundancy_ratio, yale_units
from monitor.compression._search import tree_bits
from monitor.compression._tree import K2Tree

__all__ = [
    "MAGIC",
    "Archive",
    "Changes",
    "K2Tree",
    "RedundancyCode",
    "changes",
    "check_archive",
    "dfs_order",
    "encode_redundancy",
    "jaccard",
    "pack",
    "parse_ks",
    "redundancy_ratio",
    "tree_bits",
    "unpack",
    "yale_units",
]
