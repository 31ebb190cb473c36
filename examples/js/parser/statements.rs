//! Statements and declarations.

boxwood::rules! {
    pub(crate) statements;

    // Functions and classes are here so that they never start an expression. `substatement` rejects them.
    #[display("a statement")]
    statement -> Statement<'input, A>
        = block
        | variable_statement
        | ";"                                                    => Empty
        | expression<"in"> semicolon                             => Expression
        | if_statement
        | iteration_statement
        | "switch" "(" expression<"in"> ")" "{" case_clauses "}" => Switch
        | "continue" LINE_BREAK? semicolon                       => Continue
        | "continue" identifier semicolon                        => Continue
        | "break" LINE_BREAK? semicolon                          => Break
        | "break" identifier semicolon                           => Break
        | "return" LINE_BREAK? semicolon                         => Return
        | "return" expression<"in"> semicolon                    => Return
        | with_keyword "(" expression<"in"> ")" substatement     => With
        | identifier ":" clause                                  => Labelled
        | "throw" SAME_LINE expression<"in"> semicolon           => Throw
        | try_statement
        | "debugger" semicolon                                   => Debugger
        | declaration<required_name>;

    semicolon = ";" | INSERTED_SEMICOLON;

    // The body of a loop or a `with`.
    substatement -> Statement<'input, A> = text:@text body:statement { early_errors::check_substatement(body, text)? };

    // The body of an `if` or a label.
    clause -> Statement<'input, A> = span:@span text:@text body:statement { checks.check_clause(body, text, span)? };

    declaration<Name> -> Statement<'input, A>
        = function_declaration<Name> => Function
        | class<"class", Name>       => Class;

    // Only `export default` may leave it out.
    required_name -> Option<Text<'input>> = name:identifier { Some(name) };

    block -> Statement<'input, A> = "{" statement_list_item* "}" => Block;

    #[display("a statement")]
    statement_list_item -> Statement<'input, A> = statement | lexical_declaration;

    lexical_declaration -> Statement<'input, A> = variables<("let" | "const"), "in"> semicolon => Variables;

    variable_statement -> Statement<'input, A> = variables<"var", "in"> semicolon => Variables;

    variables<Kind, In> -> Variables<'input, A>
        = kind:Kind bindings:variable_declaration<In> ++ "," {
            early_errors::check_constants(Variables { kind: kind.parse()?, bindings })?
        };

    variable_declaration<In> -> Binding<'input, A>
        = target:binding_identifier initializer:initializer<In>? => Self
        | #[variant(Pattern)]
          target:binding_pattern initializer:initializer<In>     => Self;

    binding_identifier -> Pattern<'input, A> = identifier => Identifier;

    binding_pattern -> Pattern<'input, A>
        = "{" properties:comma_list<binding_property> "}"                          => Object
        | #[variant(ObjectWithRest)]
          "{" properties:(binding_property ",")* "..." rest:binding_identifier "}" => Object
        | "[" mut elements:(binding_element? ",")* last:binding_element "]" {
            elements.push(Some(last));
            Pattern::Array { elements, rest: None }
        }
        | "[" elements:(binding_element? ",")* rest:binding_rest_element? "]"      => Array;

    #[display("a property")]
    binding_property -> BindingProperty<'input, A>
        = identifier initializer<"in">?     => Shorthand
        | property_name ":" binding_element => Named;

    binding_element -> Binding<'input, A> = target:binding_target initializer:initializer<"in">? => Self;

    binding_rest_element -> Pattern<'input, A> = "..." binding_target;

    binding_target -> Pattern<'input, A> = binding_identifier | binding_pattern;

    if_statement -> Statement<'input, A>
        = #[prec(THEN)] "if" "(" expression<"in"> ")" clause => If
        | "if" "(" expression<"in"> ")" clause "else" clause => If;

    iteration_statement -> Statement<'input, A>
        = "do" substatement "while" "(" expression<"in"> ")" (";" | END_OF_DO)      => DoWhile
        | "while" "(" expression<"in"> ")" substatement                             => While
        | "for" "(" start:for_start? ";" test:expression<"in">? ";" update:expression<"in">? ")"
          body:substatement                                                         => For
        | "for" "(" for_target "in" expression<"in"> ")" substatement               => ForIn
        | "for" "(" for_of_target "of" assignment_expression<"in"> ")" substatement => ForOf;

    for_start -> ForStart<'input, A>
        = variables<("var" | "let" | "const"), "instanceof"> => Variables
        | expression<"instanceof">                           => Expression;

    for_target -> ForTarget<'input, A>
        = kind:("var" | "let" | "const") target:binding_target => Declared
        | assignment_target                                    => Assigned;

    for_of_target -> ForTarget<'input, A> = text:@text target:for_target {
        if matches!(target, ForTarget::Assigned(_)) && after_let(text).is_some() {
            Err("what stands before `of` cannot start with the name `let`")?
        }
        target
    };

    with_keyword = span:@span "with" { checks.record_sloppy_only(span, "a `with` statement") };

    case_clauses -> Vec<Case<'input, A>, A> = mut cases:case_clause* others:(default_clause case_clause*)? {
        if let Some((default, after)) = others {
            cases.push(default);
            cases.extend(after);
        }
        cases
    };

    case_clause -> Case<'input, A> = "case" test:expression<"in"> ":" body:statement_list_item* => Self;

    default_clause -> Case<'input, A> = "default" ":" body:statement_list_item* => Self;

    try_statement -> Statement<'input, A>
        = "try" block:block catch:catch finally:("finally" block)? => Try
        | "try" block:block "finally" finally:block                => Try;

    catch -> Catch<'input, A> = "catch" "(" parameter:binding_target ")" block:block => Self;
}
