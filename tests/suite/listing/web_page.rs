//! The listing as a web page: source stays text, links lead somewhere, and folds close.

use std::collections::HashSet;

use mar64::{Assembly, Disk, Options, Show, Source};

use super::listing_options;
use crate::support::{assemble_with, assert_holds_in_order, case_files};

fn page_of(assembly: &Assembly) -> String {
    let mut page = Vec::new();
    assembly.write_listing_html(&mut page).unwrap();
    String::from_utf8(page).expect("the page is UTF-8")
}

pub(super) fn page(source: &str) -> String {
    page_of(&assemble_with(source, &listing_options(|_| ()), &[]))
}

/// The inside of each tag between `<body>` and the page's own script.
fn tags(page: &str) -> impl Iterator<Item = &str> {
    let body = &page[page.find("<body>").unwrap() + "<body>".len()..page.rfind("<script>").unwrap()];
    body.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0)
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    tag.split_once(&format!(" {name}="))?.1.trim_start_matches('"').split(['"', ' ']).next()
}

/// Checks that tags nest and links have targets, and gives the depth of the deepest element.
#[track_caller]
fn check_structure(page: &str, name: &str) -> usize {
    let (mut ids, mut open, mut deepest) = (HashSet::new(), Vec::new(), 0);
    for tag in tags(page) {
        assert!(attribute(tag, "id").is_none_or(|id| ids.insert(id)), "{name}: <{tag}> repeats an id");
        // These need no end tag.
        if ["br", "li", "p"].contains(&tag.trim_start_matches('/').split(' ').next().unwrap()) {
            continue;
        }
        match tag.strip_prefix('/') {
            Some(element) => assert_eq!(open.pop(), Some(element), "{name}"),
            None => open.push(tag.split(' ').next().unwrap()),
        }
        deepest = deepest.max(open.len());
    }
    assert!(open.is_empty(), "{name}: {open:?} are not closed");
    for tag in tags(page) {
        let target =
            attribute(tag, "href").map(|href| href.strip_prefix('#').expect("a link within the page"));
        for id in target.into_iter().chain(attribute(tag, "data-entry")) {
            assert!(ids.contains(id), "{name}: <{tag}> leads nowhere");
        }
    }
    deepest
}

/// The text and the target of each link in the element with this id.
fn links_in<'a>(page: &'a str, id: &str) -> Vec<(&'a str, &'a str)> {
    let element = page.split_once(&format!(" id={id}>")).unwrap().1.lines().next().unwrap();
    let link =
        |rest: &'a str| (rest.split(['>', '<']).nth(1).unwrap(), rest.split([' ', '>']).next().unwrap());
    element.split("href=#").skip(1).map(link).collect()
}

#[test]
fn a_use_links_to_the_definition_in_force_and_that_to_every_use() {
    let page = page(
        "N = 1
        .PSECT  DATA, NOEXE
        .LONG   N       ; N
N = 2
        .ASCII  \"N\"<N>
        .MACRO  PUT N
        .LONG   N, LATER
        .ENDM
        PUT     N
LATER:  .ASCII  /LATER/",
    );
    assert_eq!(links_in(&page, "s3"), [("N", "s1")]);
    assert_eq!(links_in(&page, "s5"), [("N", "s4")]);
    assert_eq!(links_in(&page, "s7"), [("LATER", "s11")]);
    assert_eq!(links_in(&page, "s9"), [("PUT", "s6"), ("N", "s4")]);
    assert_eq!(links_in(&page, "s11").len(), 1);
    let entry = links_in(&page, "s1")[0].1;
    assert_eq!(links_in(&page, entry), [("1", "s1"), ("4", "s4"), ("3", "s3"), ("5", "s5"), ("9", "s10")]);
}

#[test]
fn named_registers_and_temporary_labels_link_to_their_own_definitions() {
    let page = page(
        "       .DEFINE_IREG COUNT R3
        .DEFINE_IREG OTHER R3
        .PSECT  CODE, EXE
10$:    BEQ     COUNT, 20$
20$:    BR      10$
NEXT:   BR      10$
10$:    NOP",
    );
    assert_eq!(links_in(&page, "s4"), [("10$", "s4"), ("COUNT", "s1"), ("20$", "s5")]);
    assert_eq!(links_in(&page, "s5"), [("20$", "s5"), ("10$", "s4")]);
    assert_eq!(links_in(&page, "s6")[1], ("10$", "s7"));
}

#[test]
fn source_text_never_becomes_markup() {
    let markup = "</title></div><img src=x onerror='a()'>&amp;";
    let source = format!(
        ".TITLE \"<img>\" \"{markup}\"\n.IDENT \"<img>\"\n.SUBTITLE \"<img>\"\n.PRINT \"{markup}\"\n\
         .MACRO M A\n{markup} A\n.ENDM\nM <<img>>\nS = \"{markup}\" ; {markup}\n.INCLUDE \"<img>.mar\"\n"
    );
    let options = listing_options(|listing| listing.command = markup.into());
    let page = page_of(&assemble_with(source, &options, &[("<img>.mar", b"X = 1\n.WARN \"\x1B\"\n")]));
    assert!(!page.contains("<img") && !page.contains('\x1B'), "{page}");
    assert!(page.contains("; &lt;/title>&lt;/div>&lt;img src=x onerror='a()'>&amp;amp;"));
    check_structure(&page, "markup");
}

#[test]
fn an_expansion_is_folded_under_its_call_unless_it_is_shown_or_has_a_message() {
    let source = ".MACRO SET V\nX = V\n.ENDM\nSET 1\nSET 1+\n";
    let folds = |options: &Options| {
        let page = page_of(&assemble_with(source, options, &[]));
        assert_holds_in_order(&page, &["<summary id=s4>", "</summary>", "id=s5>", "</details>", "id=s6>"]);
        tags(&page).filter(|tag| tag.starts_with("details")).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(folds(&listing_options(|_| ())), "details, details open");
    assert_eq!(
        folds(&listing_options(|it| it.show = vec![(Show::Expansions, true)])),
        "details open, details open"
    );
}

#[test]
fn lines_of_an_expansion_that_do_nothing_are_left_out_unless_they_are_shown() {
    let source = ".MACRO SET V\n; remark\n.IF NE V\nX = 1\n.ELSE\nX = 2\n.ENDC\n.ENDM\nSET 0\n";
    let in_fold = |page: String| {
        page.split_once("</summary>").unwrap().1.split_once("</details>").unwrap().0.lines().count()
    };
    assert_eq!(in_fold(page(source)), 1);
    assert_eq!(in_fold(page(&format!(".SHOW EXPANSIONS\n{source}"))), 6);
}

#[test]
fn deep_recursion_does_not_nest_the_page_as_deep() {
    let page = page("N = 90\n.MACRO DOWN\nN = N - 1\n.IIF GT, N, DOWN\n.ENDM\nDOWN\n");
    assert!(check_structure(&page, "recursion") < 48);
    assert!(page.contains("id=s185>"));
}

#[test]
fn the_page_of_every_case_is_well_formed_and_uses_no_network() {
    let options = listing_options(|listing| listing.machine_code = true);
    for case in case_files() {
        let page = page_of(&mar64::assemble([Source::file(&case)], &options, &Disk));
        check_structure(&page, &case.to_string_lossy());
        assert!(
            tags(&page).all(|tag| attribute(tag, "src").is_none()) && page.contains("default-src 'none'")
        );
    }
}
