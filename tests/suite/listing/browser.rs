//! The web page in Chromium, driven by a script that is added to its end.

use super::web_page::page;
use crate::support::{Run, Scratch};

/// What the steps can use. Each `say` adds to the result.
const HELPERS: &str = "
    const said = [];
    const say = (...values) => said.push(values.join(' '));
    const get = (selector) => document.querySelector(selector);
    const link = (within, text) => [...get(within).querySelectorAll('a')].find((a) => a.textContent === text);
    const settle = () => new Promise((done) => setTimeout(done, 200));
    const inView = (element) => {
        const { top, bottom } = element.getBoundingClientRect();
        return element.checkVisibility() && top >= 0 && bottom <= innerHeight;
    };";

/// What `steps` say on the page for `source`.
fn browse(source: &str, steps: &str) -> Vec<String> {
    let script = format!(
        "<script>{HELPERS}\nonload = async () => {{ {steps}\ndocument.title = said.join('|'); }};</script></body>"
    );
    let scratch = Scratch::new();
    scratch.write("page.html", page(source).replace("</body>", &script));
    let mut chromium = scratch.command("chromium");
    // Its sandbox cannot start as root, or in most containers.
    chromium.args(["--headless", "--no-sandbox", "--disable-gpu", "--window-size=1200,800"]);
    chromium.args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    chromium.args(["--user-data-dir=profile", "--virtual-time-budget=10000", "--dump-dom"]);
    chromium.arg(format!("file://{}", scratch.path("page.html").display())).env("HOME", scratch.root());
    let dom = Run::of(&mut chromium).succeeds().stdout;
    let title = dom.split(['<', '>']).skip_while(|&tag| tag != "title").nth(1).expect("a page with a title");
    title.split('|').map(String::from).collect()
}

#[test]
fn links_lead_to_definitions_and_folds_open() {
    let filler = "; filler\n".repeat(500);
    let source = format!(
        ".MACRO MAKE NAME\nNAME: .LONG 7\n.ENDM\n.PSECT D, NOEXE\n.LONG far\nMAKE NEAR\n{filler}MAKE FAR\n{filler}"
    );
    let steps = "
        say('folded', !get('#s7').checkVisibility(), !get('#s509').checkVisibility());
        get('#s6').click();
        say('unfolded', inView(get('#s7')), get('#s7').textContent.trim().split(/\\s+/));
        link('#s5', 'far').click();
        await settle();
        say('followed', get(':target').id, inView(get(':target')));
        say('panel', get('#panel').checkVisibility(), get('#panel li').textContent);
        link('#panel', '5').click();
        await settle();
        say('back', get(':target').id, inView(get(':target')));
        get('#unfold').click();
        say('all', document.querySelectorAll('details:not([open])').length);";
    let expected = [
        "folded true true",
        "unfolded true 00000007,0004,1,NEAR:,.LONG,7",
        "followed s509 true",
        "panel true FAR",
        "back s5 true",
        "all 0",
    ];
    assert_eq!(browse(&source, steps), expected);
}
