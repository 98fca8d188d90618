//! Binary macro libraries.
