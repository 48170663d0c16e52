//! What a symbol is, and how it is written for people and for programs.

use unicode_width::UnicodeWidthChar;

/// A byte, a value of up to 16 bits, or a character.
pub type Symbol = u32;

/// Stands for a space, which could not be seen in a table.
pub const VISIBLE_SPACE: char = '␣';

/// What counts as one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A Unicode scalar value.
    Character,
    /// This many bits, from 1 to 16.
    Bits(u32),
}

impl Unit {
    pub const BIT: Self = Self::Bits(1);
    pub const BYTE: Self = Self::Bits(u8::BITS);

    /// How many different symbols there can be.
    pub fn alphabet_size(self) -> usize {
        match self {
            Self::Character => char::MAX as usize + 1,
            Self::Bits(bits) => 1 << bits,
        }
    }

    /// The bits that hold one symbol uncoded, where none is above `largest`.
    pub fn symbol_bits(self, largest: Symbol) -> u32 {
        match (self, largest) {
            (Self::Bits(bits), _) => bits,
            (Self::Character, ..=0xFF) => 8,
            (Self::Character, ..=0xFFFF) => 16,
            (Self::Character, _) => 21,
        }
    }

    /// What one symbol is called.
    pub fn noun(self) -> String {
        match self {
            Self::Character => "character".into(),
            Self::BIT => "bit".into(),
            Self::BYTE => "byte".into(),
            Self::Bits(bits) => format!("{bits}-bit symbol"),
        }
    }

    /// The symbol for a person: visible, harmless to a terminal, and unlike any other symbol's label.
    pub fn label(self, symbol: Symbol) -> String {
        match self.character(symbol) {
            Some(character) => visible(character),
            None if self == Self::BYTE => format!("\\x{symbol:02X}"),
            None => self.name(symbol),
        }
    }

    /// The symbol for a program: the character itself, where it is one.
    pub fn name(self, symbol: Symbol) -> String {
        let bits = self.symbol_bits(symbol) as usize;
        match self.character(symbol) {
            Some(character) => character.into(),
            None if bits < 8 => format!("{symbol:0bits$b}"),
            None => format!("0x{symbol:0digits$X}", digits = bits.div_ceil(4)),
        }
    }

    /// A byte above 127 is no character: that would take knowing the file's encoding.
    fn character(self, symbol: Symbol) -> Option<char> {
        char::from_u32(symbol).filter(|character| self == Self::Character || self == Self::BYTE && character.is_ascii())
    }
}

/// Something that the user typed, fit to quote in a message.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().map(|each| if each == ' ' { each.into() } else { visible(each) }).collect();
    format!("'{shown}'")
}

fn visible(character: char) -> String {
    // The standard library escapes controls, marks that combine, and blanks other than the space.
    let stands_alone = character.escape_debug().len() == 1 && character.width().is_some_and(|columns| columns > 0);
    match character {
        ' ' => VISIBLE_SPACE.into(),
        '\'' | '"' => character.into(),
        '\n' | '\r' | '\t' | '\\' => character.escape_debug().collect(),
        _ if stands_alone && character != VISIBLE_SPACE => character.into(),
        _ if character.is_ascii() => format!("\\x{:02X}", u32::from(character)),
        _ => format!("\\u{{{:X}}}", u32::from(character)),
    }
}
