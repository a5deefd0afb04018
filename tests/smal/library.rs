//! The library's own parts for SMAL: added functions, and programs that run more than once.

use smal::{Engine, Language, Options, Program, Run, Source, Value};

fn program(statements: &str, engine: Engine) -> Program {
    let options = Options::new(Language::Smal)
        .engine(engine)
        .function("numeric", |call| {
            call.set_effect(call.operand().is_some_and(|text| text.parse::<u32>().is_ok()));
            Ok(())
        })
        .function("answer", |call| {
            call.assign("42");
            Ok(())
        })
        .function("print", |_| Err("the printer is on fire".into()));
    Program::parse(&Source::new("embedded", format!("START\n{statements}\nFINISH")), &options).unwrap()
}

#[test]
fn an_added_function_assigns_sets_effect_or_fails() {
    for engine in [Engine::Fast, Engine::Reference] {
        let outcome =
            program("DO answer OF x\nDO numeric OF x\nINTO y PUT EFFECT\nDO numeric OF undefined", engine)
                .run(Run::new());
        let expected = [
            ("EFFECT", &Value::Logical(false)),
            ("x", &Value::String("42".into())),
            ("y", &Value::Logical(true)),
        ];
        assert_eq!(outcome.variables().collect::<Vec<_>>(), expected);

        for (statement, name) in [("DO print OF [[x]]", "function"), ("DO answer OF [[x]]", "+operand")] {
            let outcome = program(statement, engine).run(Run::new());
            assert_eq!(outcome.error().map(smal::Diagnostic::name), Some(name));
        }
    }
}

#[test]
fn one_program_serves_many_threads() {
    let program =
        program("DO select OF [[07]]\nDO line OF x\nINTO x PUT x AND x\nDO output OF x", Engine::Fast);
    std::thread::scope(|scope| {
        for word in ["ab", "c"] {
            let program = &program;
            scope.spawn(move || {
                let mut output = Vec::new();
                let outcome =
                    program.run(Run::new().input_unit("07", word.as_bytes()).output_unit("07", &mut output));
                assert_eq!((outcome.steps(), output), (4, word.repeat(2).into_bytes()));
            });
        }
    });
}
