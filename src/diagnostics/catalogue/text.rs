//! The codes of the text stage.

catalogue! {}
