"""`python -m sirlib` is the `sirlib` command."""

from coursekit.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
