//! The `kumc` command.

fn main() {
    kumc::main()
}
