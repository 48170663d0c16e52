//! What to explain, as far as the arguments alone tell.

use super::args::Args;
use crate::explanation::adaptive::Sender;
use crate::explanation::trace::{Dictionary, Tracer};
use crate::explanation::{Alphabet, OwnCode, Result};
use hufz::Method;

pub enum Plan {
    Build,
    Check(OwnCode),
    Adapt(Sender),
    Sort(Alphabet),
    Trace(Tracer),
}

impl Plan {
    /// Reads the user's code or alphabet. The text is what `--decode` gives, and is then the input.
    pub fn new(args: &Args) -> Result<(Self, Option<String>)> {
        let (unit, coded) = (args.reading().unit(), args.decode.as_deref());
        let alphabet = Alphabet::new(args.alphabet.as_deref(), unit)?;
        Ok(match (args.method, args.codes.as_deref()) {
            (_, Some(list)) => {
                let code = OwnCode::parse(list, unit)?;
                let decoded = coded.map(|bits| code.decode(bits)).transpose()?;
                (Self::Check(code), decoded)
            }
            (Method::Adaptive, _) => {
                let sender = Sender::new(alphabet)?;
                let decoded = coded.map(|bits| sender.decode(bits)).transpose()?;
                (Self::Adapt(sender), decoded)
            }
            (Method::Lzw, _) => {
                let dictionary = Dictionary { alphabet, first_code: args.first_code.unwrap_or(0).into() };
                match coded.map(|list| dictionary.decode(list)).transpose()? {
                    Some((codes, decoded)) => (Self::Trace(Tracer::LzwDecoding(dictionary, codes)), Some(decoded)),
                    None => (Self::Trace(Tracer::Lzw(dictionary)), None),
                }
            }
            (Method::Bwt, _) => (Self::Sort(alphabet), None),
            (Method::Rle, _) => (Self::Trace(Tracer::Rle), None),
            (Method::Lz77, _) => (Self::Trace(Tracer::Lz77), None),
            _ => (Self::Build, None),
        })
    }
}
