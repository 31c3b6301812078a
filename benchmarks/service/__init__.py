"""The service at 100,000 and 1,000,000 simulated cases, each figure beside a bare yardstick."""
