//! The OpenVMS calling standard.
