//! Functions that make patterns.

use super::Action::Pure;
use super::define;
use crate::snobol4::engine::{Result, Runtime, Tag, Value};

define! {
    Len => Pure(|rt, a| primitive(rt, Tag::Len, a[0]));
    Pos => Pure(|rt, a| primitive(rt, Tag::Pos, a[0]));
    Rpos => Pure(|rt, a| primitive(rt, Tag::Rpos, a[0]));
    Tab => Pure(|rt, a| primitive(rt, Tag::Tab, a[0]));
    Rtab => Pure(|rt, a| primitive(rt, Tag::Rtab, a[0]));
    Any => Pure(|rt, a| primitive(rt, Tag::Any, a[0]));
    NotAny => Pure(|rt, a| primitive(rt, Tag::NotAny, a[0]));
    Span => Pure(|rt, a| primitive(rt, Tag::Span, a[0]));
    Break => Pure(|rt, a| primitive(rt, Tag::Break, a[0]));
    BreakX => Pure(|rt, a| primitive(rt, Tag::BreakX, a[0]));
    Arbno => Pure(|rt, a| rt.enclosed(Tag::Arbno, a[0], Value::NULL));
    Fence => Pure(|rt, a| rt.enclosed(Tag::Fenced, a[0], Value::NULL));
}

fn primitive(rt: &mut Runtime, tag: Tag, argument: Value) -> Result<Value> {
    rt.primitive(tag, argument).and_then(|pattern| rt.heap.distinct(pattern))
}
