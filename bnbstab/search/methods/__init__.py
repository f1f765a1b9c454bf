"""One file for each method of `auto`. A module that defines `METHOD` joins the portfolio; see docs/architecture.md."""
