//! Simple and compound statements.

boxwood::rules! {
    pub(crate) statements;

    #[display("a statement")]
    statement -> Stmt<'input> = compound_stmt | simple_stmts;

    simple_stmts -> Stmt<'input>
        = simple_stmt ";"? NEWLINE
        | first:simple_stmt mut rest:(";" simple_stmt)+ ";"? NEWLINE { rest.insert(0, first); Stmt::Line(rest) };

    #[display("a simple statement")]
    simple_stmt -> Stmt<'input>
        = assignment
        | (star_expressions | yield_expr)                         => Expr
        | "return" star_expressions?                              => Return
        | import_stmt
        | "raise"                                                 => Raise
        | "raise" exception:expression cause:("from" expression)? => Raise
        | "pass"                                                  => Pass
        | "del" commas<del_target>                                => Delete
        | "assert" expression ("," expression)?                   => Assert
        | "break"                                                 => Break
        | "continue"                                              => Continue
        | "global" NAME ++ ","                                    => Global
        | "nonlocal" NAME ++ ","                                  => Nonlocal;

    compound_stmt -> Stmt<'input>
        = function_def => Function
        | if_stmt
        | class_def    => Class
        | with_stmt
        | for_stmt     => For
        | try_stmt     => Try
        | while_stmt
        | match_stmt;

    // Simple statements

    assignment -> Stmt<'input>
        = target:single_target ":" annotation:expression value:("=" assigned_value)? => AnnotatedAssign
        | targets:assigned_target+ value:(star_expressions | yield_expr)             => Assign
        | target:single_target op:augassign value:assigned_value                     => AugmentedAssign;

    assigned_value -> Expr<'input> = star_expressions | yield_expr;

    #[display("an augmented assignment")]
    augassign -> BinaryOp
        = op:("+=" | "-=" | "*=" | "@=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "//=")
          { op.trim_end_matches('=').parse()? };

    import_stmt -> Stmt<'input>
        = "import" dotted_as_name ++ ","                                           => Import
        | "from" module:dotted_name "import" names:import_from_targets             => ImportFrom
        | "from" level:dots module:dotted_name? "import" names:import_from_targets => ImportFrom;

    dots -> usize = dots:("." | "...")+ { dots.iter().map(|dots| dots.len()).sum() };

    import_from_targets -> Vec<Alias<'input>>
        = "(" commas<import_from_as_name> ")"
        | import_from_as_name ++ ","
        | "*" { Vec::new() };

    import_from_as_name -> Alias<'input> = name:NAME rename:("as" NAME)? { Alias { path: vec![name], rename } };

    dotted_as_name -> Alias<'input> = path:dotted_name rename:("as" NAME)? => Self;

    dotted_name -> Vec<&'input str> = NAME ++ ".";

    // Compound statements

    block -> Block<'input> = NEWLINE INDENT body:statement+ DEDENT | line:simple_stmts { vec![line] };

    decorator -> Expr<'input> = "@" named_expression NEWLINE;

    maybe_async<KEYWORD> -> bool = KEYWORD { false } | "async" KEYWORD { true };

    class_def -> Class<'input>
        = decorators:decorator* "class" name:NAME arguments:("(" arguments ")")? ":" body:block => Self;

    function_def -> Function<'input>
        = decorators:decorator* is_async:maybe_async<"def"> name:NAME
          "(" parameters:parameters<param, star_param> ")" returns:("->" expression)? ":" body:block => Self;

    parameters<P, S> -> Vec<Parameter<'input>> = list:any_commas<parameter<P, S>> { validate::parameters(list)? };

    parameter<P, S> -> Parameter<'input>
        = P ("=" expression)? => Named
        | "/"                 => Slash
        | "*" S?              => Star
        | "**" P              => DoubleStar;

    param -> Param<'input> = name:NAME annotation:(":" expression)? => Self;

    star_param -> Param<'input> = name:NAME annotation:(":" star_expression)? => Self;

    if_stmt -> Stmt<'input> = "if" branches:branch ++ "elif" otherwise:else_block? => If;

    branch -> Branch<'input> = condition:named_expression ":" body:block => Self;

    else_block -> Block<'input> = "else" ":" block;

    while_stmt -> Stmt<'input> = "while" condition:named_expression ":" body:block otherwise:else_block? => While;

    for_stmt -> For<'input>
        = is_async:maybe_async<"for"> target:star_targets "in" iterable:star_expressions ":" body:block
          otherwise:else_block? => Self;

    with_stmt -> Stmt<'input> = is_async:maybe_async<"with"> items:with_items ":" body:block => With;

    // Up to the first `as`, items in parentheses look like a tuple.
    with_items -> Vec<WithItem<'input>>
        = items:with_item ++ "," { validate::untuple_with_items(items) }
        | "(" items:items_with_as ")";

    items_with_as -> Vec<WithItem<'input>>
        = before:(star_named_expression ",")* context:expression "as" target:star_target
          mut rest:("," with_item)* ","? {
            rest.insert(0, WithItem { context, target: Some(target) });
            validate::join_with_items(before, rest)?
        };

    with_item -> WithItem<'input> = context:expression target:("as" star_target)? => Self;

    try_stmt -> Try<'input>
        = body:try_block finally:finally_block                                                          => Self
        | body:try_block handlers:except_block+ otherwise:else_block? finally:finally_block?            => Self
        | body:try_block group_handlers:except_star_block+ otherwise:else_block? finally:finally_block? => Self;

    try_block -> Block<'input> = "try" ":" block;

    except_block -> Handler<'input>
        = "except" class:expression name:("as" NAME)? ":" body:block => Self
        | "except" ":" body:block                                    => Self;

    except_star_block -> Handler<'input> = "except" "*" class:expression name:("as" NAME)? ":" body:block => Self;

    finally_block -> Block<'input> = "finally" ":" block;
}
