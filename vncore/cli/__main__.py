import sys

from vncore.cli import main

if __name__ == "__main__":
    sys.exit(main())
