"""The `bnbstab` command."""
