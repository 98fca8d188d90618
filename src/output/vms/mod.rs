//! The writer of OpenVMS objects.
