//! Java 17, rule for rule as in chapter 19 of The Java Language Specification, Java SE 17 Edition.
//!
//! That grammar is ambiguous: `a.b` is a package, a type or a variable, and every class type is also an interface
//! type. `#[ordered]` selects the first derivation, and derivations that differ only semantically have the same AST.
//! Where a rule departs from the specification's, a comment says why.
//!
//! Unicode escapes are not translated beforehand. In a literal, `\u0022` is one character and never a delimiter, and
//! in a comment it is plain text. Outside them, an escape beyond ASCII, as in `caf\u00e9`, is a letter of an
//! identifier, and any other is a syntax error. So none spells a keyword, an operator or a line end.

#[path = "parser"]
mod parts {
    pub mod classes;
    pub mod expressions;
    pub mod statements;
    pub mod tokens;
    pub mod types;
}

use super::ast::*;

boxwood::grammar! {
    #[repair]
    #[engine(gll)]
    #[ordered]
    #[longest_match]
    pub mod java;

    include parts::tokens::tokens;
    include parts::types::types;

    // §7: Packages and modules

    /// Parses a file of Java.
    pub compilation_unit -> CompilationUnit<'input> = ordinary_compilation_unit | modular_compilation_unit;

    ordinary_compilation_unit -> CompilationUnit<'input>
        = package:package_declaration? imports:import_declaration* types:top_level_class_or_interface_declaration*
          => Ordinary;

    modular_compilation_unit -> CompilationUnit<'input>
        = imports:import_declaration* module:module_declaration => Modular;

    package_declaration -> Package<'input> = annotations:package_modifier* "package" name:IDENTIFIER ++ "." ";" => Self;

    package_modifier -> Annotation<'input> = annotation;

    import_declaration -> Import<'input>
        = single_type_import_declaration
        | type_import_on_demand_declaration
        | single_static_import_declaration
        | static_import_on_demand_declaration;

    single_type_import_declaration -> Import<'input> = "import" type_name ";" => Type;

    type_import_on_demand_declaration -> Import<'input> = "import" package_or_type_name "." "*" ";" => TypesOnDemand;

    single_static_import_declaration -> Import<'input> = "import" "static" type_name "." IDENTIFIER ";" => Static;

    static_import_on_demand_declaration -> Import<'input> = "import" "static" type_name "." "*" ";" => StaticOnDemand;

    #[display("a declaration")]
    top_level_class_or_interface_declaration -> Member<'input>
        = class_declaration     => Class
        | interface_declaration => Class
        | ";"                   => Empty;

    module_declaration -> Module<'input>
        = annotations:annotation* open:"open"? "module" name:IDENTIFIER ++ "." "{" directives:module_directive* "}"
          => Self;

    module_directive -> Directive<'input>
        = "requires" modifiers:requires_modifier* module:module_name ";"    => Requires
        | "exports" package:package_name to:("to" module_name ++ ",")? ";"  => Exports
        | "opens" package:package_name to:("to" module_name ++ ",")? ";"    => Opens
        | "uses" service:type_name ";"                                      => Uses
        | "provides" service:type_name "with" with:type_name ++ "," ";"     => Provides;

    requires_modifier -> Modifier<'input> = "transitive" => Transitive | "static" => Static;

    include parts::classes::classes;
    include parts::statements::statements;
    include parts::expressions::expressions;
}

fn prepend<T>(first: T, mut rest: Vec<T>) -> Vec<T> {
    rest.insert(0, first);
    rest
}
