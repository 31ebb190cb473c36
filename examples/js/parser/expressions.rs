//! Expressions.

boxwood::rules! {
    pub(crate) expressions;

    #[display("a name")]
    identifier -> Text<'input>
        = span:@span name:NAME                                      { checks.check_identifier(name, span)? }
        | span:@span word:(YIELD_AS_NAME | AWAIT_AS_NAME | "async") { checks.check_identifier(word.into(), span)? };

    #[display("a name")]
    identifier_name -> Text<'input>
        = NAME
        | ANY_NAME
        | word:(YIELD_AS_NAME | AWAIT_AS_NAME | "async") { word.into() };

    /// A name and nothing else.
    pub lone_name -> Text<'input> = ANY_NAME;

    numeric_literal -> f64 = span:@span text:NUMBER {
        if literals::has_leading_zero(text) {
            checks.record_sloppy_only(span, "a number with a leading zero");
        }
        literals::parse_number(text)
    };

    string_literal -> Text<'input> = span:@span text:STRING {
        let cooked = literals::cook(&text[1..text.len() - 1])?;
        if cooked.has_octal_escape {
            checks.record_sloppy_only(span, "an octal escape");
        }
        cooked.text
    };

    primary_expression -> Expression<'input, A>
        = "this"                                  => This
        | identifier                              => Identifier
        | "null"                                  => Null
        | word:("true" | "false")                 => Boolean
        | numeric_literal                         => Number
        | string_literal                          => String
        | array_literal
        | object_literal
        | function_expression                     => Function
        | class<CLASS_IN_EXPRESSION, identifier?> => Class
        | REGEX                                   => Regex
        | template_literal                        => Template
        | list:parenthesized_list                 { cover::to_parenthesized(list)? };

    parenthesized_list -> List<'input, A>
        = "(" ")"                                    { List { elements: Vec::new_in(arena), trailing_comma: false } }
        | "(" elements:element ++ "," comma:","? ")" { List { elements, trailing_comma: comma.is_some() } };

    #[display("an expression")]
    element -> Element<'input, A>
        = assignment_expression<"in">       => Single
        | "..." assignment_expression<"in"> => Spread;

    array_literal -> Expression<'input, A> = "[" slots:(element?) ++ "," "]" { cover::build_array(slots) };

    object_literal -> Expression<'input, A>
        = OBJECT_BRACE properties:comma_list<property_definition> "}" => Object;

    #[display("a property")]
    property_definition -> Property<'input, A>
        = identifier                                    => Shorthand
        | property_name ":" assignment_expression<"in"> => Value
        | method_definition                             => Method
        | span:@span name:identifier value:initializer<"in"> {
            checks.record_pattern_only(span.clone(), "`=` after a property's name");
            Property::Initialized(name, value, span)
        }
        | span:@span "..." target:assignment_expression<"in"> {
            checks.record_pattern_only(span.clone(), "`...` between braces");
            Property::Rest(target, span)
        };

    #[display("a property name")]
    property_name -> PropertyName<'input, A>
        = (identifier_name | string_literal)  => Text
        | number:numeric_literal              { PropertyName::Text(literals::number_as_key(number).into()) }
        | "[" assignment_expression<"in"> "]" => Computed;

    initializer<In> -> Expression<'input, A> = "=" assignment_expression<In>;

    template_literal -> Template<'input, A>
        = head:template_text<WHOLE_TEMPLATE>                     => Self
        | head:template_text<TEMPLATE_HEAD> spans:template_spans => Self;

    template_spans -> Vec<(Expression<'input, A>, TemplateText<'input>), A>
        = mut spans:template_span<TEMPLATE_MIDDLE>* last:template_span<TEMPLATE_TAIL> { spans.push(last); spans };

    template_span<End> -> (Expression<'input, A>, TemplateText<'input>) = expression<"in"> template_text<End>;

    template_text<Token> -> TemplateText<'input> = text:Token { literals::decode_template_text(text)? };

    #[display("an expression")]
    member_expression -> Expression<'input, A>
        = primary_expression
        | (member_expression | super_keyword) "[" expression<"in"> "]" => Index
        | (member_expression | super_keyword) "." ANY_NAME             => Member
        | member_expression template_literal                           => TaggedTemplate
        | "new" "." "target"                                           => NewTarget
        | "new" member_expression arguments                            => New;

    super_keyword -> Expression<'input, A> = "super" => Super;

    #[display("an expression")]
    new_expression -> Expression<'input, A> = member_expression | "new" new_expression => New;

    call_expression -> Expression<'input, A>
        = (member_expression | super_keyword | call_expression) arguments => Call
        | call_expression "[" expression<"in"> "]"                        => Index
        | call_expression "." ANY_NAME                                    => Member
        | call_expression template_literal                                => TaggedTemplate
        | name:"async" list:parenthesized_list {
            Expression::Call(Box::new_in(Expression::Identifier(name.into()), arena), list.elements)
        };

    arguments -> Vec<Element<'input, A>, A> = "(" comma_list<element> ")";

    #[display("an expression")]
    left_hand_side_expression -> Expression<'input, A> = new_expression | call_expression;

    simple_target -> Expression<'input, A> = target:left_hand_side_expression { cover::check_simple_target(target)? };

    assignment_target -> Pattern<'input, A>
        = target:left_hand_side_expression { cover::to_pattern(target, Role::Assignment, checks, arena)? };

    update_expression -> Expression<'input, A>
        = left_hand_side_expression
        | target:simple_target operator:(POSTFIX_INCREMENT | POSTFIX_DECREMENT) => Postfix
        | operator:("++" | "--") target:simple_target                           => Prefix;

    #[display("an expression")]
    unary_expression -> Expression<'input, A>
        = update_expression
        | operator:("delete" | "void" | "typeof" | "+" | "-" | "~" | "!") operand:unary_expression => Unary
        | "await" unary_expression                                                                 => Await;

    // `In` is the standard's `[In]`. It is `"in"`, except at the start of a `for`, where `"instanceof"` adds nothing.
    #[display("an expression")]
    binary_expression<In> -> Expression<'input, A>
        = unary_expression
        | #[variant(Power)]
          left:update_expression operator:"**" right:binary_expression<In> => Binary
        | left:binary_expression<In> operator:(
            | "*" | "/" | "%" | "+" | "-" | "<<" | ">>" | ">>>" | "<" | ">" | "<=" | ">=" | "instanceof" | In
            | "==" | "!=" | "===" | "!==" | "&" | "^" | "|" | "&&" | "||"
          ) right:binary_expression<In>                                    => Binary;

    #[display("an expression")]
    assignment_expression<In> -> Expression<'input, A>
        = binary_expression<In>
        | binary_expression<In> "?" assignment_expression<"in"> ":" assignment_expression<In> => Conditional
        | yield_expression<In>
        | arrow_function<In>
        | assignment_target "=" assignment_expression<In>                                     => Assign
        | target:simple_target operator:assignment_operator value:assignment_expression<In>   => CompoundAssign;

    #[display("an assignment operator")]
    assignment_operator -> &str
        = "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | ">>>=" | "&=" | "^=" | "|=" | "**=";

    #[display("an expression")]
    expression<In> -> Expression<'input, A>
        = assignment_expression<In>
        | first:assignment_expression<In> "," mut all:assignment_expression<In> ++ "," {
            all.insert(0, first);
            Expression::Sequence(all)
        };
}
