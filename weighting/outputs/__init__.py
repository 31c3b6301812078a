"""What a finished run hands out: tables, the report, and lines for R, Stata and SAS. No Django here."""
