//! The OpenVMS Alpha object language.
