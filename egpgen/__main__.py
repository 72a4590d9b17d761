"""The `egpgen` program."""

import gc
import io
import os
import sys


def main() -> None:
    # Start-up is most of a small job. Nothing here multiplies dense matrices, so NumPy's
    # threads need not start, and the many small objects of a specification form no cycles.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000, 50, 100)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack λ.

    from egpgen.cli.commands import run_if_plain

    try:
        if not run_if_plain(sys.argv[1:]):
            from egpgen.cli.app import app

            app(prog_name="egpgen")
    finally:
        gc.freeze()  # Spares the interpreter a last collection of everything.


if __name__ == "__main__":
    main()
