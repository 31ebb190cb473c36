// One mistake in each grammar: the names and the types of typed views.

boxwood::grammar! {
    #[lossless(typed)]
    mod two_views;
    pub call_site = callSite;
    callSite = "a";
}

boxwood::grammar! {
    #[lossless(typed)]
    mod view_and_enum;
    pub expr = "a" | expr_variant;
    expr_variant = "b";
}

boxwood::grammar! {
    #[lossless(typed)]
    mod method;
    pub call = syntax:"a";
}

boxwood::grammar! {
    #[lossless(typed)]
    mod unlabelled_method;
    pub item = "a" variant | "b";
    variant = "c";
}

boxwood::grammar! {
    #[lossless(typed)]
    mod module;
    pub syntax = "a";
}

boxwood::grammar! {
    #[lossless(typed)]
    mod other;
    pub item = "a" | "b" => Other;
}

boxwood::grammar! {
    #[lossless(typed)]
    mod two_types;
    pub item
        = "a" value:name => Set
        | "b" value:"1" => Set;
    name = "x";
}

boxwood::grammar! {
    #[lossless(typed)]
    mod two_types_in_a_group;
    pub item = ("a" value:name | "b" value:number);
    name = "x";
    number = "1";
}

boxwood::grammar! {
    #[lossless]
    mod untyped;
    pub item = "a" => First | "b";
}

boxwood::grammar! {
    mod no_document;
    pub item = #[variant(First)] "a" {} | "b";
}

boxwood::grammar! {
    #[lossless(typed)]
    mod inlined;
    pub item = sign;
    #[inline]
    sign = #[variant(Plus)] "+" | "-";
}

boxwood::grammar! {
    #[lossless(types)]
    mod misspelled;
    pub item = "a";
}

fn main() {
    // Code that uses a view adds no error.
    let document = two_types::item::document("");
    let two_types::syntax::ItemVariant::Set { value } = two_types::syntax::Item::cast(document.root()).unwrap().variant();
    value.syntax();
}
