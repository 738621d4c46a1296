"""`python -m ppred`."""

from ppred.cli.main import main

if __name__ == "__main__":
    main()
