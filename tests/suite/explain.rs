//! The page of `tacc explain`, clicked through in headless Chromium, and the drawings as SVG.

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_contains};

const SUM: &str = r#"int sum(int a, int b, int n) {
    int total = 0;
    for (int i = 0; i < n; i++)
        total ^= i + a * b;
    return total;
}
static int twice(int x) { return x + x; }
int main(void) { return sum(2, 3, 7) + twice("</script><!--<b>"[0]) < 0; }
"#;

/// It has a shared, a killed and a dead node, and more values at once than two registers hold.
const EXERCISE: &str = "x = a[i]\nt1 = b + c\nt2 = b + c\nt3 = d * d\na[j] = t1\ny = a[i]\nz = t2 * x\n";

/// What `script` put in `seen`, on the page that `tacc explain` writes with these arguments.
fn browse(sandbox: &Sandbox, arguments: &str, script: &str) -> Value {
    let page = sandbox.sh(&format!("tacc explain {arguments} -o -")).ok();
    let scripts =
        [include_str!("../browser/reader.js"), script, "finish();"].map(|text| format!("<script>{text}</script>"));
    sandbox.write("clicked.html", page + &scripts.concat());
    // Chromium's own sandbox does not work for root.
    let chromium = "chromium $([ $EUID = 0 ] && echo --no-sandbox) --headless --disable-gpu --no-first-run \
        --disable-background-networking --disable-component-update --disable-sync --user-data-dir=$OUT/profile";
    let document = sandbox.sh(&format!("{chromium} --window-size=1280,800 --dump-dom file://$OUT/clicked.html")).ok();
    let report = document.split_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>")).expect("a report").0;
    let seen: Value = serde_json::from_str(report).unwrap();
    assert_eq!(seen["faults"], json!([]));
    seen
}

#[test]
fn a_program_can_be_clicked_through() {
    let seen = browse(&Sandbox::with(&[("sum.c", SUM)]), "sum.c --profile", include_str!("../browser/program.js"));
    assert_eq!(seen["fromSource"], json!(["4t1 = a * b", "5t2 = i + t1", "6total = total ^ t2"]));
    assert_eq!(seen["fromInstruction"], json!(["4 total ^= i + a * b;", "4t1 = a * b"]));
    assert_eq!((&seen["backEdges"], &seen["inLoop"]), (&json!(1), &json!(["B2", "B3"])));
    assert_eq!(seen["counts"], json!(["×1", "×8", "×7", "×1"]));
    assert_eq!(seen["liveIn"], json!(["B1", "B2", "B3", "B4"]));
    assert_eq!(seen["answer"], json!(["B3", "a b i total", "i t1 t2 total", "a b i n total", "a b i n total"]));
    assert_eq!(seen["start"], json!([["Round 0 of 3"], ["B3", "a b i total", "i t1 t2 total", "", ""]]));
    assert_eq!(seen["chosenBlock"], "The DAG of B4");
    assert_contains(&seen["reasons"].to_string(), "t1 = a * b left loop");
    assert_eq!(seen["moved"], json!(["+ t1 = a * b", "− t1 = a * b"]));
    // Two statements before the loop, eight tests, five statements in each of seven rounds, and the return.
    assert_eq!(seen["sides"][1], "-O0: 9 statements, 46 executed");
    assert_contains(&seen["dropped"].to_string(), "it was dropped");
    assert_contains(&seen["source"].to_string(), "</script><!--<b>");
    assert_eq!(seen["changesTheme"], true);
    assert_contains(&seen["address"].to_string(), "function=main&build=1&stage=code");
    assert!(seen["stepCount"].as_u64() > Some(50), "{seen}");
}

#[test]
fn an_exercise_can_be_clicked_through() {
    let seen = browse(
        &Sandbox::with(&[("exercise.tac", EXERCISE)]),
        "exercise.tac --registers 2",
        include_str!("../browser/exercise.js"),
    );
    assert_eq!(seen["marked"], json!([["t1, t2"], ["x"], ["t3"]]));
    assert_eq!(seen["blocks"], json!([7, 5]));
    assert_eq!(seen["nextUse"], json!(["1", "x = a[i]", "a: 5, i: 6, x: 7"]));
    assert_contains(&seen["byKey"].to_string(), "Step 2 of");
    assert_contains(&seen["reasons"].to_string(), "is the farthest");
    assert_eq!(seen["registers"], 2);
    assert_contains(&seen["instructions"].to_string(), "mov");
}

#[test]
fn a_large_file_needs_a_function_named() {
    let function =
        |name: &str, count: usize| format!("int {name}(int x) {{ {} return x; }}\n", "x *= x;".repeat(count));
    let sandbox = Sandbox::with(&[("large.c", &(function("large", 20_000) + &function("small", 1)))]);
    assert_contains(&sandbox.sh("tacc explain large.c").ends(1), "--function NAME");
    assert_contains(&sandbox.sh("tacc explain large.c --function smal").ends(1), "did you mean 'small'?");
    sandbox.sh("tacc explain large.c --function small").ok();
    assert_eq!(sandbox.files(), ["large.c", "large.html"]);
}

#[test]
fn a_profile_takes_other_files_and_outlasts_a_crash() {
    let sandbox = Sandbox::with(&[
        ("part.c", "int part(int x) { return x + 1; }"),
        (
            "main.c",
            "void abort(void); int part(int); int main(int n, char **v) { while (n < 9) n = part(n); abort(); }",
        ),
    ]);
    let run = sandbox.sh("ulimit -c 0; tacc explain part.c main.c --profile -o - -- one two");
    assert_contains(&run.stderr, "its counts are those up to then");
    assert_contains(&run.ok(), "\"count\":6,");
    assert_contains(&sandbox.sh("tacc explain part.c main.c").ends(2), "--profile");
}

#[test]
fn graphs_are_drawn_as_svg() {
    let sandbox = Sandbox::with(&[("sum.c", SUM)]);
    for view in ["ast", "cfg", "dominators", "loops", "live-ranges", "dag"] {
        let svg = sandbox.sh(&format!("tacc show {view} sum.c --format svg")).ok();
        assert!(svg.starts_with("<svg") && svg.contains("class='edge") && !svg.contains("</script>"), "{svg}");
    }
    assert_contains(&sandbox.sh("tacc show ast sum.c --format svg").ok(), "&lt;/script&gt;&lt;!--&lt;b&gt;");
    assert_contains(&sandbox.sh("tacc show quads sum.c --format svg").ends(2), "graph");
}
