"""What differs between two runs: their inputs, their cases and their weights. No Django here."""
