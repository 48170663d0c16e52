"""A fast lossless compressor, in the manner of the standard library's `gzip` and `compression.zstd`.

>>> decompress(compress(b"abracadabra"))
b'abracadabra'
"""

from hufz import _fsspec_file, _native
from hufz._file import HufzFile, open
from hufz._incremental import HufzCompressor, HufzDecompressor
from hufz._native import HufzError
from hufz._whole import compress, decompress, decompress_into

__all__ = [
    "HufzCompressor",
    "HufzDecompressor",
    "HufzError",
    "HufzFile",
    "compress",
    "decompress",
    "decompress_into",
    "open",
]
__version__: str = _native.VERSION

_fsspec_file.register_compression()
