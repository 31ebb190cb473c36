// Not a module of this crate: the derive copies it into its output, for a type with `#[ast(with = f)]`.
//
// What rustc infers in a body can reach a signature only as a constant or through an auto trait. So the type that `f`
// takes is encoded as a number, which `Apply` turns back into the type. A type that has no code is passed as `Any`,
// and `Witness` has rustc check that it is the right one.

extern crate alloc;

use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
use core::marker::{PhantomData, Send, Sized, Sync, Unpin};
use core::ops::{FnOnce, Range};
use core::{any::Any, convert::From, convert::Into, error::Error, option::Option, result::Result};

pub type ConversionResult<T> = Result<T, Box<dyn Error + Send + Sync>>;

#[inline]
pub fn call<A, T, E: Into<Box<dyn Error + Send + Sync>>>(value: A, f: impl FnOnce(A) -> Result<T, E>) -> ConversionResult<T> {
    f(value).map_err(Into::into)
}

/// A type in prefix notation, with one opcode byte for each constructor, starting at the lowest byte. `Option<u8>` is
/// `0x1104`.
pub type ProbeCode = u128;

pub const OWN: ProbeCode = 1;

pub const fn op(code: ProbeCode, at: u32) -> u8 {
    (code >> (8 * at)) as u8
}

const fn join(parts: &[ProbeCode]) -> ProbeCode {
    let [first, rest @ ..] = parts else { return 0 };
    let (rest, width) = (join(rest), (first.ilog2() / 8 + 1) * 8);
    ::core::assert!(rest.leading_zeros() >= width, "this type is too large to infer: write `with = |value: Type| …`");
    *first | rest.unbounded_shl(width)
}

pub trait Encode {
    const CODE: ProbeCode;
}

/// One decoding step, which applies the opcode `OP` to a stack of types. `Leaves` is a tuple of the text's type, the
/// derived type, the field's type and the item's type.
pub trait Apply<const OP: u8, Leaves> {
    type Stack;
}

impl<Leaves> Apply<0, Leaves> for () {
    type Stack = ();
}

pub trait Top {
    type Type;
}

impl<T> Top for (T, ()) {
    type Type = T;
}

macro_rules! decode {
    ($op:literal, [$($part:ident)*], $from:ty, $ty:ty) => {
        impl<'text, Own, Field, Value, Rest, $($part),*> Apply<$op, (&'text str, Own, Field, Value)> for $from {
            type Stack = ($ty, Rest);
        }
    };
}

macro_rules! encode {
    ($($op:literal = $ty:ty),*) => {$(encode!($op, [], Rest, $ty);)*};
    ($op:literal, [$($part:ident)*], $from:ty, $ty:ty) => { encode!($op, [$($part)*], $from, $ty, $ty); };
    ($op:literal, [$($part:ident)*], $from:ty, $ty:ty, $elided:ty) => {
        impl<$($part: Encode),*> Encode for $elided {
            const CODE: ProbeCode = join(&[$op, $($part::CODE),*]);
        }
        decode!($op, [$($part)*], $from, $ty);
    };
}

decode!(1, [], Rest, Own);
decode!(2, [], Rest, Field);
decode!(3, [], Rest, NotInferred<Value>);
encode!(4, [A], (A, Rest), Option<A>);
encode!(5, [A], (A, Rest), Vec<A>);
encode!(6, [A], (A, Rest), Box<A>);
encode!(7, [A B], (A, (B, Rest)), (A, B));
encode!(8, [A B C], (A, (B, (C, Rest))), (A, B, C));
encode!(9, [], Rest, &'text str, &str);
encode!(10, [], Rest, Cow<'text, str>, Cow<'_, str>);
encode!(11 = String, 12 = Range<usize>, 13 = bool, 14 = char, 15 = f32, 16 = f64);
encode!(17 = u8, 18 = u16, 19 = u32, 20 = u64, 21 = u128, 22 = usize);
encode!(23 = i8, 24 = i16, 25 = i32, 26 = i64, 27 = i128, 28 = isize);
encode!(29, [], Rest, &'text [u8], &[u8]);

/// Represents a function from `A` to `T`. Method resolution picks the first of three `__kind` methods that applies: `A`
/// has a code, `A` is `T`, or neither.
pub struct TypeProbe<A, T>(PhantomData<(A, T)>);

pub fn probe<A, T, E>(_: impl FnOnce(A) -> Result<T, E>) -> TypeProbe<A, T> {
    TypeProbe(PhantomData)
}

impl<A: Encode, T> TypeProbe<A, T> {
    pub fn __kind(self) -> Known<A> {
        Known(PhantomData)
    }
}

pub trait IsField: Sized {
    fn __kind(self) -> Known<SameAsField> {
        Known(PhantomData)
    }
}

impl<T> IsField for TypeProbe<T, T> {}

pub trait IsOther<A> {
    fn __kind(&self) -> Unknown<A> {
        Unknown(PhantomData)
    }
}

impl<A, T> IsOther<A> for TypeProbe<A, T> {}

pub struct Known<A>(PhantomData<A>);
pub struct Unknown<A>(PhantomData<A>);
pub struct SameAsField;

impl<A: Encode> Encode for Known<A> {
    const CODE: ProbeCode = A::CODE;
}

impl Encode for SameAsField {
    const CODE: ProbeCode = 2;
}

impl<A> Encode for Unknown<A> {
    const CODE: ProbeCode = 3;
}

pub const fn code<Kind: Encode>(_: &impl FnOnce() -> Kind) -> ProbeCode {
    Kind::CODE
}

impl<A> Known<A> {
    pub fn witness<Value>(self) {}
}

impl<A: 'static> Unknown<A> {
    pub fn witness<Value>(self) -> Witness<A, Value> {
        Witness(PhantomData)
    }
}

/// Is `Unpin` only if `A` is `Value`. The runtime requires `Unpin`, because an auto trait leaks through an opaque type.
pub struct Witness<A, Value>(PhantomData<(A, Value)>);

impl<A, Value: Is<A>> Unpin for Witness<A, Value> {}

#[diagnostic::on_unimplemented(
    message = "the field's `with` function does not take this item's `{Self}`",
    label = "the function takes `{A}`"
)]
pub trait Is<A> {}

#[diagnostic::do_not_recommend]
impl<A> Is<A> for A {}

/// A value, and a function that casts it to `dyn Any`, which proves that it is `'static`.
type Erasure<Value> = (Option<Value>, fn(&mut Option<Value>) -> &mut dyn Any);

pub struct NotInferred<Value>(Erasure<Value>);

impl<Value> From<Erasure<Value>> for NotInferred<Value> {
    #[inline]
    fn from(erasure: Erasure<Value>) -> Self {
        NotInferred(erasure)
    }
}

impl<Value> NotInferred<Value> {
    #[inline]
    pub fn __open<A: 'static>(self) -> A {
        let (mut value, erase) = self.0;
        erase(&mut value).downcast_mut().and_then(Option::take).expect("the witness has compared the types")
    }
}

pub trait Open: Sized {
    #[inline]
    fn __open(self) -> Self {
        self
    }
}

impl<A> Open for A {}
