# Settings of this repo.
