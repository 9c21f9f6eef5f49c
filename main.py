"""Open SAE Workbench from a checkout, setting up .venv on first use. See docs/install.md."""

import sys

# Any Python must get as far as this message, so the file uses no newer syntax.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        "SAE Workbench needs Python 3.11 or later, and this is Python "
        + sys.version.split()[0]
        + ". Install a newer Python, and run main.py with that."
    )

if __name__ == "__main__":
    from launcher.launch import main

    sys.exit(main(sys.argv[1:]))
