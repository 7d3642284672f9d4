"""The report of an assessment, section by section, and its result files."""
