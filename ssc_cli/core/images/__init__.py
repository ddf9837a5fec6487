"""Points that are images: telling that they are, and describing them by their edges."""
