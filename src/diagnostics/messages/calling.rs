//! Messages about routines and calls.

messages! {}
