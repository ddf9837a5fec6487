"""Files that we recognise and do not read, each with the way out."""

import codecs
import re

from ssc_cli.errors import InputError


def _export(name: str, line: str) -> str:
    return f"is {name}, which is not read. Export it first: {line}"


PYTORCH = _export("a PyTorch file", "numpy.save('x.npy', torch.load(FILE).numpy())")
OPEN_DOCUMENT = _export("an OpenDocument file", "save it as CSV or .xlsx")
PANDAS_STORE = _export("a pandas HDF store", "pandas.read_hdf(FILE).to_csv('x.csv')")
_COMPLAINTS = {
    rb"\s*version https://git-lfs": "is a Git LFS pointer, not the data. Run `git lfs pull`.",
    rb"(?i)\s*<(!doctype|html)": "is an HTML page, probably from a failed download. Fetch the file again.",
    rb"\x80\x02\x8a\x0al\xfc\x9cF": PYTORCH,
    rb"\x80[\x02-\x05]|\(dp\d\n|\(lp\d\n|cnumpy\.": (
        "is a Python pickle, which is never loaded because it can run code. Save a numeric array instead."
    ),
    rb"RD[ABX][23]\n": _export("an RData file", "in R, write.csv(get(load(FILE)[1]), 'x.csv')"),
    rb"X\n\0\0\0[\x02\x03]": _export("an R RDS file", "in R, write.csv(readRDS(FILE), 'x.csv')"),
    rb'"?!Series_': _export(
        "a GEO series matrix", "gzip -dcf FILE | grep -v '^!' > x.tsv, then give --points-in columns"
    ),
    rb"\^(DATABASE|DATASET|SERIES) =": _export(
        "a GEO SOFT file", "in R, write.csv(GEOquery::Table(GEOquery::getGEO(filename=FILE)), 'x.csv')"
    ),
    rb"\xd0\xcf\x11\xe0": _export("an old Excel workbook (.xls), or an encrypted one", "save it as CSV or .xlsx"),
    rb"ARROW1\0|FEA1.{0,8}\0": _export("a Feather (Arrow) file", "pandas.read_feather(FILE).to_csv('x.csv')"),
    rb"\$FL[23]@": _export("an SPSS file", "pandas.read_spss(FILE).to_csv('x.csv')"),
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0": _export("a Stata file", "pandas.read_stata(FILE).to_csv('x.csv')"),
    rb"\0{12}\xc2\xea\x81|HEADER RECORD\*": _export("a SAS file", "pandas.read_sas(FILE).to_csv('x.csv')"),
    rb"CDF[\x01\x02\x05]": _export("a classic netCDF file", "nccopy -k nc4 FILE x.h5"),
    rb"SIMPLE  =": _export("a FITS file", "numpy.save('x.npy', astropy.io.fits.getdata(FILE))"),
    rb".{344}n[+i]1\0": _export("a NIfTI image", "numpy.save('x.npy', nibabel.load(FILE).get_fdata())"),
    rb".{128}DICM.\0": _export("a DICOM image", "numpy.save('x.npy', pydicom.dcmread(FILE).pixel_array)"),
    rb"SQLite format 3\0": _export("an SQLite database", "sqlite3 -csv -header FILE 'select * from NAME' > x.csv"),
    rb'.{4}\0{4}\{"': _export("a safetensors file", "numpy.savez('x.npz', **safetensors.numpy.load_file(FILE))"),
    rb"ply\r?\nformat|# \.PCD": _export(
        "a point cloud (PLY or PCD)", "numpy.save('x.npy', open3d.io.read_point_cloud(FILE).points)"
    ),
    rb"\s*<\?xml": _export("an XML file", "pandas.read_xml(FILE).to_csv('x.csv')"),
    rb"%PDF-": "is a PDF document, not a table of data.",
    rb".{257}ustar[\0 ]": "is a tar archive. Unpack it first: tar -xf FILE",
    rb"\x28\xb5\x2f\xfd": "is compressed with Zstandard. Unpack it first: unzstd FILE",
    rb"7z\xbc\xaf|Rar!\x1a": "is a 7-Zip or RAR archive. Unpack it first.",
    rb"\x1f\x8b": "is compressed with gzip. Unpack it first.",
}
_JSON = {
    rb'\s*(\{\s*"[^"\n]*"\s*:|\[\s*([\[{]|("[^"\n]*"|[-\d.]+)\s*,))': _export(
        "JSON", "pandas.read_json(FILE).to_csv('x.csv'), with lines=True for JSON Lines"
    )
}


def refuse_other_formats(name: object, head: bytes, as_data: bool = False) -> None:
    """JSON is refused only `as_data`, since a config may be JSON."""
    for pattern, complaint in (_COMPLAINTS | (_JSON if as_data else {})).items():
        if re.match(pattern, head.removeprefix(codecs.BOM_UTF8), re.DOTALL):
            raise InputError(f"{name} {complaint}")
