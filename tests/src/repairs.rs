//! A random grammar with a random lexer, on which the property test and the fuzz target check repairs.

use crate::documents::{check_document, check_errors, check_repairs};
use crate::model::{Features, Model};
use crate::random::Random;
use crate::random_lexer::{RandomLexer, with_named_tokens};
use crate::runner::Runner;
use boxwood::__private::{Limits, Text};
use boxwood::{Error, ErrorKind, Tree};

pub struct RandomLanguage {
    pub source: String,
    model: Model,
    lexer: RandomLexer,
    runner: Runner,
}

impl RandomLanguage {
    /// Returns `None` if the grammar for `seed` does not compile.
    pub fn new(seed: u64) -> Option<RandomLanguage> {
        let (model, lexer) = (Model::random(seed, Features::of_seed(seed)), RandomLexer::new(seed));
        let (attributes, rules) = (lexer.header_attributes(), with_named_tokens(&model.to_string()));
        let header = format!("#[engine(gll)] #[repair] #[lossless] {attributes} #[allow(unused)] mod g;");
        let source = format!("{header}\n{}{rules}", lexer.declarations());
        // Some lexers yield empty tokens without end, over which an ambiguous grammar takes cubic time.
        let runner = Runner::with_limits(&source, Limits { depth: 24, ..Limits::DEFAULT }).ok()?;
        Some(RandomLanguage { source, model, lexer, runner })
    }

    /// Returns a text with a fragment for each of `choices`: a short sentence, one token, or one character.
    pub fn build_text(&self, choices: &[u8]) -> String {
        const CHARACTERS: [char; 8] = ['x', 'y', '+', '=', ' ', '\n', '?', 'é'];
        let build_fragment = |&choice: &u8| {
            let random = &mut Random(choice.into());
            let mut tokens = match choice % 4 {
                0 => return CHARACTERS[usize::from(choice / 4) % CHARACTERS.len()].to_string(),
                1 => self.model.sentence(random),
                _ => vec![random.pick(&self.model.letters)],
            };
            tokens.truncate(6);
            self.lexer.spell(&tokens, random)
        };
        choices.iter().map(build_fragment).collect()
    }

    /// Checks `recover` and `document` on `text`. Returns whether it has errors whose edits gave a tree to compare.
    pub fn check_repairs(&self, text: &str) -> bool {
        let RandomLanguage { lexer, runner, .. } = self;
        let (document, (_, errors)) =
            (runner.document(text, lexer.state_for_documents()), runner.repair(text, &lexer.context()));
        let tree: &dyn Fn(&str) -> Result<Tree<'_>, Error> =
            &|text| runner.tree_of(Text::new(runner.grammar(), text, &lexer.context()));
        // A cycle of empty tokens reaches a limit, and the engines differ on where.
        if errors.iter().chain(&tree(text).err()).any(|error| error.kind() == ErrorKind::Limit) {
            return false;
        }
        check_document(&document, tree);
        check_errors(text, &errors, tree);
        check_repairs(&document, &errors, tree) && !errors.is_empty()
    }
}
