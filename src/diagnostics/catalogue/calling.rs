//! The codes of routines and calls.

catalogue! {}
