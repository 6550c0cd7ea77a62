//! The page of `tacc explain`, clicked through in headless Chromium, and the drawings as SVG.

use crate::support::{Sandbox, assert_contains};

const PROGRAM: &str = r#"
int sum(int a, int b, int n) {
    int total = 0;
    for (int i = 0; i < n; i++)
        total ^= i + a * b;
    return total;
}
int main(void) { return sum(2, 3, 7) + "</script><!--"[0] < 0; }
"#;

#[test]
fn the_page_can_be_clicked_through() {
    let sandbox = Sandbox::with(&[("sum.c", PROGRAM)]);
    let page = sandbox.sh("tacc explain sum.c --profile && cat sum.html").ok();
    sandbox.write("clicked.html", format!("{page}<script>{}</script>", include_str!("explain.js")));
    let chromium = "chromium $([ $EUID = 0 ] && echo --no-sandbox) --headless --disable-gpu --no-first-run \
        --disable-background-networking --disable-component-update --disable-sync --user-data-dir=$OUT/profile";
    let seen = sandbox.sh(&format!("{chromium} --dump-dom file://$OUT/clicked.html")).ok();
    let about =
        |what: &str| seen.lines().find(|line| line.contains(what)).unwrap_or_else(|| panic!("no {what}\n{seen}"));
    assert_contains(about("instructions:"), "imul");
    assert_contains(about("live into:"), "B2");
    assert!(!about("live into:").contains("B1"), "{seen}");
    assert_contains(about("back edges:"), ": 1");
    assert_contains(about("blocks:"), "×7");
    assert_contains(about("reasons:"), "loop");
    assert_contains(about("source:"), "\"&lt;/script&gt;&lt;!--\"");
    assert!(seen.contains("finished</pre>") && !seen.contains("FAULT"), "{seen}");
}

#[test]
fn graphs_are_drawn_as_svg() {
    let sandbox = Sandbox::with(&[("sum.c", PROGRAM)]);
    for view in ["ast", "cfg", "dominators", "loops", "live-ranges", "dag"] {
        let svg = sandbox.sh(&format!("tacc show {view} sum.c --format svg")).ok();
        assert!(svg.starts_with("<svg") && svg.contains("class='edge") && !svg.contains("</script>"), "{svg}");
    }
    assert_contains(&sandbox.sh("tacc show quads sum.c --format svg").ends(2), "graph");
}
