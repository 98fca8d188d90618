//! The order in which `$CALL` loads its arguments:
//!
//! 1. the stack arguments, but for floating ones from memory, which destroys nothing that is needed;
//! 2. the moves between floating registers, after which no floating register is needed;
//! 3. the floating arguments from memory, whose base registers are still intact;
//! 4. the moves into integer registers.

use super::arguments::{Address, Qualifier, Source};
use super::loads::Loader;
use crate::calling::frame::transfer;
use crate::calling::registers::{FIRST_ARGUMENT, REGISTER_ARGUMENTS, RegisterSet, SP, VOLATILE, floating};
use crate::isa::{Bank, Register};

/// The floating register to use when the program offers none.
const LAST_RESORT: Register = floating(30);

struct Move {
    target: Register,
    source: Source,
    is_parked: bool,
}

pub(super) struct Plan {
    moves: Vec<Move>,
    on_stack: Vec<Source>,
    /// The registers through which the callee is found, after all the loads.
    linkage: RegisterSet,
}

impl Plan {
    pub(super) fn new(mut arguments: Vec<Source>, linkage: RegisterSet) -> Plan {
        let on_stack = arguments.split_off(arguments.len().min(REGISTER_ARGUMENTS));
        let mut plan = Plan { moves: Vec::new(), on_stack, linkage };
        for (source, number) in arguments.into_iter().zip(FIRST_ARGUMENT..) {
            plan.add_move(Register { bank: source.qualifier().bank(), number }, source);
        }
        plan
    }

    pub(super) fn add_move(&mut self, target: Register, source: Source) {
        self.moves.push(Move { target, source, is_parked: false });
    }

    fn targets(&self) -> RegisterSet {
        RegisterSet::of(self.moves.iter().map(|it| it.target))
    }

    pub(super) fn overwrites(&self, registers: RegisterSet) -> bool {
        !(self.targets() & registers).is_empty()
    }

    /// Loads the arguments, destroying only `spare` besides. The result is how far SP is lowered.
    pub(super) fn emit(self, loader: &mut Loader, spare: RegisterSet) -> i64 {
        let size = (8 * self.on_stack.len()).next_multiple_of(16) as i64;
        loader.out.assign("$STACK_ARG_SIZE", size);
        loader.push(size);

        let spare = spare - self.targets() - self.linkage;
        let sources = self.moves.iter().map(|it| &it.source).chain(&self.on_stack);
        let read = sources.fold(self.linkage, |read, source| read | source.reads());
        let unread = ((spare | self.targets()) - read).in_bank(Bank::Integer).lowest();
        let is_late = |source: &Source| matches!(source, Source::Memory(Qualifier::Floating(..), ..));
        let slots = || self.on_stack.iter().zip((0..).step_by(8));
        for (source, slot) in slots().filter(|(source, _)| !is_late(source)) {
            store(loader, source, slot, unread);
        }

        let (late, moves): (Vec<_>, Vec<_>) = self.moves.into_iter().partition(|it| is_late(&it.source));
        let (floats, integers) = moves.into_iter().partition(|it| it.target.bank == Bank::Floating);
        let spare_float = spare.in_bank(Bank::Floating).lowest().unwrap_or(LAST_RESORT);
        move_together(loader, floats, spare_float.into());
        late.iter().for_each(|it| loader.load(&it.source, it.target));
        for (source, slot) in slots().filter(|(source, _)| is_late(source)) {
            store(loader, source, slot, Some(spare_float));
        }

        move_together(loader, integers, spare.in_bank(Bank::Integer));
        loader.push(size - loader.pushed);
        size
    }
}

/// Stores an argument at `slot(SP)`. With no register to do that through, R28 is borrowed.
fn store(loader: &mut Loader, source: &Source, slot: i64, through: Option<Register>) {
    let qualifier = source.qualifier();
    let mnemonic = if let Qualifier::Floating(_, _, store) = qualifier { store } else { "STQ" };
    let is_extended = matches!(qualifier, Qualifier::Long | Qualifier::UnsignedLong);
    match (source, through) {
        (&Source::Register(_, register), _) if register != SP && !is_extended => {
            loader.out.sequence([transfer(mnemonic, register, slot)]);
        }
        (_, Some(register)) => {
            loader.load(source, register);
            loader.out.sequence([transfer(mnemonic, register, slot)]);
        }
        (_, None) => {
            loader.push(16);
            loader.out.sequence([transfer("STQ", VOLATILE, 0)]);
            loader.load(source, VOLATILE);
            loader.out.sequence([transfer("STQ", VOLATILE, slot + 16), transfer("LDQ", VOLATILE, 0)]);
            loader.push(-16);
        }
    }
}

/// Makes the moves as if all at once: each waits until no other has its target to read.
fn move_together(loader: &mut Loader, mut moves: Vec<Move>, spare: RegisterSet) {
    while !moves.is_empty() {
        let needed = moves.iter().fold(RegisterSet::EMPTY, |set, it| set | (it.source.reads() - it.target));
        if let Some(index) = moves.iter().position(|it| !needed.contains(it.target)) {
            let Move { target, source, .. } = moves.remove(index);
            loader.load(&source, target);
        } else {
            let waiting = moves.iter_mut().find(|it| !it.is_parked).expect("a parked move blocks no other");
            park(loader, waiting, (spare - needed).lowest());
        }
    }
}

/// Breaks a cycle by loading one argument elsewhere. Only labels further down, which may be based on any
/// register of `.BASE`, can leave no register for that.
fn park(loader: &mut Loader, parked: &mut Move, free: Option<Register>) {
    let whole = if parked.target.bank == Bank::Integer { Qualifier::Quad } else { parked.source.qualifier() };
    parked.is_parked = true;
    parked.source = if let Some(register) = free {
        loader.load(&parked.source, register);
        Source::Register(whole, register)
    } else {
        loader.push(16);
        store(loader, &parked.source, 0, None);
        Source::Memory(whole, Address::Parked(loader.pushed), RegisterSet::EMPTY)
    };
}
