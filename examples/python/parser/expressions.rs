//! Expressions, arguments and targets.

boxwood::rules! {
    pub(crate) expressions;

    #[display("an expression")]
    expression -> Expr<'input>
        = then:disjunction "if" condition:disjunction "else" otherwise:expression => Conditional
        | disjunction
        | "lambda" parameters<lambda_param, lambda_param> ":" expression          => Lambda;

    lambda_param -> Param<'input> = name:NAME => Self;

    #[display("an expression")]
    yield_expr -> Expr<'input> = "yield" "from" expression => YieldFrom | "yield" star_expressions? => Yield;

    star_expressions -> Expr<'input> = star_expression | with_comma<star_expression> => Tuple;

    #[display("an expression")]
    star_expression -> Expr<'input> = "*" operation => Starred | expression;

    #[display("an expression")]
    star_named_expression -> Expr<'input> = "*" operation => Starred | named_expression;

    #[display("an expression")]
    named_expression -> Expr<'input> = NAME ":=" expression => Named | expression;

    // This and `operation` replace the specification's rule for each precedence level.
    #[display("an expression")]
    disjunction -> Expr<'input>
        = disjunction "or" disjunction      => Or
        | disjunction "and" disjunction     => And
        | "not" disjunction                 => Not
        | operation (compare_op operation)+ => Compare
        | operation;

    #[display("a comparison")]
    compare_op -> CompareOp
        = "==" => Equal   | "!=" => NotEqual
        | "<"  => Less    | "<=" => LessOrEqual
        | ">"  => Greater | ">=" => GreaterOrEqual
        | "in" => In      | "not" "in" => NotIn
        | "is" => Is      | "is" "not" => IsNot;

    #[display("an expression")]
    operation -> Expr<'input>
        = left:operation op:("|" | "^" | "&" | "<<" | ">>" | "+" | "-" | "*" | "@" | "/" | "//" | "%" | "**")
          right:operation              => Binary
        | #[prec(UNARY)] "+" operation => Positive
        | #[prec(UNARY)] "-" operation => Negative
        | #[prec(UNARY)] "~" operation => Invert
        | "await" primary              => Await
        | primary;

    #[display("an expression")]
    primary -> Expr<'input>
        = primary "." NAME                          => Attribute
        | primary "(" (arguments | sole_genexp) ")" => Call
        | primary "[" slices "]"                    => Subscript
        | atom;

    slices -> Expr<'input>
        = slice
        | only:starred_expression { Expr::Tuple(vec![only]) }
        | with_comma<(slice | starred_expression)> => Tuple;

    slice -> Expr<'input>
        = lower:expression? ":" upper:expression?                      => Slice
        | lower:expression? ":" upper:expression? ":" step:expression? => Slice
        | named_expression;

    starred_expression -> Expr<'input> = "*" expression => Starred;

    atom -> Expr<'input>
        = name | singleton | strings | real | imaginary
        | "..."                                     => Ellipsis
        | "(" (yield_expr | named_expression) ")"   => Group
        | "(" ")" { Expr::Tuple(Vec::new()) }
        | "(" tuple_items ")"                       => Tuple
        | "(" genexp ")"
        | "[" any_commas<star_named_expression> "]" => List
        | "[" named_expression for_if_clause+ "]"   => ListComprehension
        | "{" commas<star_named_expression> "}"     => Set
        | "{" named_expression for_if_clause+ "}"   => SetComprehension
        | "{" any_commas<double_starred_kvpair> "}" => Dict
        | "{" kvpair for_if_clause+ "}"             => DictComprehension;

    name -> Expr<'input> = NAME => Name;

    singleton -> Expr<'input> = "True" => True | "False" => False | "None" => None;

    strings -> Expr<'input> = STRING+ => String | BYTES+ => Bytes;

    real -> Expr<'input> = NUMBER => Number;

    imaginary -> Expr<'input> = IMAGINARY => Imaginary;

    tuple_items -> Vec<Expr<'input>>
        = mut items:(star_named_expression ",")+ last:star_named_expression? { items.extend(last); items };

    double_starred_kvpair -> DictItem<'input> = "**" operation => DoubleStarred | kvpair => Pair;

    kvpair -> (Expr<'input>, Expr<'input>) = expression ":" expression;

    for_if_clause -> ForIf<'input>
        = is_async:maybe_async<"for"> target:star_targets "in" iterable:disjunction
          conditions:("if" disjunction)* => Self;

    genexp -> Expr<'input> = named_expression for_if_clause+ => Generator;

    // Arguments

    sole_genexp -> Vec<Argument<'input>> = only:genexp { vec![Argument::Positional(only)] };

    arguments -> Vec<Argument<'input>> = list:any_commas<argument> { validate::arguments(list)? };

    #[display("an argument")]
    argument -> Argument<'input>
        = named_expression    => Positional
        | "*" expression      => Starred
        | NAME "=" expression => Keyword
        | "**" expression     => DoubleStarred;

    // Targets

    assigned_target -> Expr<'input> = target:star_expressions "=" { validate::star_target(target)? };

    star_targets -> Expr<'input> = star_target | with_comma<star_target> => Tuple;

    #[display("a target")]
    star_target -> Expr<'input> = target:(primary | starred_primary) { validate::star_target(target)? };

    starred_primary -> Expr<'input> = "*" primary => Starred;

    single_target -> Expr<'input> = target:primary { validate::single_target(target)? };

    #[display("a target")]
    del_target -> Expr<'input> = target:primary { validate::del_target(target)? };
}
