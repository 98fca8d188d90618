//! As much of Markdown as the manual uses.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::ROOT;

pub(super) struct Page {
    pub(super) path: PathBuf,
    /// The lines outside fences.
    pub(super) prose: Vec<String>,
    pub(super) fences: Vec<Fence>,
}

pub(super) struct Fence {
    /// `FILE:LINE`.
    pub(super) place: String,
    /// What follows the opening backticks: the language, then settings.
    pub(super) words: Vec<String>,
    pub(super) body: String,
}

impl Page {
    /// The README and every page under `docs`.
    pub(super) fn all() -> Vec<Page> {
        let mut paths = files_in("", "md");
        paths.retain(|path| path.ends_with("README.md"));
        let mut folders = vec![Path::new(ROOT).join("docs")];
        while let Some(folder) = folders.pop() {
            paths.extend(files_in(&folder, "md"));
            folders.extend(entries(&folder).into_iter().filter(|path| path.is_dir()));
        }
        paths.iter().map(Page::read).collect()
    }

    pub(super) fn read(path: impl AsRef<Path>) -> Page {
        let mut page = Page { path: Path::new(ROOT).join(&path), prose: Vec::new(), fences: Vec::new() };
        let text = read(path);
        let mut lines = text.lines().zip(1..);
        while let Some((line, number)) = lines.next() {
            let Some(words) = line.strip_prefix("```") else {
                page.prose.push(line.into());
                continue;
            };
            let body = lines.by_ref().map(|(line, _)| line).take_while(|&line| line != "```");
            page.fences.push(Fence {
                place: format!("{}:{number}", page.path.display()),
                words: words.split_whitespace().map(String::from).collect(),
                body: body.flat_map(|line| [line, "\n"]).collect(),
            });
        }
        page
    }

    /// The cells of each row of the tables that have this first heading.
    pub(super) fn rows_under(&self, heading: &str) -> Vec<Vec<String>> {
        let tables = self.prose.split(|line| !line.starts_with('|'));
        let chosen = tables.filter(|table| table.first().is_some_and(|first| cells(first)[0] == heading));
        chosen.flat_map(|table| &table[2..]).map(|row| cells(row)).collect()
    }
}

impl Fence {
    pub(super) fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }
}

fn cells(row: &str) -> Vec<String> {
    let inside = row.trim_start_matches("| ").trim_end_matches(" |");
    inside.split(" | ").map(|cell| cell.replace("\\|", "|")).collect()
}

/// The parts of `line` that stand between backticks.
pub(super) fn code_spans(line: &str) -> impl Iterator<Item = &str> {
    line.split('`').skip(1).step_by(2)
}

/// The text of a file, named from the root of the checkout.
pub(super) fn read(path: impl AsRef<Path>) -> String {
    let path = Path::new(ROOT).join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}

/// The files of one type in a folder, named likewise.
pub(super) fn files_in(folder: impl AsRef<Path>, file_type: &str) -> Vec<PathBuf> {
    let mut paths = entries(&Path::new(ROOT).join(folder));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == file_type));
    paths
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}
