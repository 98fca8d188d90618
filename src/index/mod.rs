//! Names and places, as data.
