// One mistake in each grammar: guards, empty tokens and the state.

use boxwood::grammar;

grammar! { mod g1; #[when(|_, _: &u8| true, state)] token A = "a"; pub s = A; }
grammar! { mod g2; #[extend(|_, _, _: &u8| None, state)] skip " "; pub s = "a"; }
grammar! { mod g3; #[update(|_, _: &mut u8| ())] token A = "a"; pub s = A; }
grammar! { #[state(u8)] mod g4; #[update(|_, _| (), state)] token A = "a"; pub s = A; }
grammar! { #[state(u8)] mod g5; #[when(|_, _| true, &state)] token A = "a"; pub s = A; }
grammar! { #[state(u8)] mod g6; #[update(|_, _| ())] skip " "; pub s = "a"; }
grammar! { mod g7; #[when] token A = "a"; pub s = A; }
grammar! { #[state] mod g8; #[update(|_, _| ())] token A = "a"; pub s = A; }
grammar! { #[state(Vec<&'input str>)] mod g9; pub s = "a"; }
grammar! { #[state(Option<&str>)] mod g10; pub s = "a"; }
grammar! { #[state(std::borrow::Cow<'_, str>)] mod g11; pub s = "a"; }
grammar! { mod g12; #[no_skip] token E = (); pub s = E; }
grammar! { mod g13; token E -> u8 = () { 1 }; pub s = E; }
grammar! { mod g14; token A = ("a" | "b"); pub s = A; }
grammar! { mod g15; #[prefer] token A = "a"; pub s = A; }
grammar! { mod g16; token E = (); pub s = ("a" | E)*; }
grammar! { #[engine(gll)] mod g17; token E = (); pub s = E s "x" | "y"; }
grammar! { #[engine(earley)] mod g18; token E = (); pub s = t E | "y"; t = s; }
grammar! { #[state(u8)] mod g19; #[when(|_, count| *count > 1)] token A = "a"; pub s = A; }
grammar! { mod g20; #[update(|_, count| *count += 1)] token A = "a"; pub s = A; }
grammar! { mod g21; token A -> usize = "a" at:@span { at.start }; pub s -> usize = A; }

fn main() {}
