//! Functions and classes.

boxwood::rules! {
    pub(crate) functions;

    // The name of a declaration belongs to the code around it, and that of an expression to the function.
    function_declaration<Name> -> Function<'input, A>
        = "function" name:Name function:function<plain>                { Function { name, ..function } }
        | "function" "*" name:Name function:function<generator>        { Function { name, ..function } }
        | "async" "function" name:Name function:function<asynchronous> { Function { name, ..function } };

    function_expression -> Function<'input, A>
        = FUNCTION_IN_EXPRESSION function:named_function<plain>
        | FUNCTION_IN_EXPRESSION "*" function:named_function<generator>
        | "async" FUNCTION_IN_EXPRESSION function:named_function<asynchronous>;

    plain -> FunctionKind = ENTER_PLAIN => Plain;
    generator -> FunctionKind = ENTER_GENERATOR => Generator;
    asynchronous -> FunctionKind = ENTER_ASYNC => Async;

    function<Kind> -> Function<'input, A> = span:@span kind:Kind parameters:formal_parameters body:function_body LEAVE {
        checks.build_function(kind, parameters, body, span)?
    };

    named_function<Kind> -> Function<'input, A>
        = span:@span kind:Kind name:identifier? parameters:formal_parameters body:function_body LEAVE {
            Function { name, ..checks.build_function(kind, parameters, body, span)? }
        };

    formal_parameters -> Parameters<'input, A>
        = "(" bindings:comma_list<binding_element> ")"                      => Self
        | #[variant(WithRest)]
          "(" bindings:(binding_element ",")* rest:binding_rest_element ")" => Self;

    function_body -> Vec<Statement<'input, A>, A> = "{" statement_list_item* "}";

    arrow_function<In> -> Expression<'input, A>
        = span:@span parameters:arrow_parameters "=>" kind:plain body:concise_body<In> LEAVE {
            checks.build_arrow(Arrow { kind, parameters, body }, span, arena)?
        }
        | #[variant(Async)]
          span:@span parameters:async_arrow_parameters "=>" kind:asynchronous body:concise_body<In> LEAVE {
            checks.build_arrow(Arrow { kind, parameters, body }, span, arena)?
        };

    arrow_parameters -> Parameters<'input, A>
        = name:identifier         { cover::name_to_parameters(name, arena) }
        | list:parenthesized_list { cover::to_parameters(list, checks)? };

    async_arrow_parameters -> Parameters<'input, A>
        = "async" name:identifier         { cover::name_to_parameters(name, arena) }
        | "async" list:parenthesized_list { cover::to_parameters(list, checks)? };

    concise_body<In> -> ArrowBody<'input, A> = assignment_expression<In> => Expression | function_body => Block;

    method_definition -> Method<'input, A>
        = property_name function<plain>                => Ordinary
        | "*" property_name function<generator>        => Ordinary
        | "async" property_name function<asynchronous> => Ordinary
        | "get" property_name accessor<no_parameters>  => Getter
        | "set" property_name accessor<one_parameter>  => Setter;

    accessor<Takes> -> Function<'input, A> = span:@span kind:plain parameters:Takes body:function_body LEAVE {
        checks.build_function(kind, parameters, body, span)?
    };

    no_parameters -> Parameters<'input, A> = "(" ")" => Self;

    one_parameter -> Parameters<'input, A>
        = "(" only:binding_element ")" { cover::binding_to_parameters(only, arena) };

    yield_expression<In> -> Expression<'input, A>
        = "yield" LINE_BREAK?                   => Yield
        | "yield" assignment_expression<In>     => Yield
        | "yield" "*" assignment_expression<In> => YieldAll;

    class<Keyword, Name> -> Class<'input, A>
        = span:@span Keyword name:Name heritage:("extends" left_hand_side_expression)?
          "{" ";"* elements:(class_element ";"*)* "}" {
            checks.check_strict_code(span)?;
            Class { name, heritage, elements }
        };

    #[display("a method")]
    class_element -> ClassElement<'input, A> = is_static:"static"? method:method_definition => Self;
}
