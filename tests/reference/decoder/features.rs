//! What the decoder met on its way, so that a test can prove that its inputs reach all of the format.

use std::collections::BTreeSet;

use super::{adaptive, block_sorting, calls, columns, difference, index, lz77_second, numbers};
use super::{predictors, recall, residuals, runs, sorted, symbol_rows, tight};

const NAMED: &[&[&str]] = &[
    adaptive::FEATURES,
    block_sorting::FEATURES,
    calls::FEATURES,
    columns::FEATURES,
    difference::FEATURES,
    index::FEATURES,
    lz77_second::FEATURES,
    numbers::FEATURES,
    predictors::FEATURES,
    recall::FEATURES,
    residuals::FEATURES,
    runs::FEATURES,
    sorted::FEATURES,
    symbol_rows::FEATURES,
    tight::FEATURES,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    EmptyFrame,
    SeveralFrames,
    SeveralBlocks,
    TrailingZeros,
    Index,
    Method(u8),
    SymbolBits(usize),
    EmptyCodeword,
    StoredSegment,
    SerialSegment,
    ByNodeSegment,
    SeveralSegments,
    SeveralPasses,
    SplitNode,
    FlatDepth(usize),
    SeveralStripes,
    WidthBytes(usize),
    Lead,
    Tail,
    Rotation,
    DeltaPlane,
    Lz77Plane,
    ByteRuns,
    LongByteRun,
    LongStretchBetweenRuns,
    BitRuns,
    EmptyFirstBitRun,
    MaxBits(usize),
    Clear,
    CodeEqualsNext,
    FullDictionary,
    CodeOfSixteenBits,
    SeveralSections,
    RecentHead(usize),
    HeadAlone,
    HeadWithLow,
    HeadWithMiddle,
    LiteralExtra {
        size_bytes: usize,
    },
    MatchExtra {
        size_bytes: usize,
    },
    OverlappingMatch,
    /// One of a module's `FEATURES`.
    Named(&'static str),
}

#[derive(Default)]
pub struct Features(BTreeSet<Feature>);

impl Features {
    pub fn note(&mut self, feature: Feature) {
        self.0.insert(feature);
    }

    pub fn note_if(&mut self, met: bool, feature: Feature) {
        if met {
            self.note(feature);
        }
    }

    pub fn name(&mut self, name: &'static str) {
        self.note(Feature::Named(name));
    }

    pub fn name_if(&mut self, met: bool, name: &'static str) {
        self.note_if(met, Feature::Named(name));
    }

    pub fn missing(&self) -> Vec<Feature> {
        use Feature::*;
        let mut all = vec![EmptyFrame, SeveralFrames, SeveralBlocks, TrailingZeros, Index];
        all.extend((0..=13).map(Method));
        all.extend((1..=16).map(SymbolBits));
        all.extend([EmptyCodeword, StoredSegment, SerialSegment, ByNodeSegment, SeveralSegments]);
        all.extend([SeveralPasses, SplitNode]);
        all.extend((1..=8).map(FlatDepth));
        all.extend([SeveralStripes, Lead, Tail, Rotation, DeltaPlane, Lz77Plane]);
        all.extend([1, 2, 4, 8].map(WidthBytes));
        all.extend([ByteRuns, LongByteRun, LongStretchBetweenRuns, BitRuns, EmptyFirstBitRun]);
        all.extend((10..=16).map(MaxBits));
        all.extend([Clear, CodeEqualsNext, FullDictionary, CodeOfSixteenBits]);
        all.extend([SeveralSections, HeadAlone, HeadWithLow, HeadWithMiddle, OverlappingMatch]);
        all.extend((0..=2).map(RecentHead));
        all.extend([1, 4].into_iter().flat_map(|size_bytes| [LiteralExtra { size_bytes }, MatchExtra { size_bytes }]));
        all.extend(NAMED.concat().into_iter().map(Named));
        // A name that is noted but not listed would never be missed.
        for feature in self.0.iter().filter(|feature| matches!(feature, Named(_))) {
            assert!(all.contains(feature), "no module lists {feature:?}");
        }
        all.retain(|feature| !self.0.contains(feature));
        all
    }
}
