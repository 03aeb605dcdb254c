"""The worker processes of `check`, `verify` and `test`.

`multiprocessing` would either fork a process that has threads, or import the caller's main script
again, which breaks unguarded scripts. A worker here is a fresh interpreter that answers calls over
a pipe, so it behaves alike on every platform and in a notebook.
"""
