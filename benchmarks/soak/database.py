"""Heat Horizon's share of the recorder's database."""

from collections.abc import Collection
from contextlib import closing
from pathlib import Path
import sqlite3

# Every event counts as ours: nearly all are the actions that we call, and our logbook entries.
_REMOVE_OURS = """
DELETE FROM states
    WHERE metadata_id IN (SELECT metadata_id FROM states_meta WHERE entity_id IN ours);
DELETE FROM state_attributes
    WHERE attributes_id NOT IN (SELECT attributes_id FROM states WHERE attributes_id IS NOT NULL);
DELETE FROM statistics
    WHERE metadata_id IN (SELECT id FROM statistics_meta WHERE statistic_id IN ours);
DELETE FROM statistics_short_term
    WHERE metadata_id IN (SELECT id FROM statistics_meta WHERE statistic_id IN ours);
DELETE FROM events;
DELETE FROM event_data;
"""


def our_bytes(database: Path, entity_ids: Collection[str]) -> int:
    """Return how much smaller a packed copy gets without our rows, indexes included."""
    with closing(sqlite3.connect(database)) as source, closing(sqlite3.connect("")) as copy:
        source.backup(copy)
        whole = _packed_bytes(copy)
        copy.execute("CREATE TEMP TABLE ours (entity_id)")
        copy.executemany("INSERT INTO ours VALUES (?)", [(name,) for name in entity_ids])
        copy.executescript(_REMOVE_OURS)
        return whole - _packed_bytes(copy)


def _packed_bytes(database: sqlite3.Connection) -> int:
    database.execute("VACUUM")
    query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    return int(database.execute(query).fetchone()[0])
