//! `--html`, as headless Chromium shows it.

use crate::support::scene::Scene;
use crate::support::{Output, number};
use serde_json::{Value, json};
use std::process::Command;

/// Loads each page in a frame, in light and in dark, and writes down what is on the screen.
const PROBE: &str = r#"<!doctype html><meta charset="utf-8"><body><script>
const seen = {};
for (const name of ["pass", "fail", "hostile", "merged"]) for (const scheme of ["light", "dark"]) {
  const frame = document.createElement("iframe");
  frame.style = `color-scheme: ${scheme}; width: ${scheme == "dark" ? 400 : 1200}px`;
  frame.src = name + ".html";
  frame.onload = () => {
    const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    const texts = selector => all(selector).map(node => node.innerText.replace(/\s+/g, " ").trim());
    const style = frame.contentWindow.getComputedStyle(page.body);
    seen[`${name} ${scheme}`] = {
      title: page.title, text: page.body.innerText, headings: texts("h1, h2"), laws: texts(".laws tr"),
      rules: texts(".rule"), steps: texts(".traces tbody tr"), parted: texts(".traces .parted mark"),
      bars: all(".plot rect").filter(bar => bar.getBoundingClientRect().height > 0).length,
      colours: [style.backgroundColor, style.color],
      overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
      foreign: all("script, link, img, iframe, [src], [href]:not([href^='#'])").length,
      dead_links: all("a").filter(link => !page.getElementById(link.hash.slice(1))).length,
      unfocusable: all("a, summary, .wide").filter(node => node.checkVisibility() && node.tabIndex < 0).length,
    };
  };
  document.body.append(frame);
}
onload = () => document.body.textContent = "SEEN " + encodeURIComponent(JSON.stringify(seen)) + " ";
</script>"#;

fn percent_decoded(text: &str) -> Vec<u8> {
    let mut parts = text.split('%');
    let first = parts.next().unwrap().bytes();
    first
        .chain(
            parts.flat_map(|part| [u8::from_str_radix(&part[..2], 16).unwrap()].into_iter().chain(part[2..].bytes())),
        )
        .collect()
}

fn browse(scene: &Scene) -> Value {
    scene.write("probe.html", PROBE);
    let mut chromium = Command::new("chromium");
    // Chromium's sandbox does not start as root, which is what a CI container runs as. No host name resolves.
    chromium.args(["--headless", "--no-sandbox", "--disable-gpu", "--allow-file-access-from-files", "--dump-dom"]);
    chromium.args(["--disable-background-networking", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    chromium.arg(format!("--user-data-dir={}", scene.0.path().join("profile").display()));
    let output = Output::of(chromium.arg(scene.0.path().join("probe.html")));
    let seen = output.stdout.split("SEEN ").nth(1).and_then(|rest| rest.split(' ').next());
    serde_json::from_slice(&percent_decoded(seen.unwrap_or_else(|| panic!("{output:#?}")))).unwrap()
}

fn has(list: &Value, start: &str) -> bool {
    list.as_array().unwrap().iter().any(|item| item.as_str().unwrap().starts_with(start))
}

pub fn chromium_shows_a_pass_a_failure_and_markup_as_text() {
    let scene = Scene::new();
    scene.write("shard.json", &scene.check("while", &["--shard", "1/1", "--format", "json"]).stdout);
    scene.run(&["merge", "shard.json", "--html", "merged.html"]);
    scene.check("while", &["--html", "pass.html"]);
    scene.fail(&["--html", "fail.html", "--law", "run-correct"]);
    scene.hostile(&["--html", "hostile.html"]);
    let seen = browse(&scene);
    assert_eq!(seen.as_object().unwrap().len(), 8);
    for (name, page) in seen.as_object().unwrap() {
        let flaws = ["foreign", "dead_links", "unfocusable", "overflows"].map(|key| &page[key]);
        assert_eq!(json!(flaws), json!([0, 0, 0, false]), "{name}");
        let [paper, ink] =
            if name.ends_with("dark") { ["13, 17, 23", "230, 237, 243"] } else { ["255, 255, 255", "31, 35, 40"] };
        assert_eq!(page["colours"], json!([format!("rgb({paper})"), format!("rgb({ink})")]), "{name}");
    }

    let pass = &seen["pass light"];
    assert_eq!(
        (&pass["title"], &pass["headings"]),
        (&json!("passed: While · syncrete"), &json!(["While passed", "Laws", "Rules", "Cases"]))
    );
    assert!(has(&pass["laws"], "step-correct passed ") && has(&pass["laws"], "fresh-samples skipped "), "{pass:#}");
    assert!(has(&pass["rules"], "¬b (while b do p, s) ↓ s while-F applied ") && number(&pass["bars"]) > 5, "{pass:#}");
    assert!(has(&seen["merged light"]["rules"], "while-F applied "));

    let fail = &seen["fail light"];
    assert!(has(&fail["headings"], "While failed") && has(&fail["laws"], "run-correct failed "), "{fail:#}");
    assert_eq!(fail["steps"].as_array().unwrap().len(), 3, "{fail:#}");
    assert!(has(&fail["steps"], "2 while-T they part here"), "{fail:#}");
    assert_eq!(fail["parted"], json!(["x := x + y; while x < 2 do x := x + y", "x := x + y"]));

    let hostile = &seen["hostile light"];
    assert!(hostile["text"].as_str().unwrap().contains(r"error: <script>alert(1)</script> ]]> %0A \input{x} &amp; "));
    assert!(has(&hostile["rules"], r"e < 0 (<script> e </script> ]]> % \input &lt "), "{hostile:#}");
}
