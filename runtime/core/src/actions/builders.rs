//! The conversions by which `=> Variant` fills the fields of a type that derives `Ast`.
//!
//! For each item of an alternative, the derive provides a *plan*: the index of the field's slot, and a *filler*, whose
//! type says how the item's value is converted. [`fill`] executes the plan. rustc selects the conversion, so two type
//! parameters recur:
//!
//! - `Marker` distinguishes impls that would otherwise overlap, and rustc infers it. No conversion makes a type
//!   smaller, so at most one marker fits.
//! - `Heap` is `(&A,)` for a grammar with `#[allocator]` of type `A`, and `()` for one that uses the global allocator.
//!   It consists of types of `core` because the derive, which cannot name this crate, uses it too.

use crate::error::ActionError;
use alloc::alloc::{Allocator, Global};
use alloc::borrow::Cow;
use alloc::{boxed::Box, rc::Rc, string::String, sync::Arc, vec::Vec};
use core::any::Any;
use core::marker::PhantomData;
use core::ops::Deref;
use core::str::FromStr;

/// Converts `value` and stores it in slot `Index` of `slots`.
///
/// `context` is `(Borrowing, Optionality, Heap)`. The plan comes with a witness, which is `Unpin` unless the field has
/// a `with` function that does not take the value.
#[inline]
pub fn fill<Index, Filler: Fill<Value, Context, Marker>, Context, Marker, Value, Slots: Put<Index, Filler::Field>>(
    context: Context,
    ((_, filler), _): ((PhantomData<Index>, Filler), impl Unpin),
    slots: Slots,
    value: Value,
) -> Result<Slots::Filled, ActionError> {
    match filler.apply(value, context) {
        Ok(field) => Ok(slots.put(field)),
        Err(error) => Err(error),
    }
}

/// Stores a value in a list of slots, `(first, rest)`. A slot is `()` when empty and `(value,)` when filled.
/// Indices are Peano numbers: 0 is `()`, and the successor of `I` is `(I,)`.
pub trait Put<Index, T> {
    type Filled;
    fn put(self, value: T) -> Self::Filled;
}

impl<T, First, Rest> Put<(), T> for (First, Rest) {
    type Filled = ((T,), Rest);
    #[inline]
    fn put(self, value: T) -> Self::Filled {
        ((value,), self.1)
    }
}

impl<Index, T, First, Rest: Put<Index, T>> Put<(Index,), T> for (First, Rest) {
    type Filled = (First, Rest::Filled);
    #[inline]
    fn put(self, value: T) -> Self::Filled {
        (self.0, self.1.put(value))
    }
}

/// The `Borrowing` of an item whose type is written with a lifetime.
pub struct Borrows;
/// The `Borrowing` of any other item.
pub struct Owns;

/// The `Optionality` of an item whose type is an `Option`.
pub struct IsOption;
/// The `Optionality` of any other item.
pub struct NoOption;

/// Determines the `Optionality` of `Value` by autoderef specialisation, since no bound can say "not an `Option`".
pub struct OptionalityOf<Value>(PhantomData<Value>);

impl<Value> OptionalityOf<Value> {
    #[inline]
    pub fn new(_: &Value) -> Self {
        OptionalityOf(PhantomData)
    }
}

impl<T> OptionalityOf<Option<T>> {
    #[inline]
    pub fn select(&self) -> IsOption {
        IsOption
    }
}

impl<Value> Deref for OptionalityOf<Value> {
    type Target = NoOption;
    #[inline]
    fn deref(&self) -> &NoOption {
        &NoOption
    }
}

impl NoOption {
    #[inline]
    pub fn select(&self) -> NoOption {
        NoOption
    }
}

/// Determines the `Heap` for an allocator by autoderef specialisation. `Global` must give `()`, because with
/// `(&Global,)` two conversions into `Box<T>` would fit.
pub struct HeapOf<'a, A>(CustomHeap<'a, A>);
pub struct CustomHeap<'a, A>(&'a A);

impl<'a, A> HeapOf<'a, A> {
    #[inline]
    pub fn new(allocator: &'a A) -> Self {
        HeapOf(CustomHeap(allocator))
    }
}

impl HeapOf<'_, Global> {
    #[inline]
    pub fn select(&self) {}
}

