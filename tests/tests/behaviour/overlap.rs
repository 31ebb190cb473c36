//! `#[overlap]` through the macro, where actions and direct code come in.

mod keywords_as_names {
    each_engine! {
        grammar! {
            mod g(names: &mut Vec<String>);
            skip " ";
            #[overlap]
            token NAME -> &str = name:r"[a-z]+" { names.push(name.to_owned()); name };
            pub script -> Vec<String> = statement*;
            statement -> String
                = "match" subject:NAME ":" { format!("match on {subject}") }
                | ty:NAME name:NAME ";" { format!("{name} is {ty}") }
                | name:NAME "=" value:NAME ";" { format!("{name} gets {value}") };
        }

        #[test]
        fn only_the_final_derivation_runs_its_action() {
            let mut names = Vec::new();
            let script = g::script("match x: match y; match = match; matches z;", &mut names).unwrap();
            assert_eq!(script, ["match on x", "y is match", "match gets match", "z is matches"]);
            assert_eq!(names, ["x", "match", "y", "match", "match", "matches", "z"]);
        }

        #[test]
        fn an_error_lists_what_every_derivation_expects() {
            let error = g::script("a b; match x = y;", &mut Vec::new()).unwrap_err();
            assert_eq!(error.span(), 13..14);
            assert_eq!(error.expected(), [r#"":""#, r#"";""#]);
        }
    }
}

mod recovery {
    each_engine! {
        [direct table]
        grammar! {
            mod g;
            skip " ";
            #[overlap]
            token NAME = r"[a-z]+";
            pub script -> Vec<&str> = statement*;
            statement -> &str = "match" NAME ":" { "match" } | NAME NAME ";" { "let" } | @error ";" { "error" };
        }

        #[test]
        fn continues_after_an_error_between_two_derivations() {
            let (script, errors) = g::script::recover("match a: match b c; match d; match e:");
            assert_eq!(script.unwrap(), ["match", "error", "let", "match"]);
            assert_eq!(errors, [g::script("match a: match b c; match d; match e:").unwrap_err()]);
        }
    }
}
