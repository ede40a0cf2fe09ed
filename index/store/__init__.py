"""A catalogue in LMDB: its tables, snapshots and live changes."""
