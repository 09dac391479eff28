//! The HTML report, worked in headless Chromium.

use serde_json::{Value, json};

use crate::support::{Project, run};

const HELPERS: &str = "
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((node) => node.textContent);
function choose(id, value) {
  const control = document.getElementById(id);
  control.value = value;
  control.dispatchEvent(new Event('input', { bubbles: true }));
  return texts('.finding .chip');
}";

/// Opens `report.html`, runs a function body in it as the last script, and gives its result.
fn in_browser(project: &Project, script: &str) -> Value {
    let bytes = format!("new TextEncoder().encode(JSON.stringify((() => {{ {script} }})()))");
    let probe =
        format!("<script>{HELPERS}\ndocument.body.dataset.result = {bytes}.join();</script>");
    project.write("probed.html", project.read("report.html") + &probe);

    let mut browser = project.command(std::env::var("CHROMIUM").unwrap_or("chromium".into()));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    browser.args([
        "--disable-background-networking",
        "--disable-component-update",
    ]);
    browser.arg(format!(
        "--user-data-dir={}",
        project.path("profile").display()
    ));
    if run(project.command("id").arg("-u")).stdout.trim() == "0" {
        // Chromium refuses to start as root otherwise.
        browser.arg("--no-sandbox");
    }
    let run = run(browser.arg("--dump-dom").arg(project.path("probed.html"))).expect_status(0);
    let (_, result) = run
        .stdout
        .split_once("data-result=\"")
        .expect("the probe ran to its end");
    let bytes = result
        .split('"')
        .next()
        .unwrap()
        .split(',')
        .map(|byte| byte.parse().unwrap());
    serde_json::from_slice(&bytes.collect::<Vec<u8>>()).unwrap()
}

#[test]
fn filters_work_the_path_is_drawn_and_markup_stays_text() {
    const SOURCE: &str = "</script><script>window.ran = 1</script><img src=x><!--data-->";
    const NAME: &str = "<img src=x onerror=window.ran=1>";
    let shop = Project::shop();
    shop.edit("src/shop/Cart.java", "too late", SOURCE);
    shop.rename_constant("classes/shop/Cart.class", "order", NAME);
    let (files, rest): (Vec<_>, Vec<_>) =
        (shop.files("classes").into_iter()).partition(|(name, _)| name.contains("files"));
    shop.jar(&format!("lib/{NAME}.jar"), files);
    shop.jar("lib/shop.jar", rest);
    shop.jarstate("check lib --source-root src --output report.html")
        .expect_status(1);

    let script = format!(
        "const first = all('.finding')[0];
         const inFirst = (selector) => [...first.querySelectorAll(selector)];
         return {{
           source: inFirst('pre .fault')[0].textContent,
           states: inFirst('.state.taken').map((state) => state.dataset.state),
           edges: inFirst('.edge.taken').map((edge) => edge.dataset.from + '>' + edge.dataset.to),
           calls: inFirst('.edge text.taken').map((text) => text.textContent),
           refusal: inFirst('.state.fault .refusal')[0].textContent,
           injected: all('img').length + (window.ran ?? 0),
           archives: texts('#archives td:first-child'),
           filtered: [choose('archive', {jar}), choose('rule', 'null-dereference'),
                      choose('package', 'shop'), choose('archive', ''), choose('rule', ''),
                      choose('text', 'NEVERSHIP')],
         }};",
        jar = json!(format!("{NAME}.jar")),
    );
    let expected = json!({
        "source": format!("  order.add(\"tea\"); // {SOURCE}"),
        "states": ["Draft", "Placed"],
        "edges": ["Draft>Placed"],
        "calls": ["submit() \u{2192} true"],
        "refusal": "add() \u{2715}",
        "injected": 0,
        "archives": [format!("{NAME}.jar"), "shop.jar"],
        "filtered": [
            ["null-dereference", "incomplete-on-exception"], ["null-dereference"], [], [],
            ["illegal-call", "incomplete-protocol"], ["incomplete-protocol"],
        ],
    });
    assert_eq!(in_browser(&shop, &script), expected);
}

#[test]
fn five_thousand_findings_are_shown_a_page_at_a_time() {
    let shop = Project::shop();
    let methods = (0..5000).map(|n| format!("void m{n}() {{ new Order().ship(); }}\n"));
    shop.write(
        "src/shop/Many.java",
        format!(
            "package shop; class Many {{\n{}}}",
            String::from_iter(methods)
        ),
    );
    shop.compile(&["-g"]);
    shop.jarstate("check classes --include shop.Many --source-root src --output report.html")
        .says("5000 errors");
    let script = "const status = texts('#showing')[0];
                  document.getElementById('more').click();
                  return [status, all('.finding').length, choose('text', 'm4999(').length];";
    let expected = json!(["5,000 of 5,000 findings; the first 100 are shown", 200, 1]);
    assert_eq!(in_browser(&shop, script), expected);
}

#[test]
fn a_long_label_keeps_the_call_that_was_made() {
    let project = Project::empty();
    project.write(
        "src/Twice.java",
        "class Twice { void count() { java.util.stream.Stream<Object> all = \
         java.util.stream.Stream.of(1, 2); all.findAny(); all.count(); } }",
    );
    project.compile(&["-g"]);
    project
        .jarstate("audit classes --output report.html")
        .expect_status(1);
    let label = in_browser(&project, "return texts('.edge.taken text');");
    let label: Vec<String> = serde_json::from_value(label).unwrap();
    assert!(
        label.len() == 4 && label[0] == "findAny()" && label[3].ends_with(" more"),
        "{label:?}"
    );
}
