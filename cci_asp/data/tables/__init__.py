"""Read data from files, arrays and data frames.

`delimited` and `workbook` cut a file into rows of cells, `layout` finds the header among them,
and `cells` turns cells into numbers and categories. `frames` takes data that has columns already,
and `matrix` takes covariance matrices. `cleaning` holds the checks that every table goes through.
"""

from cci_asp.data.tables.load import load_dataset
from cci_asp.data.tables.options import ReadOptions

__all__ = ["ReadOptions", "load_dataset"]
