//! The page of `tacc explain`, clicked through in headless Chromium, and the drawings as SVG.

use serde_json::{Value, json};

use crate::browser::Browser;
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

/// What `script` saw on the page that `tacc explain` writes with these arguments.
fn browse(sandbox: &Sandbox, arguments: &str, script: &str) -> Value {
    sandbox.sh(&format!("tacc explain {arguments} -o page.html")).ok();
    let mut browser = Browser::start(sandbox);
    browser.open(&format!("file://{}", sandbox.path("page.html").display()));
    browser.run(script)
}

#[test]
fn a_long_function_shows_what_comes_into_view() {
    let steps: String = (0..40).map(|step| format!("if (n > {step}) n = n * 3 + {step};\n")).collect();
    let script = "const frames = async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame); };
        const isShown = (each) => each.checkVisibility({ contentVisibilityAuto: true });
        const reached = async (last) => {
            await frames();
            const before = isShown(last);
            last.closest('.contents').scrollTop = 1e6;
            await frames();
            return [before, isShown(last)];
        };
        seen.row = await reached(reader.find('.row').at(-1));
        await reader.stage('Control flow', 'Flow graph');
        seen.node = await reached(reader.find('.node text').at(-1));";
    let seen = browse(
        &Sandbox::with(&[("long.c", &format!("int f(int n) {{ {steps} return n; }}"))]),
        "long.c --passes=dag",
        script,
    );
    assert_eq!(seen, json!({"row": [false, true], "node": [false, true]}));
}

#[test]
fn a_program_can_be_clicked_through() {
    let seen = browse(&Sandbox::with(&[("sum.c", SUM)]), "sum.c --profile", include_str!("../browser/program.js"));
    assert_eq!(seen["tokens"], json!(["int", "total", "=", "0", ";"]));
    assert_eq!(seen["fromSource"], json!(["4t1 = a * b", "5t2 = i + t1", "6total = total ^ t2"]));
    assert_eq!(seen["fromInstruction"], json!(["4 total ^= i + a * b;", "4t1 = a * b"]));
    assert_eq!(seen["slots"], json!(["; a", "; b", "; i", "; n", "; total"]));
    assert_eq!((&seen["backEdges"], &seen["inLoop"]), (&json!(1), &json!(["B2", "B3"])));
    assert_eq!(seen["edgeMarks"], json!(["T", "F"]));
    assert_eq!(seen["counts"], json!(["×1", "×8", "×7", "×1"]));
    assert_eq!(seen["zoom"], json!({"fits": true, "grows": true, "fitsAgain": true}));
    assert_eq!(seen["reaching"], json!(["{1, 2}", "{1, 2, 4, 5, 6, 7}"]));
    assert_eq!(seen["liveIn"], json!(["B1", "B2", "B3", "B4"]));
    let (used, assigned, live) = ("{a, b, i, total}", "{i, t1, t2, total}", "{a, b, i, n, total}");
    assert_eq!(seen["answer"], json!(["B3", used, assigned, live, live]));
    assert_eq!(seen["start"], json!([["Iteration 0 of 3"], ["B3", used, assigned, "{}", "{}"]]));
    assert_eq!(seen["afterBack"], json!(["Iteration 1 of 3"]));
    assert_eq!(seen["chosenBlock"], "The DAG of B4");
    assert_contains(&seen["reasons"].to_string(), "t1 = a * b left loop");
    assert_eq!(seen["moved"], json!(["+ t1 = a * b", "− t1 = a * b"]));
    assert_eq!(seen["reasonsLine"], json!(["4 total ^= i + a * b;"]));
    assert_eq!(seen["gapOpens"], true);
    assert_eq!(seen["wholeListings"], json!(["Before hoist", "After hoist"]));
    assert_eq!(seen["passGraphs"], 2);
    assert_eq!(seen["showsSsaPass"], json!([false, true]));
    // Two statements before the loop, eight tests, five statements in each of seven iterations, and the return.
    assert_eq!(seen["sides"][1], "-O0: 9 statements, 46 executed");
    assert_contains(&seen["part"].to_string(), "splits this part off");
    assert_contains(&seen["dropped"].to_string(), "it was dropped");
    assert_contains(&seen["source"].to_string(), "</script><!--<b>");
    assert_eq!(seen["changesTheme"], true);
    assert_contains(&seen["address"].to_string(), "function=main&build=1&stage=code");
    assert_eq!(seen["visited"]["stages"], 21);
    assert!(seen["visited"]["steps"].as_u64() > Some(50), "{seen}");
}

#[test]
fn an_exercise_can_be_clicked_through() {
    let seen = browse(
        &Sandbox::with(&[("exercise.tac", EXERCISE)]),
        "exercise.tac --registers 2",
        include_str!("../browser/exercise.js"),
    );
    assert_eq!(seen["dead"][1], "{t1, t2, t3}");
    assert_eq!(seen["marked"], json!([["t1, t2"], ["x"], ["t3"]]));
    assert_eq!(seen["blocks"], json!([7, 5]));
    assert_eq!(seen["namedButNotDrawn"], json!([]));
    assert_eq!(seen["nextUse"], json!(["1", "x = a[i]", "a: 5, i: 6, x: 7"]));
    assert_contains(&seen["byKey"].to_string(), "Step 2 of");
    assert_contains(&seen["reasons"].to_string(), "is the farthest");
    assert_eq!(seen["registers"], 2);
    assert_contains(&seen["instructions"].to_string(), "mov");
    assert_eq!(seen["visited"]["stages"], 20);
}

#[test]
fn the_end_of_a_long_table_waits_for_a_button() {
    let script = "await reader.stage('Code', 'Quadruples');
        const last = () => reader.cells('tr').at(-1)[0];
        seen.isCut = last() !== '(299)';
        reader.click('button', 'more rows');
        [seen.last, seen.count] = [last(), reader.find('tr').length]";
    let seen = browse(&Sandbox::with(&[("long.tac", &"x = x * x\n".repeat(300))]), "long.tac", script);
    assert_eq!(seen, json!({"isCut": true, "last": "(299)", "count": 301}));
}

#[test]
fn the_page_of_a_large_function_says_what_it_leaves_out() {
    let sandbox = Sandbox::with(&[("large.c", &format!("int large(int x) {{ {} return x; }}", "x *= x;".repeat(401)))]);
    let script = "for (const group of ['Code', 'Source', 'Dataflow']) reader.click('#groups button', group);
        seen.remark = reader.texts('main p')";
    assert_contains(
        &browse(&sandbox, "large.c", script).to_string(),
        "tacc show reaching-definitions --function large",
    );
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
    assert_contains(&run.ok(), "\"count\":6}");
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
