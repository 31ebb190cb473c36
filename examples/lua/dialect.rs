//! Extends the Lua grammar into a dialect, from outside the crate that defines it.

use example_lua::parser::lua;

boxwood::grammar! {
    #[repair]
    #[longest_match]
    mod dialect(comments: &mut Vec<usize>);
    include example_lua::parser::rules;

    #[override]
    skip COMMENT = r"//[^\r\n]*" at:@span { comments.push(at.start) };

    #[override]
    #[reserve_keywords]
    token NAME = r"[A-Za-z_$][A-Za-z0-9_]*";

    stat |= "continue" { Stat::Goto("continue") }
          | "unless" test:exp "then" body:block "end" {
              let condition = Exp::Unary { op: UnaryOp::Not, operand: Box::new(test) };
              Stat::If { branches: vec![Branch { condition, body }], otherwise: None }
          };

    #[override]
    fieldsep = ",";
}

#[test]
fn the_dialect_gives_the_tree_of_the_equivalent_lua() {
    let mut comments = Vec::new();
    let tree = dialect::chunk("while a do // b\n unless c then continue end end //", &mut comments).unwrap();
    assert_eq!(tree, lua::chunk("while a do if not c then goto continue end end").unwrap());
    assert_eq!(comments, [11, 48]);
}

#[test]
fn the_dialect_and_lua_differ_only_in_what_is_added_or_replaced() {
    for (text, is_lua, is_dialect) in [
        ("local t = {1, f(2) .. 'x'} return #t", true, true),
        ("$a = 1", false, true),
        ("continue = 1", true, false),
        ("t = {1; 2}", true, false),
        ("a = 1 -- b c", true, false),
    ] {
        assert_eq!(
            (lua::chunk(text).is_ok(), dialect::chunk(text, &mut Vec::new()).is_ok()),
            (is_lua, is_dialect),
            "{text}"
        );
    }
}

#[test]
fn repair_knows_the_added_statements() {
    let (tree, errors) = dialect::chunk::recover("unless a b() end", &mut Vec::new());
    assert_eq!((tree.is_some(), errors[0].help()), (true, Some("insert \"then\" at 1:9")));
}
