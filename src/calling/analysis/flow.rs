//! Following the branches of a routine, to find the state ahead of each instruction.

use std::collections::{BTreeMap, BTreeSet};

use super::body::Instruction;
use super::decode::Successor;
use super::state::State;

/// With more labels than this, the states would take more memory than the rest of the assembly.
const MOST_JOINS: usize = 1 << 16;

/// Calls `visit` for each instruction in order, with its state and whether the entry leads to it.
///
/// Code that only a computed jump, a `BSR` or another routine leads to starts with the state at `body_start`.
pub(super) fn follow(
    code: &[Instruction],
    body_start: u32,
    mut visit: impl FnMut(&Instruction, &State, bool),
) {
    let mut joins = states_at_joins(code);
    let (mut state, mut in_body) = (State::on_entry(), None);
    let (mut is_reached, mut falls_in) = (true, true);
    for (index, instruction) in code.iter().enumerate() {
        match joins.remove(&index) {
            Some(joined) => (state, is_reached) = (joined, true),
            None if falls_in => {}
            None => (state, is_reached) = (in_body.clone().unwrap_or_else(State::on_entry), false),
        }
        if instruction.offset >= body_start {
            in_body.get_or_insert_with(|| state.clone());
        }
        state.approach(instruction);
        visit(instruction, &state, is_reached);
        state.execute(instruction);
        falls_in = goes_on(instruction);
    }
}

pub(super) fn goes_on(instruction: &Instruction) -> bool {
    matches!(instruction.flow, Successor::Next | Successor::Branch(_))
}

/// The index of the instruction that `instruction` branches to, if that is one of this routine.
fn target(code: &[Instruction], instruction: &Instruction) -> Option<usize> {
    let (Successor::Branch(offset) | Successor::Jump(offset)) = instruction.flow else { return None };
    // The padding of `.ALIGN` is not recorded, and leads to the next instruction that is.
    let index = code.partition_point(|other| i64::from(other.offset) < offset);
    (index < code.len() && offset >= code[0].offset.into()).then_some(index)
}

/// The state at each target of a branch that the entry leads to.
fn states_at_joins(code: &[Instruction]) -> BTreeMap<usize, State> {
    let targets: BTreeSet<usize> = code.iter().filter_map(|instruction| target(code, instruction)).collect();
    if targets.is_empty() || targets.len() > MOST_JOINS {
        return BTreeMap::new();
    }
    let (mut states, mut changed) = (BTreeMap::from([(0, State::on_entry())]), BTreeSet::from([0]));
    while let Some(start) = changed.pop_first() {
        let mut state = states[&start].clone();
        let mut arrive = |index: usize, state: &State| {
            let is_news = states.get_mut(&index).is_none_or(|known| known.merge(state));
            states.entry(index).or_insert_with(|| state.clone());
            changed.extend(is_news.then_some(index));
        };
        for (index, instruction) in code.iter().enumerate().skip(start) {
            if index > start && targets.contains(&index) {
                arrive(index, &state);
                break;
            }
            state.approach(instruction);
            state.execute(instruction);
            target(code, instruction).into_iter().for_each(|target| arrive(target, &state));
            if !goes_on(instruction) {
                break;
            }
        }
    }
    states
}
