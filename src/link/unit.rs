//! One module of a program, as the linker sees it, whether it comes from source or from an object.

use std::path::Path;

use bstr::ByteSlice;

use crate::assembly::OpenAssembly;
use crate::layout::{Attributes, PsectId};
use crate::module::{Address, Binding, Expression, SymbolKind, Target};
use crate::names::{Name, Spelling};
use crate::source::Site;
use crate::source::text::printable;
use crate::vms::{self, Content, Object, SymbolValue, Term};

pub(super) struct Unit<'a> {
    pub(super) name: String,
    pub(super) file: String,
    pub(super) origin: Origin<'a>,
    /// Whether it belongs to the run-time library.
    pub(super) is_supplied: bool,
}

pub(super) enum Origin<'a> {
    Source(Box<OpenAssembly<'a>>),
    Object(Object<'a>),
}

/// A module's share of a psect.
pub(super) struct Part {
    pub(super) name: Spelling,
    pub(super) attributes: Attributes,
    pub(super) alignment: u8,
    pub(super) size: u64,
    /// Nothing is stored at or past this offset.
    pub(super) stored: u64,
    pub(super) site: Option<Site>,
}

/// An offset in one of a module's parts, by index, or else a number.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) part: Option<usize>,
    pub(super) offset: i64,
}

/// A name that a module defines for the others.
pub(super) struct Export {
    pub(super) name: Spelling,
    pub(super) is_weak: bool,
    /// The key to its [definition](Unit::definition).
    pub(super) index: usize,
}

pub(super) struct Definition {
    pub(super) value: Place,
    /// A name of another module, from which `value` is counted.
    pub(super) base: Option<Spelling>,
    /// A procedure's first instruction.
    pub(super) code: Option<Place>,
}

/// Where a module would have the program start.
pub(super) struct Start {
    /// What R27 holds on entry.
    pub(super) value: Place,
    /// Without this, `value` is a descriptor that holds it.
    pub(super) code: Option<Place>,
    pub(super) is_weak: bool,
    pub(super) site: Option<Site>,
}

