//! Predictors, which turn a column's integers into residuals near zero.

mod choose;
mod rows;
pub mod weighted;

pub use choose::choose;

use crate::error::Damage;
use crate::kernels::numbers::{Word, sums, vectorized};

/// Differences of differences may be taken this many times.
pub const MAX_ORDER: usize = 7;
const USES_ROW: u8 = 8;
const IS_WEIGHTED: u8 = 16;

/// The `predictor` byte, spelled out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Predictor {
    /// How many times differences between neighbours are taken: 1 predicts the last value, and 2 a line through two.
    pub order: usize,
    /// Whether the row above is subtracted too. With order 1, that predicts left + above - corner.
    pub uses_row: bool,
    /// If so, [`weighted`] does the work, and the other two fields only describe it.
    pub is_weighted: bool,
}

impl Predictor {
    pub const NONE: Self = Self { order: 0, uses_row: false, is_weighted: false };

    pub fn tag(self) -> u8 {
        self.order as u8 | (USES_ROW * u8::from(self.uses_row)) | (IS_WEIGHTED * u8::from(self.is_weighted))
    }

    /// `row_records` is 0 where there are no rows.
    pub fn of(tag: u8, row_records: usize) -> Result<Self, Damage> {
        let (uses_row, is_weighted) = (tag & USES_ROW != 0, tag & IS_WEIGHTED != 0);
        let is_known = tag <= IS_WEIGHTED || tag == IS_WEIGHTED | USES_ROW;
        if !is_known || uses_row && row_records == 0 {
            return Err(Damage("a column has an impossible predictor"));
        }
        Ok(Self { order: usize::from(tag) & MAX_ORDER, uses_row, is_weighted })
    }

    /// The residual at `place`, where all that comes before the column is `origin`.
    #[inline]
    fn residual<W: Word>(self, integers: &[W], place: usize, row_records: usize, origin: W) -> W {
        let rise = |place: usize| {
            let above = place.checked_sub(row_records).filter(|_| self.uses_row);
            integers[place].minus(above.map_or(origin, |above| integers[above]))
        };
        let terms =
            (0..=self.order.min(place)).map(|back| rise(place - back).times(W::of(BINOMIALS[self.order][back] as u64)));
        terms.fold(W::ZERO, W::plus)
    }
}

/// For each order, how often a residual counts the integers from its own backwards.
const BINOMIALS: [[i8; MAX_ORDER + 1]; MAX_ORDER + 1] = {
    let (mut rows, mut order) = ([[1, 0, 0, 0, 0, 0, 0, 0]; MAX_ORDER + 1], 1);
    while order <= MAX_ORDER {
        let mut back = 1;
        while back <= order {
            rows[order][back] = rows[order - 1][back] - rows[order - 1][back - 1];
            back += 1;
        }
        order += 1;
    }
    rows
};

/// What the fields of a stripe know of its rows.
pub struct Row {
    /// The records in a row; 0 if that is not known.
    pub records: usize,
    /// How many more fields may search for it.
    pub searches: usize,
    /// Whether the column is a field, and so may have a weighted predictor.
    pub is_field: bool,
}

impl Row {
    /// For a column that is no field.
    pub fn none() -> Self {
        Self { records: 0, searches: 0, is_field: false }
    }
}

/// Replaces `integers` with their residuals less `centre`, and returns the origin. Whatever is in `holes` is
/// replaced by its prediction first, so that it leaves 0.
pub fn apply<W: Word>(integers: &mut [W], predictor: Predictor, row_records: usize, centre: W, holes: &[u32]) -> W {
    let origin = match predictor {
        Predictor::NONE => W::ZERO,
        _ => integers[0].minus(centre),
    };
    for place in holes.iter().map(|&hole| hole as usize) {
        let residual = predictor.residual(integers, place, row_records, origin);
        integers[place] = integers[place].minus(residual).plus(centre);
    }
    let mut before = origin;
    if predictor.uses_row {
        sums::subtract_rows(integers, row_records, std::mem::take(&mut before));
    }
    for _ in 0..predictor.order {
        sums::take_differences(integers, std::mem::take(&mut before));
    }
    if centre != W::ZERO {
        vectorized(
            #[inline(always)]
            move || integers.iter_mut().for_each(|residual| *residual = residual.minus(centre)),
        );
    }
    origin
}

/// Undoes [`apply`], once the centre has been added.
pub fn undo<W: Word>(residuals: &mut [W], predictor: Predictor, row_records: usize, origin: W) {
    for left in (0..predictor.order).rev() {
        sums::running_sums(residuals, if left == 0 && !predictor.uses_row { origin } else { W::ZERO });
    }
    if predictor.uses_row {
        sums::add_rows(residuals, row_records, origin);
    }
}
