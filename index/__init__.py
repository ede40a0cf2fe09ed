"""The LMDB store, its postings, retrieval and bulk building."""
