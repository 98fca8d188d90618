//! A VMS object, loaded as a linker would load it, with a made-up address for each psect and external.
//!
//! This shares no code and no constant with mar64's own reader, and panics at whatever the format forbids.

use std::hash::{DefaultHasher, Hash, Hasher};

pub(crate) const OVR: u16 = 0x4;
pub(crate) const EXE: u16 = 0x40;
pub(crate) const WRT: u16 = 0x100;
pub(crate) const NOMOD: u16 = 0x400;

pub(crate) const WEAK: u16 = 0x1;
pub(crate) const DEF: u16 = 0x2;
pub(crate) const REL: u16 = 0x8;
pub(crate) const NORM: u16 = 0x40;

/// Where the psect or the external of this name is taken to be. A procedure P's code is `P..en`.
pub(crate) fn address_of(name: &str) -> i64 {
    let mut hasher = DefaultHasher::new();
    name.hash(&mut hasher);
    (hasher.finish() & 0x3FFF_FFF0) as i64
}

#[derive(Debug, Default)]
pub(crate) struct Vms {
    pub(crate) name: String,
    pub(crate) ident: String,
    pub(crate) date: String,
    /// The type of each record.
    pub(crate) records: Vec<u16>,
    pub(crate) psects: Vec<Psect>,
    pub(crate) symbols: Vec<Symbol>,
    /// The commands of the contents, as text.
    pub(crate) commands: Vec<String>,
    pub(crate) traceback: Vec<u8>,
    /// The address of the descriptor at which the program starts.
    pub(crate) transfer: Option<i64>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Psect {
    pub(crate) name: String,
    pub(crate) flags: u16,
    pub(crate) alignment: u64,
    pub(crate) size: u64,
    /// Each stretch that is stored, with its offset.
    pub(crate) stored: Vec<(u64, Vec<u8>)>,
}

impl Psect {
    pub(crate) fn bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; self.size as usize];
        for (offset, stretch) in &self.stored {
            bytes[*offset as usize..][..stretch.len()].copy_from_slice(stretch);
        }
        bytes
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) flags: u16,
    pub(crate) value: i64,
    pub(crate) code: i64,
}

pub(crate) struct Bytes<'a>(pub(crate) &'a [u8]);

impl<'a> Bytes<'a> {
    pub(crate) fn take(&mut self, count: usize) -> &'a [u8] {
        self.0.split_off(..count).expect("enough bytes")
    }

    pub(crate) fn number(&mut self, size: usize) -> i64 {
        self.take(size).iter().rev().fold(0, |number, &byte| number << 8 | i64::from(byte))
    }

    pub(crate) fn name(&mut self) -> String {
        let length = self.number(1);
        String::from_utf8_lossy(self.take(length as usize)).into_owned()
    }

    /// The type and the body of a record, an entry or a command.
    fn item(&mut self) -> Option<(u16, Bytes<'a>)> {
        (!self.0.is_empty()).then(|| {
            let (kind, size) = (self.number(2), self.number(2));
            (kind as u16, Bytes(self.take(size as usize - 4)))
        })
    }
}

#[derive(Default)]
struct Loader {
    object: Vms,
    stack: Vec<i64>,
    /// The psect and offset of the last STA_PQ, which is what SETRB takes.
    pushed: (usize, u64),
    location: Option<(usize, u64)>,
}

impl Vms {
    pub(crate) fn load(file: &[u8]) -> Vms {
        let (mut file, mut loader) = (Bytes(file), Loader::default());
        while !file.0.is_empty() {
            let size = file.number(2) as usize;
            assert!(size <= 4088, "a record of {size} bytes");
            let mut whole = Bytes(file.take(size));
            let (kind, body) = whole.item().unwrap();
            assert_eq!((whole.0, file.take(size % 2)), (&[][..], &[0][..size % 2]));
            loader.record(kind, body);
        }
        let mut order = loader.object.records.clone();
        order.dedup();
        order.retain(|kind| ![11, 13].contains(kind));
        assert_eq!((order, loader.stack), (vec![8, 10, 9], vec![]));
        loader.object
    }

    #[track_caller]
    pub(crate) fn psect(&self, name: &str) -> &Psect {
        self.psects.iter().find(|psect| psect.name == name).unwrap_or_else(|| panic!("no psect {name}"))
    }

    #[track_caller]
    pub(crate) fn symbol(&self, name: &str) -> &Symbol {
        // The definition, if there is one: those come first.
        self.symbols.iter().find(|symbol| symbol.name == name).unwrap_or_else(|| panic!("no symbol {name}"))
    }

    fn address(&self, psect: i64, offset: i64) -> i64 {
        let psect = &self.psects[psect as usize];
        offset.wrapping_add(if psect.flags & REL == 0 { 0 } else { address_of(&psect.name) })
    }
}

impl Loader {
    fn record(&mut self, kind: u16, mut body: Bytes) {
        let object = &mut self.object;
        object.records.push(kind);
        match (kind, object.records.len()) {
            (8, 1) => {
                assert_eq!([2, 2, 8, 4].map(|size| body.number(size)), [0, 2, 0, 4088]);
                (object.name, object.ident) = (body.name(), body.name());
                object.date = String::from_utf8(body.take(17).into()).unwrap();
                assert_eq!(body.0, [0; 17]);
            }
            (8, 2) => assert!(body.0.starts_with(b"\x01\0mar64 ")),
            (10, _) => {
                assert_eq!(body.number(4), 0);
                while let Some((kind, entry)) = body.item() {
                    assert_eq!(entry.0.len() % 8, 4);
                    self.entry(kind, entry);
                }
            }
            (11 | 13, _) => {
                while let Some((code, operands)) = body.item() {
                    let text = self.command(code, operands, kind == 13);
                    self.object.commands.extend((kind == 11).then_some(text));
                }
            }
            (9, _) => {
                assert_eq!(body.number(6), 0);
                if !body.0.is_empty() {
                    assert_eq!((body.0.len(), body.number(2)), (14, 0));
                    object.transfer = Some(object.address(body.number(4), body.number(8)));
                }
            }
            _ => panic!("a record of type {kind}"),
        }
    }

