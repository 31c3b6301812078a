"""Reading what a study's runs have published."""
