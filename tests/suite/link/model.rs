//! Random programs of many modules, against a model of the VMS linker's rules.

use std::collections::HashMap;

use fastrand::Rng;
use mar64::link::{Form, Input, link};
use mar64::{ObjectFormat, Options, Source};

use crate::support::{assemble_with, object_bytes};

/// Not in order, and some start others.
const PSECTS: [&str; 7] = ["M", "$Z", "B_", "B", "B1", "A.A", "_A"];
const WEAK_NAMES: usize = 3;

struct Part {
    psect: usize,
    alignment: u32,
    items: Vec<Item>,
}

enum Item {
    Label(String),
    Reserve(usize),
    Byte(u8),
    Value(usize, Operand, char, Operand),
}

/// A name, and a number to add to it.
type Operand = (String, i64);

struct Module {
    parts: Vec<Part>,
    /// The number that it assigns to each weak name, and whether its definition is the strong one.
    constants: Vec<(String, i64, bool)>,
}

struct Model {
    is_overlaid: [bool; PSECTS.len()],
    modules: Vec<Module>,
    origin: u64,
}

impl Item {
    fn size(&self) -> usize {
        match *self {
            Item::Label(_) => 0,
            Item::Byte(_) => 1,
            Item::Reserve(size) | Item::Value(size, ..) => size,
        }
    }
}

impl Model {
    fn new(random: &mut Rng) -> Model {
        let count = random.usize(1..25);
        let strong: Vec<usize> = (0..WEAK_NAMES).map(|_| random.usize(..2 * count)).collect();
        let mut modules: Vec<Module> = (0..count).map(|number| Module::new(random, number, count)).collect();
        for (number, module) in modules.iter_mut().enumerate() {
            for (name, &owner) in strong.iter().enumerate() {
                if owner == number || random.u8(..5) == 0 {
                    module.constants.push((format!("WEAK{name}"), random.i64(1..60), owner == number));
                }
            }
        }
        Model { is_overlaid: PSECTS.map(|_| random.u8(..3) == 0), modules, origin: random.u64(1000..5000) }
    }

    fn source(&self, module: &Module) -> String {
        let mut text = String::from(".WEAK NOWHERE\n");
        for (name, value, is_strong) in &module.constants {
            text += &format!(
                "{}{name} == {value}\n",
                if *is_strong { String::new() } else { format!(".WEAK {name}\n") }
            );
        }
        for name in (0..WEAK_NAMES).map(|number| format!("WEAK{number}")) {
            if module.constants.iter().all(|(own, ..)| *own != name) {
                text += &format!(".WEAK {name}\n");
            }
        }
        for part in &module.parts {
            let joining = if self.is_overlaid[part.psect] { "OVR" } else { "CON" };
            text += &format!(".PSECT {}, NOEXE, {joining}, {}\n", PSECTS[part.psect], part.alignment);
            for item in &part.items {
                text += &match item {
                    Item::Label(name) => format!("{name}::\n"),
                    Item::Reserve(size) => format!(".BLKB {size}\n"),
                    Item::Byte(byte) => format!(".BYTE {byte}\n"),
                    Item::Value(size, (left, add_left), operator, (right, add_right)) => {
                        let directive = ["BYTE", "WORD", "LONG", "QUAD"][size.ilog2() as usize];
                        format!(".{directive} <{left}+<{add_left}>>{operator}<{right}+<{add_right}>>\n")
                    }
                };
            }
        }
        text
    }