    fn entry(&mut self, kind: u16, mut body: Bytes) {
        let object = &mut self.object;
        let (first, flags) = (body.number(2), body.number(2) as u16);
        if kind == 0 {
            let (size, name) = (body.number(4) as u64, body.name());
            object.psects.push(Psect { name, flags, alignment: 1 << first, size, stored: Vec::new() });
            return;
        }
        assert_eq!((kind, first), (1, 0));
        let symbol = if flags & DEF == 0 {
            let name = body.name();
            Symbol { value: address_of(&name), code: address_of(&format!("{name}..en")), name, flags }
        } else {
            let [value, entry, code_psect, psect] = [8, 8, 4, 4].map(|size| body.number(size));
            assert_eq!(flags & REL == 0, object.psects[psect as usize].name == "$ABS$");
            let (value, code) = (object.address(psect, value), object.address(code_psect, entry));
            Symbol { name: body.name(), flags, value, code }
        };
        object.symbols.push(symbol);
    }

    /// Obeys a command, and returns it as text.
    fn command(&mut self, code: u16, mut operands: Bytes, is_traceback: bool) -> String {
        let mut stored = Vec::new();
        let mut store = |value: i64, size: usize| stored.extend(&value.to_le_bytes()[..size]);
        let text = match code {
            0 => {
                let name = operands.name();
                self.stack.push(self.object.symbol(&name).value);
                format!("STA_GBL {name}")
            }
            1 | 2 => {
                let number = if code == 1 { (operands.number(4) as i32).into() } else { operands.number(8) };
                self.stack.push(number);
                format!("{} {number}", if code == 1 { "STA_LW" } else { "STA_QW" })
            }
            3 => {
                let (psect, offset) = (operands.number(4), operands.number(8));
                self.stack.push(self.object.address(psect, offset));
                self.pushed = (psect as usize, offset as u64);
                format!("STA_PQ {}{offset:+}", self.object.psects[psect as usize].name)
            }
            50..=53 => {
                store(self.stack.pop().unwrap(), 1 << (code - 50));
                ["STO_B", "STO_W", "STO_LW", "STO_QW"][usize::from(code - 50)].into()
            }
            59 => {
                store(self.stack.pop().unwrap(), 8);
                "STO_OFF".into()
            }
            55 | 56 | 62 | 201 => {
                let index = if code == 201 { operands.number(4) } else { 0 };
                let symbol = self.object.symbol(&operands.name());
                let (text, fields) = match code {
                    55 => ("STO_GBL", vec![(symbol.value, 8)]),
                    56 => ("STO_CA", vec![(symbol.code, 8)]),
                    62 => ("STO_GBL_LW", vec![(symbol.value, 4)]),
                    _ => ("STC_LP_PSB", vec![(symbol.code, 8), (symbol.value, 8)]),
                };
                assert!(code != 201 || (index, operands.number(1)) == (0, 0));
                fields.into_iter().for_each(|(value, size)| store(value, size));
                format!("{text} {}", symbol.name)
            }
            61 => {
                let length = operands.number(4);
                stored.extend(operands.take(length as usize));
                format!("STO_IMM {length}")
            }
            150 => {
                assert_eq!(
                    self.stack.pop(),
                    Some(self.object.address(self.pushed.0 as i64, self.pushed.1 as i64))
                );
                self.location = Some(self.pushed);
                "SETRB".into()
            }
            152 => {
                assert_eq!((self.stack.pop(), is_traceback), (Some(0), true));
                "DFLOC".into()
            }
            _ => self.operator(code).into(),
        };
        assert!(operands.0.is_empty(), "{text} has bytes left over");
        if is_traceback {
            self.object.traceback.extend(stored);
        } else if !stored.is_empty() {
            self.store(stored);
        }
        text
    }

    fn operator(&mut self, code: u16) -> &'static str {
        let (top, below) = (self.stack.pop().unwrap(), self.stack.pop().unwrap());
        let (name, result) = match code {
            101 => ("ADD", below.wrapping_add(top)),
            102 => ("SUB", below.wrapping_sub(top)),
            103 => ("MUL", below.wrapping_mul(top)),
            104 => ("DIV", below.checked_div(top).unwrap_or(0)),
            105 => ("AND", below & top),
            106 => ("IOR", below | top),
            107 => ("EOR", below ^ top),
            111 if below < 0 => ("ASH", top >> below.unsigned_abs().min(63)),
            111 => ("ASH", top.unbounded_shl(below.min(64) as u32)),
            _ => panic!("the command {code}"),
        };
        self.stack.push(result);
        name
    }

    fn store(&mut self, bytes: Vec<u8>) {
        let (psect, offset) = self.location.as_mut().expect("a location");
        let (psect, start) = (&mut self.object.psects[*psect], *offset);
        *offset += bytes.len() as u64;
        assert!(*offset <= psect.size && psect.flags & NOMOD == 0, "a wrong store in {}", psect.name);
        match psect.stored.last_mut() {
            Some((at, stretch)) if *at + stretch.len() as u64 >= start => {
                assert_eq!(*at + stretch.len() as u64, start, "stores do not rise");
                stretch.extend(bytes);
            }
            _ => psect.stored.push((start, bytes)),
        }
    }
}
