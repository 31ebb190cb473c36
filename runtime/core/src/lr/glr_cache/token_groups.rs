//! Interns the sets of tokens that one lexeme can be, so that a tie fits in a key of 32 bits.

use alloc::vec::Vec;
use boxwood_tables::TokenId;
use smallvec::SmallVec;

/// Set in the id of a tie. The id of a single token is that token's.
const IS_TIE: u32 = 1 << 31;

pub type TokenGroup = SmallVec<TokenId, 4>;

/// A single token, or an interned set of tied tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TokenGroupId(pub u32);

/// A grammar has few distinct ties, so they are searched linearly.
#[derive(Default)]
pub struct TokenGroups(Vec<TokenGroup>);

impl TokenGroups {
    /// The id of the group that consists of `first` and `others`.
    #[inline]
    pub fn intern(&mut self, first: TokenId, others: &[TokenId]) -> TokenGroupId {
        if others.is_empty() {
            return TokenGroupId(first.0);
        }
        let index = self.0.iter().position(|tie| tie[0] == first && tie[1..].iter().eq(others)).unwrap_or_else(|| {
            self.0.push([first].iter().chain(others).copied().collect());
            self.0.len() - 1
        });
        TokenGroupId(IS_TIE | index as u32)
    }

    #[inline]
    pub fn get(&self, TokenGroupId(id): TokenGroupId) -> TokenGroup {
        if id & IS_TIE == 0 { TokenGroup::from([TokenId(id)]) } else { self.0[(id & !IS_TIE) as usize].clone() }
    }
}