    fn image(&self) -> Vec<u8> {
        let mut order: Vec<usize> = (0..PSECTS.len()).collect();
        order.sort_by_key(|&psect| PSECTS[psect]);
        let (mut placed, mut values) = (Vec::new(), HashMap::new());
        let (mut next, mut end) = (self.origin, self.origin);
        for psect in order {
            let parts =
                || self.modules.iter().flat_map(|module| &module.parts).filter(|part| part.psect == psect);
            let base = next.next_multiple_of(1 << parts().map(|part| part.alignment).max().unwrap_or(0));
            next = base;
            for part in parts() {
                let mut address =
                    if self.is_overlaid[psect] { base } else { next.next_multiple_of(1 << part.alignment) };
                for item in &part.items {
                    if let Item::Label(name) = item {
                        values.insert(name.clone(), address as i64);
                    }
                    placed.push(((address - self.origin) as usize, item, part));
                    address += item.size() as u64;
                }
                next = next.max(address);
            }
            end = if next > base { next } else { end };
        }
        let constants = || self.modules.iter().flat_map(|module| &module.constants);
        for (name, value, _) in constants().filter(|(.., is_strong)| *is_strong).chain(constants()) {
            values.entry(name.clone()).or_insert(*value);
        }

        let mut image = vec![0; (end - self.origin) as usize];
        for (at, item, part) in placed {
            let owner = self
                .modules
                .iter()
                .find(|module| module.parts.iter().any(|own| std::ptr::eq(own, part)))
                .unwrap();
            // A number that a module assigns itself is no business of the linker's.
            let value_of = |(name, addend): &Operand| {
                let own = owner.constants.iter().find(|(own, ..)| own == name).map(|&(_, value, _)| value);
                own.or(values.get(name).copied()).unwrap_or(0) + addend
            };
            let value = match item {
                Item::Label(_) | Item::Reserve(_) => continue,
                Item::Byte(byte) => (*byte).into(),
                Item::Value(_, left, operator, right) => operate(value_of(left), *operator, value_of(right)),
            };
            image[at..][..item.size()].copy_from_slice(&value.to_le_bytes()[..item.size()]);
        }
        image
    }
}

fn operate(left: i64, operator: char, right: i64) -> i64 {
    match operator {
        '+' => left + right,
        '-' => left - right,
        '*' => left * right,
        '/' => left / right,
        '&' => left & right,
        '!' => left | right,
        '\\' => left ^ right,
        _ if right < 0 => left >> -right,
        _ => left << right,
    }
}

impl Module {
    /// It has the labels `Ln_0` and `Ln_1`. Every address is below 2^14, and every value fits its field.
    fn new(random: &mut Rng, number: usize, count: usize) -> Module {
        let mut psects: Vec<usize> = (0..PSECTS.len()).collect();
        random.shuffle(&mut psects);
        psects.truncate(random.usize(1..4));
        let new_part = |psect| {
            let items = (0..random.usize(..6)).map(|_| Module::item(random, count)).collect();
            Part { psect, alignment: random.u32(..6), items }
        };
        let mut parts: Vec<Part> = psects.into_iter().map(new_part).collect();
        for label in 0..2 {
            let part = random.usize(..parts.len());
            let items = &mut parts[part].items;
            items.insert(random.usize(..=items.len()), Item::Label(format!("L{number}_{label}")));
        }
        Module { parts, constants: Vec::new() }
    }

    fn item(random: &mut Rng, count: usize) -> Item {
        let label = |random: &mut Rng| {
            (format!("L{}_{}", random.usize(..count), random.u8(..2)), random.i64(-99..99))
        };
        let weak = |random: &mut Rng| (format!("WEAK{}", random.usize(..WEAK_NAMES)), random.i64(1..9));
        match random.u8(..8) {
            0 => Item::Reserve(random.usize(1..20)),
            1 => Item::Byte(random.u8(..)),
            2 => Item::Value(1, label(random), '&', weak(random)),
            3 => Item::Value(8, label(random), '@', ("NOWHERE".into(), random.i64(-12..40))),
            4 => Item::Value(random.choice([4, 8]).unwrap(), label(random), '*', label(random)),
            kind => {
                let right = if kind == 5 { weak(random) } else { label(random) };
                let operator = random.choice("+-/&!\\".chars().collect::<Vec<_>>()).unwrap();
                Item::Value(random.choice([2, 4, 8]).unwrap(), label(random), operator, right)
            }
        }
    }
}

#[test]
fn any_mix_of_sources_and_objects_gives_the_model_image() {
    let mut for_vms = Options::default();
    for_vms.format = ObjectFormat::Vms;
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let model = Model::new(&mut random);
        let sources: Vec<String> = model.modules.iter().map(|module| model.source(module)).collect();
        for objects_in_four in [0, 2, 4] {
            let inputs = sources.iter().map(|text| match random.u8(..4) < objects_in_four {
                true => Input::object("test.obj", object_bytes(&assemble_with(text, &for_vms, &[]))),
                false => Input::sources([Source::text("test.mar", &**text)], Options::default()),
            });
            let program =
                link(inputs, Form::Image { origin: model.origin }, &Options::default(), &HashMap::new());
            let context = || format!("seed {seed}, origin {}:\n{}", model.origin, sources.join("----\n"));
            assert!(program.succeeded(), "{:?}\n{}", program.diagnostics().last(), context());
            let mut image = Vec::new();
            program.write(&mut image).unwrap();
            assert!(image == model.image(), "{}", context());
        }
    }
}
