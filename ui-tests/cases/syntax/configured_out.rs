// One mistake in each grammar: `#[cfg]` removes something that is needed.

use boxwood::grammar;

grammar! { mod alternative; pub s = "a" x; x = #[cfg(false)] "b"; }
grammar! { mod alternatives; pub s = | #[cfg(false)] "a" | #[cfg(not(true))] "b"; }
grammar! { mod rule; pub s = "a" x; #[cfg(false)] x = "b"; }
grammar! { mod token; pub s = B; #[cfg(false)] token B = "b"; }
grammar! { mod pattern; pub s = r"(?&B)"; #[cfg(false)] pattern B = r"b"; }
grammar! { mod entry_point; #[cfg(false)] pub s = "a"; }

fn main() {}
