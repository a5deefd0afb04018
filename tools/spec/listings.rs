//! Sets the blocks that are no formulas apart: it folds excerpts of Rust away, and labels informal blocks.

use smal::internals::spec::{self, Line};

/// The parts whose languages the formulas define. In the others, the Rust is the definition and stays in view.
pub const FOLDING_PARTS: [&str; 4] = ["smal", "gier", "snobol1", "snobol4"];

const FOLD: [&str; 2] =
    ["\n<details class=\"rust\"><summary>In the reference interpreter</summary>\n\n", "\n</details>\n\n"];
const INFORMAL: [&str; 2] = ["\n<div class=\"informal\"><small>informal</small>\n\n", "\n</div>\n\n"];

pub fn set_page(text: &str, folds_rust: bool) -> String {
    let (mut page, mut is_in_block, mut open) = (String::new(), false, None);
    for (line, kind) in text.lines().zip(spec::lines(text)) {
        // A blank line ends no wrapper, so consecutive blocks of one kind share theirs.
        if !is_in_block && !line.trim().is_empty() {
            let wrapper = match line.trim_end() {
                "```rust" if folds_rust => Some(FOLD),
                "```informal" => Some(INFORMAL),
                _ => None,
            };
            if wrapper != open {
                page.extend(open.map(|[_, end]| end));
                page.extend(wrapper.map(|[start, _]| start));
                open = wrapper;
            }
        }
        is_in_block ^= matches!(kind, Line::Fence(_));
        page.extend([line, "\n"]);
    }
    page.extend(open.map(|[_, end]| end));
    page
}
