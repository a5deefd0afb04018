//! What each peer says of a text that is not well formed.

mod csnobol4;
mod spitbol;

pub(crate) use csnobol4::csnobol4_rejection;
pub(crate) use spitbol::spitbol_rejection;

fn take<'t>(rest: &mut &'t [u8], accept: impl Fn(u8) -> bool) -> &'t [u8] {
    let taken;
    (taken, *rest) = rest.split_at(rest.iter().take_while(|&&byte| accept(byte)).count());
    taken
}
