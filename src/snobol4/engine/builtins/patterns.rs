//! Functions that make patterns.

use super::Action::Pure;
use super::define;
use crate::snobol4::engine::{Tag, Value};

define! {
    LEN(n) "Matches `n` bytes." => Pure(|rt, a| rt.primitive(Tag::Len, a[0]));
    POS(n) "Matches the null string `n` bytes after the start." => Pure(|rt, a| rt.primitive(Tag::Pos, a[0]));
    RPOS(n) "Matches the null string `n` bytes before the end." => Pure(|rt, a| rt.primitive(Tag::Rpos, a[0]));
    TAB(n) "Matches up to `n` bytes after the start." => Pure(|rt, a| rt.primitive(Tag::Tab, a[0]));
    RTAB(n) "Matches up to `n` bytes before the end." => Pure(|rt, a| rt.primitive(Tag::Rtab, a[0]));
    ANY(set) "Matches one byte of `set`." => Pure(|rt, a| rt.primitive(Tag::Any, a[0]));
    NOTANY(set) "Matches one byte that is not in `set`." => Pure(|rt, a| rt.primitive(Tag::NotAny, a[0]));
    SPAN(set) "Matches the longest run of bytes of `set`, at least one." => Pure(|rt, a| rt.primitive(Tag::Span, a[0]));
    BREAK(set) "Matches up to the next byte of `set`." => Pure(|rt, a| rt.primitive(Tag::Break, a[0]));
    BREAKX(set) "Matches up to the next byte of `set`, or else up to a later one." => Pure(|rt, a| rt.primitive(Tag::BreakX, a[0]));
    ARBNO(p) "Matches `p` any number of times, the fewest first." => Pure(|rt, a| rt.enclosed(Tag::Arbno, a[0], Value::NULL));
    FENCE(p) "Matches `p` in its first way only." => Pure(|rt, a| rt.enclosed(Tag::Fenced, a[0], Value::NULL));
}
