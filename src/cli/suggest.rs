//! Spelling suggestions for the words that clap does not check itself.

/// The end of a message that offers the name nearest to `word`, or nothing if none is near.
pub(super) fn hint<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let word = word.to_ascii_uppercase();
    names
        .into_iter()
        .map(|name| (strsim::osa_distance(&word, &name.to_ascii_uppercase()), name))
        .min_by_key(|&(distance, _)| distance)
        .filter(|&(distance, name)| distance <= name.len().div_ceil(3))
        .map(|(_, name)| format!("; did you mean '{name}'?"))
        .unwrap_or_default()
}
