//! §14: Blocks, statements and patterns.

boxwood::rules! {
    pub(crate) statements;

    block -> Block<'input> = "{" statements:block_statements? "}" { statements.unwrap_or_default() };

    block_statements -> Block<'input> = block_statement+;

    #[display("a statement")]
    block_statement -> Statement<'input>
        = local_class_or_interface_declaration => Class
        | local_variable_declaration_statement => Variables
        | statement;

    local_class_or_interface_declaration -> Class<'input> = class_declaration | normal_interface_declaration;

    local_variable_declaration_statement -> Variables<'input> = local_variable_declaration ";";

    local_variable_declaration -> Variables<'input>
        = modifiers:variable_modifier* ty:local_variable_type declarators:variable_declarator_list => Self;

    local_variable_type -> Type<'input> = unann_type | "var" => Var;

    #[display("a statement")]
    statement -> Statement<'input>
        = statement_without_trailing_substatement
        | labeled_statement
        | if_then_statement
        | if_then_else_statement
        | while_statement
        | for_statement;

    #[display("a statement")]
    statement_no_short_if -> Statement<'input>
        = statement_without_trailing_substatement
        | labeled_statement_no_short_if
        | if_then_else_statement_no_short_if
        | while_statement_no_short_if
        | for_statement_no_short_if;

    statement_without_trailing_substatement -> Statement<'input>
        = block => Block
        | empty_statement
        | expression_statement
        | assert_statement
        | switch_statement
        | do_statement
        | break_statement
        | continue_statement
        | return_statement
        | synchronized_statement
        | throw_statement
        | try_statement => Try
        | yield_statement;

    empty_statement -> Statement<'input> = ";" => Empty;

    labeled_statement -> Statement<'input> = IDENTIFIER ":" statement => Labeled;

    labeled_statement_no_short_if -> Statement<'input> = IDENTIFIER ":" statement_no_short_if => Labeled;

    expression_statement -> Statement<'input> = statement_expression ";" => Expr;

    statement_expression -> Expr<'input>
        = assignment
        | pre_increment_expression
        | pre_decrement_expression
        | post_increment_expression
        | post_decrement_expression
        | method_invocation                  => Call
        | class_instance_creation_expression => New;

    if_then_statement -> Statement<'input> = "if" "(" condition:expression ")" then:statement => If;

    if_then_else_statement -> Statement<'input>
        = "if" "(" condition:expression ")" then:statement_no_short_if "else" otherwise:statement => If;

    if_then_else_statement_no_short_if -> Statement<'input>
        = "if" "(" condition:expression ")" then:statement_no_short_if "else" otherwise:statement_no_short_if => If;

    assert_statement -> Statement<'input>
        = "assert" condition:expression ";"                       => Assert
        | "assert" condition:expression ":" detail:expression ";" => Assert;

    switch_statement -> Statement<'input> = "switch" "(" expression ")" switch_block => Switch;

    switch_block -> SwitchBlock<'input>
        = "{" switch_rule+ "}"                                      => Rules
        | "{" switch_block_statement_group* (switch_label ":")* "}" => Groups;

    switch_rule -> SwitchRule<'input>
        = label:switch_label "->" value:expression ";" { SwitchRule { label, body: Statement::Expr(value) } }
        | label:switch_label "->" block:block          { SwitchRule { label, body: Statement::Block(block) } }
        | label:switch_label "->" body:throw_statement => Self;

    switch_block_statement_group -> SwitchGroup<'input>
        = labels:(switch_label ":")+ statements:block_statements => Self;

    switch_label -> SwitchLabel<'input> = "case" case_constant ++ "," => Case | "default" => Default;

    case_constant -> Expr<'input> = conditional_expression;

    while_statement -> Statement<'input> = "while" "(" condition:expression ")" body:statement => While;

    while_statement_no_short_if -> Statement<'input>
        = "while" "(" condition:expression ")" body:statement_no_short_if => While;

    do_statement -> Statement<'input> = "do" body:statement "while" "(" condition:expression ")" ";" => Do;

    for_statement -> Statement<'input> = basic_for_statement => For | enhanced_for_statement => ForEach;

    for_statement_no_short_if -> Statement<'input>
        = basic_for_statement_no_short_if    => For
        | enhanced_for_statement_no_short_if => ForEach;

    basic_for_statement -> For<'input>
        = "for" "(" init:for_init? ";" condition:expression? ";" update:for_update? ")" body:statement => Self;

    basic_for_statement_no_short_if -> For<'input>
        = "for" "(" init:for_init? ";" condition:expression? ";" update:for_update? ")" body:statement_no_short_if
          => Self;

    for_init -> ForInit<'input> = statement_expression_list => Exprs | local_variable_declaration => Variables;

    for_update -> Vec<Expr<'input>> = statement_expression_list;

    statement_expression_list -> Vec<Expr<'input>> = statement_expression ++ ",";

    enhanced_for_statement -> ForEach<'input>
        = "for" "(" variable:single_variable ":" iterable:expression ")" body:statement => Self;

    enhanced_for_statement_no_short_if -> ForEach<'input>
        = "for" "(" variable:single_variable ":" iterable:expression ")" body:statement_no_short_if => Self;

    // The specification has `LocalVariableDeclaration` for this, and says in prose that it declares one variable.
    // In `f(a instanceof B b, c)`, that selects the derivation.
    single_variable -> Parameter<'input>
        = modifiers:variable_modifier* ty:local_variable_type id:variable_declarator_id => Fixed;

    break_statement -> Statement<'input> = "break" IDENTIFIER? ";" => Break;

    yield_statement -> Statement<'input> = "yield" expression ";" => Yield;

    continue_statement -> Statement<'input> = "continue" IDENTIFIER? ";" => Continue;

    return_statement -> Statement<'input> = "return" expression? ";" => Return;

    throw_statement -> Statement<'input> = "throw" expression ";" => Throw;

    synchronized_statement -> Statement<'input> = "synchronized" "(" expression ")" block => Synchronized;

    try_statement -> Try<'input>
        = "try" body:block catches:catches                  => Self
        | "try" body:block catches:catches? finally:finally => Self
        | try_with_resources_statement;

    catches -> Vec<Catch<'input>> = catch_clause+;

    catch_clause -> Catch<'input> = "catch" "(" parameter:catch_formal_parameter ")" body:block => Self;

    catch_formal_parameter -> CatchParameter<'input>
        = modifiers:variable_modifier* types:catch_type id:variable_declarator_id => Self;

    catch_type -> Vec<Type<'input>> = first:unann_class_type rest:("|" class_type)* { prepend(first, rest) };

    finally -> Block<'input> = "finally" block;

    try_with_resources_statement -> Try<'input>
        = "try" resources:resource_specification body:block catches:catches? finally:finally? => Self;

    resource_specification -> Vec<Resource<'input>> = "(" resource_list ";"? ")";

    resource_list -> Vec<Resource<'input>> = resource ++ ";";

    resource -> Resource<'input> = single_variable "=" expression => Declared | variable_access => Existing;

    variable_access -> Expr<'input> = expression_name => Name | field_access;

    pattern -> Parameter<'input> = type_pattern;

    type_pattern -> Parameter<'input> = single_variable;
}
