// One mistake in each grammar: a rule with parameters declares a type, which other rules use.

boxwood::grammar! {
    mod used;
    token NAME = r"[a-z]+";
    pub all -> Vec<Item> = (item<NAME> | item<"1">)+;
    #[derive(Debug)]
    item<X> -> enum Item = "(" X ")" => Round | "[" inner:item<X> "]" => Square;
    pub none -> Item = "-" => Nothing;
}

boxwood::grammar! {
    mod unused;
    pub all -> Vec<Item> = "a" { vec![Item::Empty] };
    item<X> -> enum Item = X => Full | "-" => Empty;
}

fn main() {
    use used::Item::{self, Nothing, Round};
    let items: Vec<Item<'_>> = used::all("(a)").unwrap();
    println!("{items:?} {}", matches!(items[0], Round(_) | Nothing));
}
