# Settings of this repo.

# A SQLite file in this folder, or a postgres:// address with no password in it.
registry: registry.sqlite3

# Files or packages that define storage classes of this repo's datasets. A file's path starts from this folder.
plugins: []
