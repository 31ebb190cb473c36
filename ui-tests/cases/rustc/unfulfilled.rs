#![deny(unfulfilled_lint_expectations)]

boxwood::grammar! {
    #[expect(unused)]
    mod all_used;
    pub sum = "1";
}

fn main() {
    _ = all_used::sum("1");
}
