//! §15: Expressions.

boxwood::rules! {
    pub(crate) expressions;

    primary -> Expr<'input> = primary_no_new_array | array_creation_expression => NewArray;

    primary_no_new_array -> Expr<'input>
        = literal                            => Literal
        | class_literal                      => Class
        | "this"                             => This
        | type_name "." "this"               => QualifiedThis
        | "(" expression ")"
        | class_instance_creation_expression => New
        | field_access
        | array_access
        | method_invocation                  => Call
        | method_reference                   => MethodReference;

    class_literal -> Type<'input>
        = name:type_name dims:("[" "]")* "." "class"    { Type::from(name).with_dims(dims.len()) }
        | kind:numeric_type dims:("[" "]")* "." "class" { Type::from(kind).with_dims(dims.len()) }
        | "boolean" dims:("[" "]")* "." "class"         { Type::from(Primitive::Boolean).with_dims(dims.len()) }
        | "void" "." "class"                            => Void;

    class_instance_creation_expression -> New<'input>
        = unqualified_class_instance_creation_expression
        | outer:expression_name "." new:unqualified_class_instance_creation_expression
          { New { outer: Some(Expr::Name(outer)), ..new } }
        | outer:primary "." new:unqualified_class_instance_creation_expression
          { New { outer: Some(outer), ..new } };

    unqualified_class_instance_creation_expression -> New<'input>
        = "new" type_arguments:type_arguments? class:class_or_interface_type_to_instantiate arguments:arguments
          body:class_body? => Self;

    class_or_interface_type_to_instantiate -> Instantiated<'input>
        = path:(annotation* IDENTIFIER) ++ "." arguments:type_arguments_or_diamond? => Self;

    type_arguments_or_diamond -> Vec<Type<'input>> = type_arguments | "<" ">" { Vec::new() };

    field_access -> Expr<'input>
        = primary "." IDENTIFIER                         => Field
        | "super" "." name:IDENTIFIER                    { Expr::Field(Box::new(Expr::Super(None)), name) }
        | of:type_name "." "super" "." name:IDENTIFIER   { Expr::Field(Box::new(Expr::Super(Some(of))), name) };

    array_access -> Expr<'input>
        = array:expression_name "[" index:expression "]" { Expr::Index(Box::new(Expr::Name(array)), Box::new(index)) }
        | primary_no_new_array "[" expression "]"        => Index
        | new:array_creation_expression_with_initializer "[" index:expression "]"
          { Expr::Index(Box::new(Expr::NewArray(Box::new(new))), Box::new(index)) };

    method_invocation -> Call<'input>
        = name:method_name arguments:arguments                                                 => Self
        | target:type_name "." type_arguments:type_arguments? name:IDENTIFIER arguments:arguments
          { Call { target: Some(Expr::Name(target)), type_arguments, name, arguments } }
        | target:expression_name "." type_arguments:type_arguments? name:IDENTIFIER arguments:arguments
          { Call { target: Some(Expr::Name(target)), type_arguments, name, arguments } }
        | target:primary "." type_arguments:type_arguments? name:IDENTIFIER arguments:arguments => Self
        | "super" "." type_arguments:type_arguments? name:IDENTIFIER arguments:arguments
          { Call { target: Some(Expr::Super(None)), type_arguments, name, arguments } }
        | of:type_name "." "super" "." type_arguments:type_arguments? name:IDENTIFIER arguments:arguments
          { Call { target: Some(Expr::Super(Some(of))), type_arguments, name, arguments } };

    // The specification repeats this in each rule.
    arguments -> Vec<Expr<'input>> = "(" list:argument_list? ")" { list.unwrap_or_default() };

    argument_list -> Vec<Expr<'input>> = expression ++ ",";

    method_reference -> MethodReference<'input>
        = target:expression_name "::" type_arguments:type_arguments? name:IDENTIFIER
          { MethodReference::OfExpr { target: Expr::Name(target), type_arguments, name } }
        | target:primary "::" type_arguments:type_arguments? name:IDENTIFIER    => OfExpr
        | ty:reference_type "::" type_arguments:type_arguments? name:IDENTIFIER => OfType
        | "super" "::" type_arguments:type_arguments? name:IDENTIFIER
          { MethodReference::OfExpr { target: Expr::Super(None), type_arguments, name } }
        | of:type_name "." "super" "::" type_arguments:type_arguments? name:IDENTIFIER
          { MethodReference::OfExpr { target: Expr::Super(Some(of)), type_arguments, name } }
        | ty:class_type "::" type_arguments:type_arguments? "new"               => Constructor
        | ty:array_type "::" "new"                                              => Constructor;

    // Split as in later editions, since compilers accept `new int[] {1, 2}[i]`.
    array_creation_expression -> NewArray<'input>
        = array_creation_expression_without_initializer
        | array_creation_expression_with_initializer;

    array_creation_expression_without_initializer -> NewArray<'input>
        = "new" element:primitive_type lengths:dim_exprs dims:dims?          => Self
        | "new" element:class_or_interface_type lengths:dim_exprs dims:dims? => Self;

    array_creation_expression_with_initializer -> NewArray<'input>
        = "new" element:primitive_type dims:dims values:array_initializer          => Self
        | "new" element:class_or_interface_type dims:dims values:array_initializer => Self;

    dim_exprs -> Vec<(Vec<Annotation<'input>>, Expr<'input>)> = dim_expr+;

    dim_expr -> (Vec<Annotation<'input>>, Expr<'input>) = annotation* "[" expression "]";

    #[display("an expression")]
    expression -> Expr<'input> = lambda_expression | assignment_expression;

    lambda_expression -> Expr<'input> = lambda_parameters "->" lambda_body => Lambda;

    lambda_parameters -> Vec<Parameter<'input>>
        = "(" list:lambda_parameter_list? ")" { list.unwrap_or_default() }
        | name:IDENTIFIER                     { vec![Parameter::Inferred(name)] };

    lambda_parameter_list -> Vec<Parameter<'input>>
        = lambda_parameter ++ ","
        | names:IDENTIFIER ++ "," { names.into_iter().map(Parameter::Inferred).collect() };

    lambda_parameter -> Parameter<'input>
        = modifiers:variable_modifier* ty:lambda_parameter_type id:variable_declarator_id => Fixed
        | variable_arity_parameter;

    lambda_parameter_type -> Type<'input> = unann_type | "var" => Var;

    lambda_body -> LambdaBody<'input> = expression => Expr | block => Block;

    assignment_expression -> Expr<'input> = conditional_expression | assignment;

    assignment -> Expr<'input> = target:left_hand_side op:assignment_operator value:expression => Assign;

    left_hand_side -> Expr<'input> = expression_name => Name | field_access | array_access;

    assignment_operator -> Option<BinaryOp>
        = "=" { None }
        | op:("*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | ">>>=" | "&=" | "^=" | "|=")
          { Some(op.trim_end_matches('=').parse()?) };

    #[display("an expression")]
    conditional_expression -> Expr<'input>
        = conditional_or_expression
        | conditional_or_expression "?" expression ":" conditional_expression => Conditional
        | conditional_or_expression "?" expression ":" lambda_expression      => Conditional;

    conditional_or_expression -> Expr<'input>
        = conditional_and_expression
        | left:conditional_or_expression op:"||" right:conditional_and_expression => Binary;

    conditional_and_expression -> Expr<'input>
        = inclusive_or_expression
        | left:conditional_and_expression op:"&&" right:inclusive_or_expression => Binary;

    inclusive_or_expression -> Expr<'input>
        = exclusive_or_expression
        | left:inclusive_or_expression op:"|" right:exclusive_or_expression => Binary;

    exclusive_or_expression -> Expr<'input>
        = and_expression
        | left:exclusive_or_expression op:"^" right:and_expression => Binary;

    and_expression -> Expr<'input>
        = equality_expression
        | left:and_expression op:"&" right:equality_expression => Binary;

    equality_expression -> Expr<'input>
        = relational_expression
        | left:equality_expression op:("==" | "!=") right:relational_expression => Binary;

    // The specification lists `instanceof` last. Here it comes before `>`, so that `a instanceof B<C> d` is a pattern.
    relational_expression -> Expr<'input>
        = shift_expression
        | instanceof_expression
        | left:relational_expression op:("<" | ">" | "<=" | ">=") right:shift_expression => Binary;

    instanceof_expression -> Expr<'input>
        = relational_expression "instanceof" reference_type => InstanceOf
        | relational_expression "instanceof" pattern        => Matches;

    shift_expression -> Expr<'input>
        = additive_expression
        | left:shift_expression op:shift_operator right:additive_expression => Binary;

    shift_operator -> &str = "<<" | ">" TOUCHING_GREATER TOUCHING_GREATER? text:@text { text };

    additive_expression -> Expr<'input>
        = multiplicative_expression
        | left:additive_expression op:("+" | "-") right:multiplicative_expression => Binary;

    multiplicative_expression -> Expr<'input>
        = unary_expression
        | left:multiplicative_expression op:("*" | "/" | "%") right:unary_expression => Binary;

    #[display("an expression")]
    unary_expression -> Expr<'input>
        = pre_increment_expression
        | pre_decrement_expression
        | "+" unary_expression => Plus
        | "-" unary_expression => Minus
        | unary_expression_not_plus_minus;

    pre_increment_expression -> Expr<'input> = "++" unary_expression => PreIncrement;

    pre_decrement_expression -> Expr<'input> = "--" unary_expression => PreDecrement;

    unary_expression_not_plus_minus -> Expr<'input>
        = postfix_expression
        | "~" unary_expression => Complement
        | "!" unary_expression => Not
        | cast_expression      => Cast
        | switch_expression;

    postfix_expression -> Expr<'input>
        = primary
        | expression_name => Name
        | post_increment_expression
        | post_decrement_expression;

    post_increment_expression -> Expr<'input> = postfix_expression "++" => PostIncrement;

    post_decrement_expression -> Expr<'input> = postfix_expression "--" => PostDecrement;

    // A lambda's body runs as far as it can, except behind an operator: `a + (T) x -> b + c` ends the body at `b`.
    cast_expression -> Cast<'input>
        = "(" ty:primitive_type ")" operand:unary_expression                                         => Self
        | "(" ty:reference_type bounds:additional_bound* ")" operand:unary_expression_not_plus_minus => Self
        | "(" ty:reference_type bounds:additional_bound* ")" operand:lambda_expression               => Self;

    switch_expression -> Expr<'input> = "switch" "(" expression ")" switch_block => Switch;
}
