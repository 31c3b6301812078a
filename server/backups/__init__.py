"""The database and the stored files in one file, which either database can be restored from."""
