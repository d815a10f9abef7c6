fn main() -> std::process::ExitCode {
    resolint::main()
}
