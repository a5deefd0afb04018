//! `smal match` for SNOBOL4. The steps are worked out from the clauses `snobol4.pattern.*`.

use serde_json::{Value, json};

use crate::common::smal;

fn json(args: &[&str]) -> Value {
    serde_json::from_str(&smal(&[&["match", "--steps", "--format=json"], args].concat(), "").stdout).unwrap()
}

/// Each step as its event, its part of the pattern, and the cursor after it.
fn steps(args: &[&str]) -> String {
    let json = json(args);
    let index = |value: &Value| value.as_u64().unwrap() as usize;
    let step = |step: &Value| {
        let pattern = json["patterns"][index(&step["pattern"])].as_str().unwrap();
        let part = &pattern[index(&step["part"][0])..index(&step["part"][1])];
        format!("{} {part} {}", step["event"].as_str().unwrap(), step["span"][1])
    };
    json["steps"].as_array().unwrap().iter().map(step).collect::<Vec<_>>().join("; ")
}

#[test]
fn the_match_and_the_variables_are_drawn() {
    let ran = smal(&["match", "--lang", "snobol4", "'(' BAL . X ')' @N", "č日(a(b))c"], "");
    assert_eq!((ran.status, &*ran.stdout), (Some(0), "č日(a(b))c\n   -^^^^-\nX = 'a(b)'\nN = 11\n"));
    let ran = smal(&["match", "--lang", "snobol4", "--set", "W=b", "'a' . X W", "ac"], "");
    assert_eq!((ran.status, &*ran.stdout), (Some(1), "no match\n"));
    let captures = json!([{ "variable": "Y", "value": "ab", "span": [0, 2] }]);
    assert_eq!(json(&["FENCE('a' . X) 'c' | 'ab' . Y", "ab"])["captures"], captures);
}

#[test]
fn each_try_and_each_step_back_is_a_step() {
    assert_eq!(
        steps(&["('a' | 'ab') 'c'", "xabc"]),
        "fail 'a' 0; fail 'ab' 0; start ('a' | 'ab') 'c' 1; match 'a' 2; fail 'c' 2; back 'a' 1; match 'ab' 3; match 'c' 4"
    );
    assert_eq!(
        steps(&["ARB . X 'b'", "ab"]),
        "match ARB 0; note ARB . X 0; fail 'b' 0; retry ARB 1; note ARB . X 1; match 'b' 2"
    );
    assert_eq!(
        steps(&["LEN(1) $ C *C", "aa"]),
        "match LEN(1) 1; assign LEN(1) $ C 1; evaluate *C 1; match 'a' 2"
    );
    assert_eq!(steps(&["FENCE 'b'", "ab"]), "match FENCE 0; fail 'b' 0; abort FENCE 0");
    assert_eq!(steps(&["--anchor", "*EQ(1, 2)", "a"]), "fail *EQ(1, 2) 0");
}

#[test]
fn a_part_that_stands_twice_is_told_by_its_place() {
    let parts: Vec<_> = json(&["ARB ARB", "a"])["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| step["part"].clone())
        .collect();
    assert_eq!(parts, [json!([0, 3]), json!([4, 7])]);
}

#[test]
fn what_quickscan_leaves_out_is_told_and_fullscan_tries_it() {
    assert_eq!(steps(&["LEN(2)", "a"]), "too-short LEN(2) 0; no-later-start  0");
    assert_eq!(steps(&["--fullscan", "LEN(2)", "a"]), "fail LEN(2) 0; start LEN(2) 1; fail LEN(2) 1");
    assert_eq!(
        steps(&["--anchor", "ARB BREAK('x')", "a"]),
        "match ARB 0; fail BREAK('x') 0; no-longer ARB 0"
    );
}

#[test]
fn large_and_endless_matches_stay_within_bounds() {
    let json = json(&["--fullscan", "ARB ARB 'z'", &"a".repeat(90)]);
    assert!(json["steps"].as_array().unwrap().len() == 5000 && json["steps_left_out"].as_u64() > Some(0));
    for (pattern, status) in
        [("DUPL(LEN(1), 20000)", 1), ("SUCCEED FAIL", 3), ("LEN(*'x')", 1), ("'a' (", 1), ("word", 2)]
    {
        let ran = smal(&["match", "--steps", "--max-time=1", pattern, "ab"], "");
        assert_eq!(ran.status, Some(status), "{pattern}: {}", ran.stderr);
    }
}

#[test]
fn the_page_needs_nothing_else_and_a_script_in_the_subject_stays_text() {
    let subject = "</code><script>alert(\"x\")</script>&amp;";
    let page = smal(&["match", "--format=html", "'<script>' BREAK('<') . X", subject], "").stdout;
    assert!(["<script", "src=", "href=", "url("].iter().all(|outside| !page.contains(outside)));
    // The lines of the list are well-formed XML, once their one void element is closed.
    let list =
        page[page.find("<ol>").unwrap()..page.find("</body>").unwrap()].replace(" checked autofocus", "");
    let list = list.replace("\"><label", "\"/><label");
    let list = roxmltree::Document::parse(&list).unwrap();
    let pictures: Vec<_> = list.descendants().filter(|node| node.has_tag_name("dl")).collect();
    assert_eq!(
        pictures.len(),
        json(&["'<script>' BREAK('<') . X", subject])["steps"].as_array().unwrap().len() + 1
    );
    for picture in pictures {
        let texts = picture.children().nth(1).unwrap().descendants().filter(|node| node.is_text());
        assert_eq!(texts.filter_map(|node| node.text()).collect::<String>(), subject);
    }
}

#[test]
fn a_failed_match_of_smal_names_its_simple_pattern() {
    for (second, cause) in [
        ("[[z]]", "simple pattern 2 fails: in ⟦ <b⟧ there is no ⟦z⟧\n"),
        ("FROM [[<]] TO [[>]] FOR y", "simple pattern 2, for y, fails: in ⟦ <b⟧ no ⟦>⟧ follows ⟦<⟧\n"),
    ] {
        let ran = smal(&["match", &format!("FROM [[(]] TO [[)]] FOR x SEARCH {second}"), "f(a) <b"], "");
        assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (Some(1), "no match\n", cause));
    }
}
