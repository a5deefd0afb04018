//! Functions that make patterns.

use super::Action::Pure;
use super::define;
use crate::snobol4::engine::{Tag, Value};

define! {
    Len => Pure(|rt, a| rt.primitive(Tag::Len, a[0]));
    Pos => Pure(|rt, a| rt.primitive(Tag::Pos, a[0]));
    Rpos => Pure(|rt, a| rt.primitive(Tag::Rpos, a[0]));
    Tab => Pure(|rt, a| rt.primitive(Tag::Tab, a[0]));
    Rtab => Pure(|rt, a| rt.primitive(Tag::Rtab, a[0]));
    Any => Pure(|rt, a| rt.primitive(Tag::Any, a[0]));
    NotAny => Pure(|rt, a| rt.primitive(Tag::NotAny, a[0]));
    Span => Pure(|rt, a| rt.primitive(Tag::Span, a[0]));
    Break => Pure(|rt, a| rt.primitive(Tag::Break, a[0]));
    BreakX => Pure(|rt, a| rt.primitive(Tag::BreakX, a[0]));
    Arbno => Pure(|rt, a| rt.enclosed(Tag::Arbno, a[0], Value::NULL));
    Fence => Pure(|rt, a| rt.enclosed(Tag::Fenced, a[0], Value::NULL));
}
