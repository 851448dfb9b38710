//! `--html`, as text. `tests/external/page.rs` looks at it in a browser.

use crate::Scene;

#[test]
#[cfg(unix)]
fn markup_is_escaped_in_the_source_of_the_page() {
    let scene = Scene::new();
    scene.hostile(&["--html", "page.html"]);
    let page = scene.read("page.html");
    assert!(page.contains("&lt;script&gt;alert(1)&lt;/script&gt; ]]&gt; %0A \\input{x} &amp;amp;"));
    assert!(!page.contains("<script") && !page.contains(['\u{1b}', '\u{ffff}']));
}

#[test]
fn several_specs_share_a_page_with_one_that_does_not_load() {
    let scene = Scene::new();
    scene.write("broken.sos", "language Broken extends \"while\" without if-F");
    assert_eq!(scene.check("while", &["broken.sos", "--html", "new/folder/page.html"]).status, 1);
    let page = scene.read("new/folder/page.html");
    assert!(
        page.contains("<title>failed: While, broken.sos")
            && page.contains("error[rule-gap]")
            && page.contains("#spec-2")
    );
}

#[test]
fn a_file_that_cannot_be_written_loses_nothing_else() {
    let scene = Scene::new();
    let output = scene.check("while", &["--html", "loop.case/page.html", "--junit", "junit.xml"]);
    assert!(output.status == 2 && output.stderr.contains("cannot write `loop.case/page.html`"), "{output:#?}");
    assert!(output.stdout.contains("\npassed: ") && scene.read("junit.xml").contains("step-correct"));
}
