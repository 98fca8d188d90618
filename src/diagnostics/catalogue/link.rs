//! The codes of linking.

catalogue! {}
