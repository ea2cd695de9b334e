"""Reading lab sheets: their cells, their headers, their numbers and their samples."""
