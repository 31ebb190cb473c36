//! Scripts and modules.

boxwood::rules! {
    pub(crate) programs;

    pub script -> Program<'input, A> = span:@span body:statement_list_item* {
        checks.check_directives(&body, span)?;
        checks.check_program_end()?;
        Program::Script(body)
    };

    pub module -> Program<'input, A> = span:@span items:module_item* {
        checks.check_strict_code(span)?;
        checks.check_program_end()?;
        Program::Module(items)
    };

    #[display("a statement")]
    module_item -> ModuleItem<'input, A>
        = import_declaration
        | export_declaration
        | statement_list_item => Statement;

    import_declaration -> ModuleItem<'input, A>
        = #[variant(BareImport)]
          "import" from:string_literal semicolon                                                      => Import
        | "import" default:identifier from:from_clause semicolon                                      => Import
        | "import" default:(identifier ",")? "*" "as" namespace:identifier from:from_clause semicolon => Import
        | "import" default:(identifier ",")? names:named_imports from:from_clause semicolon           => Import;

    named_imports -> Vec<Specifier<'input>, A> = "{" comma_list<import_specifier> "}";

    import_specifier -> Specifier<'input>
        = name:identifier                            => Self
        | #[variant(Renamed)]
          name:identifier_name "as" alias:identifier => Self;

    from_clause -> Text<'input> = "from" string_literal;

    export_declaration -> ModuleItem<'input, A>
        = "export" "*" from_clause semicolon                                               => ExportAll
        | "export" "{" comma_list<export_specifier> "}" from_clause? semicolon             => ExportNames
        | "export" (variable_statement | lexical_declaration | declaration<required_name>) => Export
        | "export" "default" declaration<identifier?>                                      => ExportDefaultDeclaration
        | "export" "default" assignment_expression<"in"> semicolon                         => ExportDefault;

    export_specifier -> Specifier<'input> = name:ANY_NAME alias:("as" ANY_NAME)? => Self;
}
