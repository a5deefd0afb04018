//! The paper's one-address machine, which runs the code that its rules for expressions make
//! (clause `analysis.irons.machine`).

use rustc_hash::FxHashMap;

use crate::analysis::base::input::Input;
use crate::analysis::base::trace::Trace;
use crate::text::{Diagnostic, nearest};

/// Runs instructions such as `ZÁP-A1`, between semicolons or line ends, and gives the accumulator.
pub(crate) fn execute(code: &str, cells: &[(String, f64)], trace: &mut Trace) -> Result<f64, Diagnostic> {
    let mut cells: FxHashMap<&str, f64> = cells.iter().map(|(name, value)| (name.as_str(), *value)).collect();
    let (mut accumulator, mut start) = (0.0, 0);
    for written in code.split([';', '\n']) {
        let span = start..start + written.len();
        start = span.end + 1;
        let fault = |name, message: String| {
            Diagnostic::error(name, message)
                .at(Input { name: "code", bytes: code.as_bytes() }.place(span.clone()))
        };
        let malformed = || {
            fault("instruction", "the one-address machine has no such instruction".into())
                .with_hint("an instruction is ZÁP, SČT, ODČ, NÁS, DĚL or PŘN, then `-` and a cell")
        };
        if written.trim().is_empty() {
            continue;
        }
        let (operation, cell) = written.split_once('-').ok_or_else(malformed)?;
        let (operation, cell) = (operation.trim(), cell.trim());
        let content = || {
            cells.get(cell).copied().ok_or_else(|| {
                fault("value", format!("the cell {cell} holds no number"))
                    .suggesting(nearest(cell, cells.keys().copied()))
                    .with_note(format!("`--set {cell}=NUMBER` gives it one"))
            })
        };
        // ANCHOR: instructions
        match operation {
            "ZÁP" => accumulator = content()?,
            "SČT" => accumulator += content()?,
            "ODČ" => accumulator -= content()?,
            "NÁS" => accumulator *= content()?,
            "DĚL" if content()? == 0.0 => return Err(fault("division", "division by zero".into())),
            "DĚL" => accumulator /= content()?,
            "PŘN" => _ = cells.insert(cell, accumulator),
            _ => return Err(malformed()),
        }
        // ANCHOR_END: instructions
        trace.line(|| format!("{operation}-{cell}  {accumulator}"))?;
    }
    Ok(accumulator)
}
