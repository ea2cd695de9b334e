"""YAML, sheets, PHREEQC databases and reports, to and from schemas."""
