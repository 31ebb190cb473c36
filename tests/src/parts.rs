//! Parts of grammars, for the tests in other crates to include.

#[derive(Debug, PartialEq)]
pub struct Number(pub u32);

boxwood::rules! {
    /// Skips spaces.
    pub spaces;
    skip " ";
}

boxwood::rules! {
    pub numbers;
    include self::spaces;
    use std::num::NonZeroU32;
    token NUM -> crate::parts::Number = text:r"[0-9]+" { crate::parts::Number(text.parse::<NonZeroU32>()?.get()) };
    // The tests that include this are compiled with `test`, but this library is not.
    #[cfg(not(test))]
    list<X> -> Vec<X> = "[" X ** "," "]";
}
