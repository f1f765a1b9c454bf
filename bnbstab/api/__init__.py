"""The public functions. Import them from `bnbstab`."""
