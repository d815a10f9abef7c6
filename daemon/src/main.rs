fn main() {
    resolint_host::serve_if_worker();
}
