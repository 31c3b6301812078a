"""The subcommands of `fieldops`, which `server.cli` gathers."""
