//! What the book's scripts can ask of smal. A request and its reply are JSON; web/types.d.ts has their forms.

mod form;
mod formulas;
#[cfg(target_family = "wasm")]
mod module;
mod result;
mod starters;
mod streams;

use serde::Deserialize;
use serde_json::{Value, json};
use smal::Engine;
use smal::internals::conform::{self, Case, Lang};
use smal::internals::snobol4::on_segment;

use form::{Form, Side};

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Request {
    /// The examples that the playground offers.
    Starters,
    /// A case of the suite, as a form.
    Case { id: String },
    /// With a `case`, the result is also judged by what that expects, unless the formulas give it.
    Run { form: Form, engine: Side, case: Option<String> },
}

/// The reply to a request, which is `{"refusal": CAUSE}` if nothing could be done.
pub fn answer(request: &[u8]) -> Value {
    let request = serde_json::from_slice(request).map_err(|error| error.to_string());
    request.and_then(perform).unwrap_or_else(|cause| json!({ "refusal": cause }))
}

fn perform(request: Request) -> Result<Value, String> {
    match request {
        Request::Starters => Ok(json!(starters::all())),
        Request::Case { id } => {
            let case = case(&id)?;
            Ok(json!({ "form": Form::of(&case.job)?, "machine": case.is_for_the_engine_alone() }))
        }
        Request::Run { form, .. } if form.lang == form::PATTERN => on_segment(|| result::of_match(&form)),
        Request::Run { form, engine, case: id } => {
            let engine = match engine {
                Side::Fast => Engine::Fast,
                Side::Reference => Engine::Reference,
                Side::Formulas => return formulas::run(&form),
            };
            let (job, case) = (form.job()?, id.as_deref().map(case).transpose()?);
            let run = || result::of_job(&job, engine, case.as_ref());
            // SNOBOL4 asks for a new stack when a segment is used up, so it must begin on one.
            if job.lang == Lang::Snobol4 { on_segment(run) } else { run() }
        }
    }
}

fn case(id: &str) -> Result<Case, String> {
    conform::built_in_case(id).ok_or_else(|| format!("there is no case `{id}`"))
}
