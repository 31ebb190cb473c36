#![deny(warnings)]

boxwood::grammar! {
    #[tokens(char)]
    mod signs;
    token "+" = '+';
    token "-" = '-';
    token "!" = '!';
    token DIGIT -> char = digit @ '0'..='9' { digit };

    pub number -> enum Number
        = op:("+" | "-") digit:DIGIT => Signed
        | digit:DIGIT factorial:"!"? => Plain
        | #[allow(unused)] mark:"!" => Marked;
}

fn main() {}
