import signal

# A background job starts with SIGINT ignored, and Python then installs no handler. With one in
# place, the tests of Ctrl-C get the signal, and so do the interpreters that they start.
signal.signal(signal.SIGINT, signal.default_int_handler)
