//! The codes of OpenVMS's objects and libraries.

catalogue! {}
