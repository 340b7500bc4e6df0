"""Read data from files, arrays and data frames.

`delimited` (with `splitting`) and `workbook` cut a file into rows of cells, `layout` finds the
header among them, and `cells` turns cells into numbers and labels. `frames` and `statistical` take
data that has columns already, and `matrix` takes covariance matrices. `cleaning` holds the checks
that every table goes through; `answers` gives labels their order, as `orders` finds it.
"""

from cci_asp.data.tables.load import load_dataset
from cci_asp.data.tables.options import ReadOptions

__all__ = ["ReadOptions", "load_dataset"]