impl<'a> Unit<'a> {
    pub(super) fn of_source(source: OpenAssembly<'a>) -> Unit<'a> {
        Unit {
            name: shown(source.module.heading.module_name()),
            file: shown(
                source.source_name.as_deref().unwrap_or(Path::new("")).as_os_str().as_encoded_bytes(),
            ),
            origin: Origin::Source(Box::new(source)),
            is_supplied: false,
        }
    }

    pub(super) fn of_object(file: &Path, object: Object<'a>) -> Unit<'a> {
        let (name, file) = (shown(object.name), shown(file.as_os_str().as_encoded_bytes()));
        Unit { name, file, origin: Origin::Object(object), is_supplied: false }
    }

    pub(super) fn has_errors(&self) -> bool {
        matches!(&self.origin, Origin::Source(source) if source.session.has_errors())
    }

    pub(super) fn parts(&self) -> Vec<Part> {
        match &self.origin {
            Origin::Source(source) => Vec::from_iter(source.module.psects.iter().map(|psect| Part {
                name: source.session.spelling(psect.name),
                attributes: psect.attributes,
                alignment: psect.alignment,
                size: psect.size,
                stored: psect.contents.runs().map(|(at, run)| at + run.len() as u64).max().unwrap_or(0),
                site: Some(psect.declared),
            })),
            Origin::Object(object) => Vec::from_iter(object.psects.iter().map(|psect| Part {
                name: owned(psect.name),
                attributes: psect.attributes,
                alignment: psect.alignment,
                size: psect.size.into(),
                stored: psect.stores.iter().map(end_of_store).max().unwrap_or(0),
                site: None,
            })),
        }
    }

    pub(super) fn exports(&self) -> Box<dyn Iterator<Item = Export> + '_> {
        match &self.origin {
            Origin::Source(source) => Box::new(
                (source.module.symbols.iter().enumerate())
                    .filter(|(_, symbol)| {
                        symbol.binding != Binding::Local && symbol.kind != SymbolKind::External
                    })
                    .map(|(index, symbol)| Export {
                        name: link_name(source, symbol.name),
                        is_weak: symbol.binding == Binding::Weak,
                        index,
                    }),
            ),
            Origin::Object(object) => {
                Box::new(object.definitions.iter().enumerate().map(|(index, definition)| Export {
                    name: owned(definition.name),
                    is_weak: definition.is_weak,
                    index,
                }))
            }
        }
    }

    pub(super) fn definition(&self, index: usize) -> Definition {
        match &self.origin {
            Origin::Source(source) => {
                let symbol = &source.module.symbols[index];
                let procedure =
                    (symbol.kind == SymbolKind::Procedure).then(|| source.module.procedure(symbol.name));
                Definition {
                    value: Address::from(symbol.value).into(),
                    base: symbol.value.as_external().map(|external| link_name(source, external)),
                    code: procedure
                        .flatten()
                        .map(|procedure| Place::at(procedure.psect, procedure.entry as i64)),
                }
            }
            Origin::Object(object) => {
                let definition = &object.definitions[index];
                let value = match definition.value {
                    SymbolValue::Absolute(offset) => Place { part: None, offset },
                    SymbolValue::Relative(address) => address.into(),
                };
                Definition { value, base: None, code: definition.code.map(Place::from) }
            }
        }
    }

    pub(super) fn definition_site(&self, index: usize) -> Option<Site> {
        let Origin::Source(source) = &self.origin else { return None };
        source.module.site_of(source.module.symbols[index].name)
    }

    /// The names that it declares other modules to define: the weak ones, or else the others.
    pub(super) fn imports(&self, weak: bool) -> Vec<Spelling> {
        match &self.origin {
            Origin::Source(source) => (source.module.symbols.iter())
                .filter(|symbol| {
                    symbol.kind == SymbolKind::External && (symbol.binding == Binding::Weak) == weak
                })
                .map(|symbol| link_name(source, symbol.name))
                .collect(),
            Origin::Object(object) => (object.references.iter())
                .filter(|reference| reference.is_weak == weak)
                .map(|reference| owned(reference.name))
                .collect(),
        }
    }

    /// Whether any value needs `name`. A name may be declared and never used.
    pub(super) fn uses(&self, name: &[u8]) -> bool {
        match &self.origin {
            Origin::Source(source) => {
                let is_it = |address: &Address| {
                    matches!(address.target, Target::Symbol(symbol) if *link_name(source, symbol) == *name)
                };
                source.module.relocations.iter().any(|relocation| match &relocation.value {
                    Expression::Simple(address) => is_it(address),
                    Expression::Complex(complex) => is_it(&complex.left) || is_it(&complex.right),
                }) || self.exports().any(|export| self.definition(export.index).base.as_deref() == Some(name))
            }
            Origin::Object(object) => object.psects.iter().flat_map(|psect| &psect.stores).any(|store| {
                let is_it = |term: &Term| matches!(term, Term::Symbol(used) | Term::CodeAddress(used) if *used == name);
                matches!(&store.content, Content::Field { terms, .. } if terms.iter().any(is_it))
            }),
        }
    }

    pub(super) fn start(&self) -> Option<Start> {
        match &self.origin {
            Origin::Source(source) => source.module.transfer.map(|transfer| Start {
                value: transfer.value.into(),
                code: Some(Place::at(transfer.code.0, transfer.code.1)),
                is_weak: false,
                site: Some(transfer.site),
            }),
            Origin::Object(object) => object.transfer.map(|transfer| {
                let (value, code) = match transfer.start {
                    vms::Start::Descriptor(descriptor) => (descriptor.into(), None),
                    vms::Start::Label(label) => (label.into(), Some(label.into())),
                };
                Start { value, code, is_weak: transfer.is_weak, site: None }
            }),
        }
    }
}

impl Place {
    pub(super) fn at(psect: PsectId, offset: i64) -> Place {
        Place { part: Some(psect.index()), offset }
    }
}

/// What is counted from a symbol keeps only its addend.
impl From<Address> for Place {
    fn from(address: Address) -> Place {
        match address.target {
            Target::Psect(psect) => Place::at(psect, address.addend),
            Target::Absolute | Target::Symbol(_) => Place { part: None, offset: address.addend },
        }
    }
}

impl From<vms::Address> for Place {
    fn from(address: vms::Address) -> Place {
        Place { part: Some(address.psect), offset: address.offset }
    }
}

/// The name by which other modules know `symbol`.
pub(super) fn link_name(source: &OpenAssembly, symbol: Name) -> Spelling {
    source.module.object_name(&source.session.names, symbol)
}

/// `text`, fit for a message or the map.
pub(super) fn shown(text: &[u8]) -> String {
    text.chars().map(printable).collect()
}

fn owned(name: &[u8]) -> Spelling {
    Spelling::Long(name.into())
}

fn end_of_store(store: &vms::Store) -> u64 {
    u64::from(store.offset)
        + match store.content {
            Content::Bytes { bytes, count } => bytes.len() as u64 * u64::from(count),
            Content::Field { width, .. } => width.into(),
        }
}
