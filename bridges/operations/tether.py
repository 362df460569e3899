"""Runs a Celery command that ends when its standard input closes, as it does however its supervisor dies."""

import os
import threading


def end_with_the_supervisor() -> None:
    # On Windows, a read that waits on standard input itself would hold up the loading of libraries.
    tether = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(tether, 1)
        # At once, as an upgrade may follow. The sweep takes up whatever was running.
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    end_with_the_supervisor()
    from celery.__main__ import main

    main()
