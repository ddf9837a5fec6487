"""Tables of cells: where the header and the data are, and what each column is for."""
