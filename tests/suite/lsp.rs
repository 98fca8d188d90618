//! The language server, through its protocol, and the editors that use it.

mod client;
mod diagnostics;
mod editors;
mod navigation;
mod queries;
mod rename;
mod robustness;