impl<'a, A> Deref for HeapOf<'a, A> {
    type Target = CustomHeap<'a, A>;
    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'a, A> CustomHeap<'a, A> {
    #[inline]
    pub fn select(&self) -> (&'a A,) {
        (self.0,)
    }
}

/// Returns the function that boxes a field of a declared type in `allocator`.
#[inline]
pub fn box_in<T, A: Allocator + Clone>(allocator: &A) -> impl FnOnce(T) -> Box<T, A> {
    move |value| Box::new_in(value, allocator.clone())
}

/// Names the return type of a function pointer, where lifetime elision has supplied a path's hidden lifetimes.
pub trait Returns {
    type Output: ?Sized;
}

impl<T: ?Sized> Returns for fn(&'static ()) -> T {
    type Output = T;
}

/// A filler: turns an item's `Value` into the value of a field.
pub trait Fill<Value, Context, Marker> {
    type Field;
    fn apply(self, value: Value, context: Context) -> Result<Self::Field, ActionError>;
}

/// The filler of a field with no attribute.
impl<Value: IntoField<T, Optionality, Heap, Marker>, T, Borrowing, Optionality, Heap, Marker>
    Fill<Value, (Borrowing, Optionality, Heap), Marker> for PhantomData<(T,)>
{
    type Field = T;
    #[inline]
    fn apply(self, value: Value, (_, _, heap): (Borrowing, Optionality, Heap)) -> Result<T, ActionError> {
        Ok(value.into_field(heap))
    }
}

/// The filler of a field with `#[ast(parse)]`.
impl<Value: Parse<T>, T, Context> Fill<Value, Context, ()> for PhantomData<[T; 0]> {
    type Field = T;
    #[inline]
    fn apply(self, value: Value, _: Context) -> Result<T, ActionError> {
        value.parse_all()
    }
}

/// The filler of a field with `#[ast(with = f)]`.
impl<Value: IntoArgument<A, Borrowing, Marker>, A, T, Borrowing, Optionality, Heap, Marker>
    Fill<Value, (Borrowing, Optionality, Heap), Marker> for fn(A) -> Result<T, ActionError>
{
    type Field = T;
    #[inline]
    fn apply(self, value: Value, _: (Borrowing, Optionality, Heap)) -> Result<T, ActionError> {
        self(value.into_argument())
    }
}

/// Turns an item's value into the argument of a `with` function.
#[diagnostic::on_unimplemented(
    message = "the field's `with` function does not take this item's `{Self}`",
    label = "the function takes `{A}`",
    note = "if the function is generic, or takes a type of yours that borrows, write `with = |value: Type| f(value)`"
)]
pub trait IntoArgument<A, Borrowing, Marker> {
    fn into_argument(self) -> A;
}

#[diagnostic::do_not_recommend]
impl<A, Borrowing> IntoArgument<A, Borrowing, ()> for A {
    #[inline]
    fn into_argument(self) -> A {
        self
    }
}

type Erase<Value> = fn(&mut Option<Value>) -> &mut dyn Any;

/// Passes the value as `Any`, to a function whose parameter type the derive could not name.
#[diagnostic::do_not_recommend]
impl<Value: 'static, A: From<(Option<Value>, Erase<Value>)>> IntoArgument<A, Owns, Owns> for Value {
    #[inline]
    fn into_argument(self) -> A {
        A::from((Some(self), |value| value))
    }
}

/// A [`Convert`] of a whole item, whose result may also be wrapped in `Some`.
#[diagnostic::on_unimplemented(
    message = "this item's `{Self}` cannot fill a field of type `{T}`",
    label = "no conversion fits",
    note = "a value goes into `Box`, `Rc` and `Arc`, and text into `String`, `Box<str>` and `Cow`, also inside `Option` and `Vec`",
    note = "an item that is no `Option` also goes into `Some`",
    note = "for anything else, give the field `#[ast(parse)]` or `#[ast(with = function)]`"
)]
pub trait IntoField<T, Optionality, Heap, Marker> {
    fn into_field(self, heap: Heap) -> T;
}

#[diagnostic::do_not_recommend]
impl<Value: Convert<T, Heap, Marker>, T, Optionality, Heap, Marker> IntoField<T, Optionality, Heap, (Marker,)>
    for Value
{
    #[inline]
    fn into_field(self, heap: Heap) -> T {
        self.convert(heap)
    }
}

/// `Convert` produces an `Option` only from another `Option`, so this impl and the previous one never both fit.
#[diagnostic::do_not_recommend]
impl<Value: Convert<T, Heap, Marker>, T, Heap, Marker> IntoField<Option<T>, NoOption, Heap, InSome<Marker>> for Value {
    #[inline]
    fn into_field(self, heap: Heap) -> Option<T> {
        Some(self.convert(heap))
    }
}

/// The identity conversion, or a [`Transform`].
pub trait Convert<T, Heap, Marker> {
    fn convert(self, heap: Heap) -> T;
}

impl<T, Heap> Convert<T, Heap, ()> for T {
    #[inline]
    fn convert(self, _: Heap) -> T {
        self
    }
}

impl<Value: Transform<T, Heap, Marker>, T, Heap, Marker> Convert<T, Heap, (Marker,)> for Value {
    #[inline]
    fn convert(self, heap: Heap) -> T {
        self.transform(heap)
    }
}

/// A conversion other than the identity.
pub trait Transform<T, Heap, Marker> {
    fn transform(self, heap: Heap) -> T;
}

// The markers of the conversions. Each wraps the marker of the conversion nested in it.
pub enum FromText {}
pub struct InPointer<Marker>(Marker);
pub struct InAllocator<Marker>(Marker);
pub struct Elementwise<Marker>(Marker);
pub struct InSome<Marker>(Marker);

