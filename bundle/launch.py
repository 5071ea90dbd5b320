"""Where both programs of the standalone application start. The name of the program tells them apart."""

import multiprocessing
import sys
from pathlib import Path


def main() -> int:
    multiprocessing.freeze_support()  # A study's worker is this same program, and ends here.
    if Path(sys.executable).stem == "vncore":
        from vncore import cli

        return cli.main()
    from vngui import app

    if sys.argv[1:2] == ["--trial"]:
        import trial

        return trial.main(Path(sys.argv[2]), sys.argv[3:])
    return app.main()


if __name__ == "__main__":
    sys.exit(main())
