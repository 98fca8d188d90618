//! Relative links lead to a file, and to a heading if they name one.

use super::page::Page;

#[test]
fn relative_links_resolve() {
    let mut broken = Vec::new();
    for page in Page::all() {
        let outside_code = page.prose.iter().flat_map(|line| line.split('`').step_by(2));
        let targets =
            outside_code.flat_map(|text| text.split("](").skip(1)).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains("://") && !resolves(&page, target)) {
            broken.push(format!("{}: {target}", page.path.display()));
        }
    }
    assert!(broken.is_empty(), "these links lead nowhere:\n{}", broken.join("\n"));
}

fn resolves(page: &Page, target: &str) -> bool {
    let (file, heading) = target.split_once('#').unwrap_or((target, ""));
    let path = if file.is_empty() { page.path.clone() } else { page.path.parent().unwrap().join(file) };
    path.exists()
        && (heading.is_empty()
            || Page::read(path).prose.iter().filter_map(|line| anchor(line)).any(|own| own == heading))
}

/// The name that GitHub gives a heading.
fn anchor(line: &str) -> Option<String> {
    let title = line.strip_prefix('#')?.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    Some(title.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect())
}
