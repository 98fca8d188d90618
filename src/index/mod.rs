//! Names and places, as data.

use std::cell::OnceCell;

use crate::journal::Entries;
use crate::module::Module;
use crate::names::Names;
use crate::source::Sources;

#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) module: &'a Module,
    pub(crate) names: &'a Names,
    pub(crate) sources: &'a Sources,
    pub(crate) journal: &'a Entries,
}

pub(crate) struct Words;

/// The names and places of a module.
pub struct Index<'a>(Input<'a>, &'a OnceCell<Words>);

impl<'a> Index<'a> {
    pub(crate) fn new(input: Input<'a>, words: &'a OnceCell<Words>) -> Index<'a> {
        Index(input, words)
    }
}
