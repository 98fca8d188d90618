//! Every name of the assembly, by number and by text.

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::Name;
use super::key::Key;

pub(super) struct Table {
    keys: Vec<Key>,
    long_text: Vec<u8>,
    index: HashTable<Name>,
    hasher: RandomState,
}

pub(super) enum KeyText<'a> {
    Short(Key),
    Long(&'a [u8]),
}

impl Table {
    pub(super) fn with_capacity(names: usize) -> Table {
        let (keys, index) = (Vec::with_capacity(names), HashTable::with_capacity(names));
        Table { keys, long_text: Vec::new(), index, hasher: RandomState::default() }
    }

    #[inline]
    pub(super) fn text(&self, name: Name) -> KeyText<'_> {
        let key = self.keys[name.index()];
        key.long_range().map_or(KeyText::Short(key), |range| KeyText::Long(&self.long_text[range]))
    }

    /// How many names there are, and how many bytes the long ones have.
    pub(super) fn extent(&self) -> (usize, usize) {
        (self.keys.len(), self.long_text.len())
    }

    pub(super) fn hasher(&self) -> &RandomState {
        &self.hasher
    }

    /// The first name that a search for `hash` would look at.
    #[inline]
    pub(super) fn candidate(&self, hash: u64) -> Option<&Name> {
        self.index.iter_hash(hash).next()
    }

    pub(super) fn find(&self, text: &[u8], fold: bool) -> Option<Name> {
        if text.len() > 16 {
            return self.look_up_long(text, fold).1;
        }
        let key = if fold { Key::short(text).upper_case() } else { Key::short(text) };
        self.look_up(key, key.hash(&self.hasher))
    }

    #[inline]
    fn look_up(&self, key: Key, hash: u64) -> Option<Name> {
        self.index.find(hash, |name| self.keys[name.index()] == key).copied()
    }

    /// The key that `text` has or would get, and its name if it has one.
    fn look_up_long(&self, text: &[u8], fold: bool) -> (Key, Option<Name>) {
        let key = Key::long(text, self.long_text.len(), &self.hasher);
        let same = |stored: &[u8]| {
            if fold {
                stored.iter().copied().eq(text.iter().map(u8::to_ascii_uppercase))
            } else {
                stored == text
            }
        };
        let found = self.index.find(key.hash(&self.hasher), |name| {
            self.keys[name.index()].long_range().is_some_and(|range| same(&self.long_text[range]))
        });
        (key, found.copied())
    }

    #[inline]
    pub(super) fn intern(&mut self, key: Key) -> Name {
        let hash = key.hash(&self.hasher);
        self.look_up(key, hash).unwrap_or_else(|| self.insert(key, hash))
    }

    pub(super) fn intern_long(&mut self, text: &[u8], fold: bool) -> Name {
        let (key, found) = self.look_up_long(text, fold);
        found.unwrap_or_else(|| {
            self.long_text
                .extend(text.iter().map(|byte| if fold { byte.to_ascii_uppercase() } else { *byte }));
            self.insert(key, key.hash(&self.hasher))
        })
    }

    #[inline]
    fn insert(&mut self, key: Key, hash: u64) -> Name {
        if self.index.len() == self.index.capacity() {
            self.grow();
        }
        let name = self.append(key);
        self.enter(hash, name);
        name
    }

    #[inline]
    fn enter(&mut self, hash: u64, name: Name) {
        let Table { keys, index, hasher, .. } = self;
        index.insert_unique(hash, name, |name| keys[name.index()].hash(hasher));
    }

    /// Left to itself the index would visit the keys at random. This visits them in order.
    #[cold]
    fn grow(&mut self) {
        self.index = HashTable::with_capacity(4 * self.index.len());
        for index in 0..self.keys.len() {
            if !self.keys[index].is_temporary_label() {
                self.enter(self.keys[index].hash(&self.hasher), Name::from_index(index));
            }
        }
    }

    pub(super) fn append(&mut self, key: Key) -> Name {
        self.keys.push(key);
        Name::from_index(self.keys.len() - 1)
    }
}
