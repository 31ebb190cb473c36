//! `@start` and `@end`.

mod text {
    each_engine! {
        grammar! {
            #[repair]
            mod g;
            skip " ";
            token NAME = r"[a-z]+";
            token EMPTY = ();

            pub binding -> (usize, usize, usize, usize) = "let" a:@start NAME+ b:@end c:@start ty? d:@start "=" NAME;
            ty = ":" NAME;
            pub pair -> (Edges, Edges) = edges "," edges;
            #[derive(Debug, PartialEq)]
            edges -> struct Edges = before:@end first:@start NAME? last:@end after:@start;
            pub empty -> (usize, usize) = "(" EMPTY end:@end start:@start EMPTY ")";
            pub located -> Vec<(usize, &str, usize)> = spanned<NAME>*;
            #[inline]
            spanned<X> -> (usize, X, usize) = start:@start value:X end:@end;
        }

        #[test]
        fn a_position_is_the_edge_of_the_nearest_token() {
            assert_eq!(g::binding("let  a b  : t  = c").unwrap(), (5, 8, 10, 15));
            assert_eq!(g::binding("let a  = c").unwrap(), (4, 5, 7, 7));
            assert_eq!(g::binding::prefix("let a  = c ?").unwrap().0, (4, 5, 7, 7));
            assert_eq!(g::binding::recover("let a  = c ?").0, Some((4, 5, 7, 7)));
            assert_eq!(g::empty("(  )").unwrap(), (1, 3));
            assert_eq!(g::located(" ab  c ").unwrap(), [(1, "ab", 3), (5, "c", 6)]);
        }

        #[test]
        fn without_a_next_token_in_the_alternative_start_equals_end() {
            let edges = |before, first, last, after| g::Edges { before, first, last, after };
            assert_eq!(g::pair(" a , b ").unwrap(), (edges(0, 1, 2, 2), edges(4, 5, 6, 6)));
            assert_eq!(g::pair("  , ").unwrap(), (edges(0, 0, 0, 0), edges(3, 3, 3, 3)));
        }
    }
}

mod own_lexer {
    each_engine! {
        grammar! {
            #[tokens(char)]
            mod g;
            token "(" = '(';
            token ")" = ')';
            token DIGIT -> char = digit @ '0'..='9' { digit };
            pub group -> (usize, Vec<char>, usize, usize) = "(" a:@start digits:DIGIT* b:@end c:@start ")";
        }

        #[test]
        fn positions_come_from_the_spans_of_the_tokens() {
            assert_eq!(g::group([('(', 0..1), ('1', 3..4), ('2', 5..7), (')', 9..10)]).unwrap(), (3, vec!['1', '2'], 7, 9));
            assert_eq!(g::group([('(', 0..1), (')', 9..10)]).unwrap(), (9, vec![], 1, 9));
        }
    }
}

mod automaton {
    boxwood::grammar! { #[explain] mod with; pub pair -> (usize, usize) = "a" x:@start "b" y:@end "c" | "a" "b" "d" { (0, 0) }; }
    boxwood::grammar! { #[explain] mod without; pub pair = "a" "b" "c" | "a" "b" "d"; }

    #[test]
    fn positions_do_not_change_the_automaton() {
        assert_eq!(
            with::explain::REPORT.lines().skip(1).collect::<Vec<_>>(),
            without::explain::REPORT.lines().skip(1).collect::<Vec<_>>()
        );
        assert_eq!((with::pair("abc").unwrap(), without::pair("abd").unwrap()), ((1, 2), ()));
    }
}