macro_rules! transform_text {
    ($text:ty: $($target:ty),*) => {$(
        #[allow(clippy::needless_lifetimes)]
        impl<'a, Heap> Transform<$target, Heap, FromText> for &'a $text {
            #[inline]
            fn transform(self, _: Heap) -> $target {
                self.into()
            }
        }
    )*};
}
transform_text!(str: String, Cow<'a, str>, Box<str>, Rc<str>, Arc<str>);
transform_text!([u8]: Vec<u8>, Cow<'a, [u8]>, Box<[u8]>, Rc<[u8]>, Arc<[u8]>);

macro_rules! transform_into_pointers {
    ($($pointer:ident),*) => {$(
        impl<Value: Convert<T, Heap, Marker>, T, Heap, Marker> Transform<$pointer<T>, Heap, InPointer<Marker>> for Value {
            #[inline]
            fn transform(self, heap: Heap) -> $pointer<T> {
                $pointer::new(self.convert(heap))
            }
        }
    )*};
}
transform_into_pointers!(Box, Rc, Arc);

impl<'a, Value: Convert<T, (&'a A,), Marker>, T, A: Allocator + Clone, Marker>
    Transform<Box<T, A>, (&'a A,), InAllocator<Marker>> for Value
{
    #[inline]
    fn transform(self, heap: (&'a A,)) -> Box<T, A> {
        Box::new_in(self.convert(heap), heap.0.clone())
    }
}

impl<A: Allocator + Clone> Transform<Vec<u8, A>, (&A,), InAllocator<FromText>> for &[u8] {
    #[inline]
    fn transform(self, heap: (&A,)) -> Vec<u8, A> {
        let mut bytes = Vec::with_capacity_in(self.len(), heap.0.clone());
        bytes.extend_from_slice(self);
        bytes
    }
}

impl<Value: Transform<T, Heap, Marker>, T, Heap, Marker> Transform<Option<T>, Heap, Elementwise<Marker>>
    for Option<Value>
{
    #[inline]
    fn transform(self, heap: Heap) -> Option<T> {
        self.map(|value| value.transform(heap))
    }
}

impl<Value: Transform<T, Heap, Marker>, T, A: Allocator + Clone, Heap: Copy, Marker>
    Transform<Vec<T, A>, Heap, Elementwise<Marker>> for Vec<Value, A>
{
    #[inline]
    fn transform(self, heap: Heap) -> Vec<T, A> {
        let mut list = Vec::with_capacity_in(self.len(), self.allocator().clone());
        list.extend(self.into_iter().map(|value| value.transform(heap)));
        list
    }
}

/// Applies `FromStr` to text, also inside `Option` and `Vec`.
#[diagnostic::on_unimplemented(
    message = "`#[ast(parse)]` cannot turn this item's `{Self}` into `{T}`",
    label = "no conversion fits",
    note = "it takes text, also inside `Option` and `Vec`, to a `FromStr` type whose `Err` is an error or a string"
)]
pub trait Parse<T> {
    fn parse_all(self) -> Result<T, ActionError>;
}

macro_rules! parse_from {
    ($($text:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: FromStr<Err: Into<ActionError>>> Parse<T> for $text {
            #[inline]
            fn parse_all(self) -> Result<T, ActionError> {
                T::from_str(&self).map_err(Into::into)
            }
        }
    )*};
}
parse_from!(&str, String, Cow<'_, str>);

#[diagnostic::do_not_recommend]
impl<T: FromStr<Err: Into<ActionError>>> Parse<T> for &[u8] {
    #[inline]
    fn parse_all(self) -> Result<T, ActionError> {
        core::str::from_utf8(self)?.parse_all()
    }
}

#[diagnostic::do_not_recommend]
impl<Value: Parse<T>, T> Parse<Option<T>> for Option<Value> {
    #[inline]
    fn parse_all(self) -> Result<Option<T>, ActionError> {
        self.map(Value::parse_all).transpose()
    }
}

#[diagnostic::do_not_recommend]
impl<Value: Parse<T>, T, A: Allocator + Clone> Parse<Vec<T, A>> for Vec<Value, A> {
    #[inline]
    fn parse_all(self) -> Result<Vec<T, A>, ActionError> {
        let mut list = Vec::with_capacity_in(self.len(), self.allocator().clone());
        for value in self {
            list.push(value.parse_all()?);
        }
        Ok(list)
    }
}

/// The builder of a variant that does not exist. It type-checks in every use, so rustc reports only the missing variant.
pub struct NoBuilder(core::convert::Infallible);

impl NoBuilder {
    pub fn field<const POSITION: usize, const LABEL: u64, Value, Plan>(&self) -> (Plan, ()) {
        match self.0 {}
    }

    pub fn build<Slots, Heap, T>(self, _: Slots, _: core::ops::Range<usize>, _: Heap) -> T {
        match self.0 {}
    }
}
