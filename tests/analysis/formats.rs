//! A user's names and terminals stay text in every format.

use crate::with_file;

const NAME: &str = "a\"]; b -& \\N </text";
const LEAF: &str = "</svg>&amp;\"\\\u{1}";

fn drawn(format: &str) -> String {
    let grammar = format!("⟨{NAME}⟩ ::= \"{}\"", LEAF.replace('\\', "\\\\").replace('"', "\\\""));
    let ran = with_file("parse", "g.bnf", grammar, &["--format", format], LEAF);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    ran.stdout
}

#[test]
fn json_gives_them_back_exactly() {
    let expected = serde_json::json!({"trees": [{"symbol": NAME, "rule": 1, "children": [{"text": LEAF}]}]});
    assert_eq!(serde_json::from_str::<serde_json::Value>(&drawn("json")).unwrap(), expected);
}

#[test]
fn svg_is_well_formed_and_shows_them() {
    let svg = drawn("svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> = document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .map(|node| node.text().unwrap())
        .collect();
    assert_eq!(texts, [r#""</svg>&amp;\"\\\x01""#, NAME]);
}

#[test]
fn dot_keeps_each_label_inside_its_quotes() {
    let dot = drawn("dot");
    let labels: Vec<_> = dot.split('"').skip(1).step_by(2).collect();
    assert_eq!(
        labels,
        [r"a&quot;]; b -&amp; \\N &lt;/text", r"&quot;&lt;/svg&gt;&amp;amp;\\&quot;\\\\\\x01&quot;"]
    );
}

#[test]
fn svg_sets_the_trees_of_an_ambiguous_text_side_by_side() {
    let svg =
        with_file("parse", "g.bnf", "<E> ::= <E> + <E> | n", &["--all", "--format=svg"], "n+n+n").stdout;
    let document = roxmltree::Document::parse(&svg).unwrap();
    let mut right_edge = 0;
    let groups: Vec<_> = document.descendants().filter(|node| node.has_tag_name("g")).collect();
    assert_eq!(groups.len(), 2);
    for group in groups {
        let left: u32 =
            group.attribute("transform").unwrap().split(['(', ' ']).nth(1).unwrap().parse().unwrap();
        let leaves: Vec<_> = group.children().filter(|node| node.has_attribute("font-weight")).collect();
        assert_eq!(leaves.iter().map(|leaf| leaf.text().unwrap()).collect::<String>(), "n+n+n");
        for leaf in leaves {
            let x = left + leaf.attribute("x").unwrap().parse::<u32>().unwrap();
            assert!(x > std::mem::replace(&mut right_edge, x));
        }
    }
}
