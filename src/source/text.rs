//! Blanks and words in source text, and how that text is shown.

use std::borrow::Cow;

use super::Span;
use crate::names::{is_name_byte, word_length};

/// Form feeds count as blanks.
#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\x0C')
}

/// The first offset from `at` on that holds no blank.
#[inline]
pub(crate) fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|&byte| is_blank(byte)) {
        at += 1;
    }
    at
}

#[inline]
pub(crate) fn trim_end(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., last] = text
        && is_blank(*last)
    {
        text = rest;
    }
    text
}

pub(crate) fn trim(text: &[u8]) -> &[u8] {
    trim_end(&text[skip_blanks(text, 0)..])
}

/// Whether the statement has nothing at `at` but its end or its comment.
#[inline]
pub(crate) fn is_end(text: &[u8], at: usize) -> bool {
    matches!(text.get(at), None | Some(b';'))
}

/// Each run of the characters that a name can have.
#[inline]
pub(crate) fn words(text: &[u8]) -> impl Iterator<Item = Span> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].iter().position(|&byte| is_name_byte(byte))?;
        end = start + word_length(&text[start..]);
        Some(Span::new(start, end))
    })
}

/// `text` up to its first semicolon and the blanks ahead of that, which is all that its pattern covers.
pub(crate) fn before_semicolon(text: &[u8]) -> &[u8] {
    trim_end(&text[..memchr::memchr(b';', text).unwrap_or(text.len())])
}

/// Source text for display: UTF-8 if that is what it is, otherwise Latin-1.
pub(crate) fn to_unicode(text: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(text) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => text.iter().map(|&byte| char::from(byte)).collect(),
    }
}

/// A stand-in for a character that could steer a terminal, or else the character itself.
pub(crate) fn printable(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' => '\t',
        '\x0C' => ' ',
        '\0'..='\x1F' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('?'),
        '\x7F'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// Source text made safe to show.
pub(crate) fn displayed(text: &[u8]) -> String {
    to_unicode(text).chars().map(printable).collect()
}

/// As [`displayed`], but short enough to quote in a message.
pub(crate) fn abridged(text: &[u8]) -> String {
    const LONGEST: usize = 80;
    if text.len() <= LONGEST {
        return displayed(text);
    }
    displayed(&text[..character_start(text, LONGEST)]) + "..."
}

/// `at`, or the start of the UTF-8 character that it lies inside.
pub(crate) fn character_start(text: &[u8], at: usize) -> usize {
    let continues = |at: &usize| text.get(*at).is_some_and(|byte| byte & 0xC0 == 0x80);
    (at.saturating_sub(3)..=at).rev().find(|at| !continues(at)).unwrap_or(at)
}
