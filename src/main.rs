fn main() -> std::process::ExitCode {
    smal::internals::main()
}
