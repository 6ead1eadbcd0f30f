"""The limits on input. docs/language.md states them."""

FILE_BYTES = 100_000_000
MATRIX_BYTES = 2_500_000_000  # 100 for each pair of the most places
UNPACKED_WORKBOOK_BYTES = 500_000_000
SHEET_CELLS = 30_000_000
TABLE_ROWS = 1_000_000
PERIODS = 5_000
VISITS = 5_000_000  # the customers of all periods together
PATTERNS = 1_000  # of one customer
TITLE_ROWS = 100
MATRIX_PLACES = 5_000
ROAD_PLACES = 50_000
STATEMENT_CHARACTERS = 500_000  # of a whole spec, rows and comments aside
NESTING = 100
USE_DEPTH = 32
USED_FILES = 500
LARGEST_NUMBER = 1e15  # solvers take anything larger for infinity
ERRORS_SHOWN = 20
ERRORS_PER_COLUMN = 5
