//! How the symbols and weights of one explanation are written.

use super::fraction::Scale;
use super::{Symbol, Unit};

/// Words are numbered after the characters.
const FIRST_WORD: Symbol = char::MAX as Symbol + 1;

pub struct Legend {
    pub unit: Unit,
    /// The symbols of an exercise that are no single characters, such as `s1` or `rain`.
    words: Vec<String>,
    /// Weights are probabilities if there is one, and otherwise counts.
    pub scale: Option<Scale>,
}

impl From<Unit> for Legend {
    fn from(unit: Unit) -> Self {
        Self { unit, words: Vec::new(), scale: None }
    }
}

impl Legend {
    /// The symbol for a character, or a new one for a word.
    pub fn add(&mut self, name: &str) -> Symbol {
        name.parse::<char>().map(Symbol::from).unwrap_or_else(|_| {
            self.words.push(name.to_owned());
            FIRST_WORD + self.words.len() as Symbol - 1
        })
    }

    fn word(&self, symbol: Symbol) -> Option<&String> {
        self.words.get(symbol.checked_sub(FIRST_WORD)? as usize)
    }

    /// The symbol for a person.
    pub fn label(&self, symbol: Symbol) -> String {
        let spelled = |word: &String| word.chars().map(|each| self.unit.label(each.into())).collect();
        self.word(symbol).map_or_else(|| self.unit.label(symbol), spelled)
    }

    /// The labels of several symbols in a row.
    pub fn labels(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        let are_characters = matches!(self.unit, Unit::Character | Unit::BYTE) && self.words.is_empty();
        symbols.into_iter().map(|symbol| self.label(symbol)).collect::<Vec<_>>().join(if are_characters {
            ""
        } else {
            ","
        })
    }

    /// The symbol for a program.
    pub fn name(&self, symbol: Symbol) -> String {
        self.word(symbol).cloned().unwrap_or_else(|| self.unit.name(symbol))
    }

    pub fn weight_noun(&self) -> &'static str {
        if self.scale.is_some() { "probability" } else { "count" }
    }

    /// A count, or a probability in the manner in which it was given.
    pub fn weight(&self, weight: u128) -> String {
        self.scale.map_or_else(|| weight.to_string(), |scale| scale.spell(weight))
    }
}
