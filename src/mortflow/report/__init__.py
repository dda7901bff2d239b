"""The report, its figures, the workbook, the index of studies and the summary in the terminal."""
