"""`python -m lrpdsl` is `lrpc`."""

from lrpdsl.cli import main

if __name__ == "__main__":
    main()
