"""Result folders: their tables and manifest, and writing them safely."""
