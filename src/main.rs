#[global_allocator]
static ALLOCATOR: smal::internals::Allocator = smal::internals::Allocator;

fn main() -> std::process::ExitCode {
    smal::internals::main()
}
