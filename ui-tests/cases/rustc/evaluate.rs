boxwood::grammar! { #[lossless] mod g; pub digit -> &str = r"[0-9]"; }

fn main() {
    _ = g::digit::evaluate(&g::digit::document("1"));
}
