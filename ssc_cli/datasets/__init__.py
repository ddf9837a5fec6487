"""Files to arrays: faces, tables, images, NumPy and MATLAB files."""
