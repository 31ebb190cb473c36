// One mistake in each grammar.

boxwood::grammar! { mod public; #[inline] pub item = "a"; }
boxwood::grammar! { mod recursive; pub all = list; #[inline] list = "a" | list "a"; }
boxwood::grammar! { mod cycle; pub all = one; #[inline] one = "(" two ")"; #[inline] two = one | "a"; }
boxwood::grammar! { mod displayed; pub all = item; #[inline] #[display("an item")] item = "a"; }
boxwood::grammar! { mod level; precedence { left "-"; } pub all = all "-" all | minus "a"; #[inline] minus = #[prec("-")] "~"; }
boxwood::grammar! { #[engine(gll)] mod indexed; token A = "a"; pub all = pair; #[inline] pair = A[i] A[i]; }
boxwood::grammar! { #[engine(lcfrs)] mod clauses; pub all = item; #[inline] item = "a"; }
boxwood::grammar! { mod token; #[inline] token A = "a"; pub all = A; }
boxwood::grammar! {
    mod exponential;
    pub all = four<four<four<four<four<four<four<four<"a">>>>>>>>;
    #[inline]
    four<X> = X X X X;
}

boxwood::grammar! { mod unlabelled; pub all = "a" @start "b"; }
boxwood::grammar! { mod grouped; pub all = ("a" end:@end)*; }
boxwood::grammar! { #[engine(lcfrs)] mod discontinuous; pub all -> usize = "a" end:@end "b"; }

fn main() {}
