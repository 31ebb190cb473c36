// One mistake in each grammar.

boxwood::grammar! {
    #[allocator]
    mod no_argument(arena: std::alloc::Global);
    pub word = "a";
}

boxwood::grammar! {
    #[allocator(arena)]
    mod undeclared;
    pub word = "a";
}

boxwood::grammar! {
    #[allocator(areena)]
    mod misspelt(arena: std::alloc::Global);
    pub word = "a";
}

boxwood::grammar! {
    #[allocator(arena)]
    mod not_clone<'a>(arena: &'a mut std::alloc::System);
    pub word = "a";
}

boxwood::grammar! {
    mod misplaced(arena: std::alloc::Global);
    #[allocator(arena)]
    pub word = "a";
}

fn main() {}
