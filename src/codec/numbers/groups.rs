//! Quiet and lively stretches want different tries. So a column's symbols are cut into short groups, and each group
//! goes to one of several rows, its context.

use super::estimate::entropy_bits;
use super::memory::{Shared, Tools};
use super::symbols;
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::kernels::numbers::vectorized;
use crate::prefix::estimate::log2;

const GROUP_LEN: usize = 32;
const MAX_CONTEXTS: usize = 32;
/// Set in the first byte if each selector is written less the one before it.
const DIFFERENCES: u8 = 0x80;

/// Groups are first told apart by this many grades of their distance from a pivot.
const GRADES: usize = 96;
/// Grades are pooled into about this many contexts, and those that do not pay are then joined.
const TRIED_CONTEXTS: usize = 20;
const MIN_CONTEXT_GROUPS: usize = 8;
const SAMPLE_GROUPS: usize = 768;
/// What a leaf of a trie costs, and what a context must save besides, to be worth the time that it takes.
const LEAF_BITS: f32 = 4.0;
const CONTEXT_BITS: f32 = 150.0;
const CONTEXT_BITS_PER_SYMBOL: f32 = 0.001;

/// Appends `symbols`. Groups that lie about as far from `pivot` share a context.
pub fn encode(symbols: &[u8], pivot: u8, tools: &mut Tools<'_>, payload: &mut Buffer) {
    let Shared { forms, selectors, sorted, .. } = tools.shared;
    let selectors = selectors.reset(symbols.len().div_ceil(GROUP_LEN));
    let context_count = choose(symbols, pivot, selectors);
    if context_count == 1 {
        payload.push(1);
        return symbols::encode(symbols, forms, tools.style, tools.lists, payload);
    }
    let sorted = sorted.reset(symbols.len());
    let mut places = starts(selectors, symbols.len());
    for_each_group(selectors, symbols.len(), &mut places, |natural, place, len| {
        sorted[place..][..len].copy_from_slice(&symbols[natural..][..len]);
    });
    let flag = if take_differences_if_smaller(selectors) { DIFFERENCES } else { 0 };
    payload.push(context_count as u8 | flag);
    symbols::encode(selectors, forms, tools.style, tools.lists, payload);
    let mut start = 0;
    for &end in &places[..context_count] {
        symbols::encode(&sorted[std::mem::replace(&mut start, end)..end], forms, tools.style, tools.lists, payload);
    }
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, symbols: &mut [u8], tools: &mut Tools<'_>) -> Result<(), Damage> {
    let Shared { forms, selectors, sorted, .. } = tools.shared;
    let head = payload.byte()?;
    let context_count = usize::from(head & !DIFFERENCES);
    if head == 1 {
        return symbols::decode(payload, symbols, forms, tools.lists);
    } else if !(2..=MAX_CONTEXTS).contains(&context_count) {
        return Err(Damage("a column has an impossible number of contexts"));
    }
    let selectors = selectors.reset(symbols.len().div_ceil(GROUP_LEN));
    symbols::decode(payload, selectors, forms, tools.lists)?;
    if head & DIFFERENCES != 0 {
        Kernels::best().running_sums(selectors);
    }
    if usize::from(symbols::highest(selectors)) >= context_count {
        return Err(Damage("a group names a context that does not exist"));
    }
    let sorted = sorted.reset(symbols.len());
    let mut places = starts(selectors, symbols.len());
    for bounds in places[..=context_count].windows(2) {
        symbols::decode(payload, &mut sorted[bounds[0]..bounds[1]], forms, tools.lists)?;
    }
    for_each_group(selectors, symbols.len(), &mut places, |natural, place, len| {
        symbols[natural..][..len].copy_from_slice(&sorted[place..][..len]);
    });
    Ok(())
}

type Places = [usize; MAX_CONTEXTS + 1];

/// Where each context begins, when `len` symbols are sorted by context.
fn starts(selectors: &[u8], len: usize) -> Places {
    let counts = Kernels::best().count_bytes(selectors);
    let (mut starts, last) = ([0; MAX_CONTEXTS + 1], usize::from(selectors[selectors.len() - 1]));
    for context in 0..MAX_CONTEXTS {
        let missing = if context == last { GROUP_LEN * selectors.len() - len } else { 0 };
        starts[context + 1] = starts[context] + GROUP_LEN * counts[context] as usize - missing;
    }
    starts
}

/// Tells `visit` each group's place in the column, its place when sorted, and its length. Moves `places` from the
/// contexts' starts to their ends.
#[inline(always)]
fn for_each_group(selectors: &[u8], len: usize, places: &mut Places, mut visit: impl FnMut(usize, usize, usize)) {
    let mut next = |group: usize, len: usize| {
        let place = &mut places[usize::from(selectors[group]) % MAX_CONTEXTS];
        std::mem::replace(place, *place + len)
    };
    let (whole, rest) = (len / GROUP_LEN, len % GROUP_LEN);
    (0..whole).for_each(|group| visit(GROUP_LEN * group, next(group, GROUP_LEN), GROUP_LEN));
    if rest > 0 {
        visit(GROUP_LEN * whole, next(whole, rest), rest);
    }
}

fn take_differences_if_smaller(selectors: &mut [u8]) -> bool {
    let [mut plain, mut differences] = [[0u16; 256]; 2];
    for pair in selectors.windows(2).step_by(selectors.len().div_ceil(SAMPLE_GROUPS)) {
        plain[usize::from(pair[1])] += 1;
        differences[usize::from(pair[1].wrapping_sub(pair[0]))] += 1;
    }
    let is_smaller = entropy_bits(&differences).0 < entropy_bits(&plain).0;
    if is_smaller {
        let mut before = 0;
        selectors
            .iter_mut()
            .for_each(|selector| *selector = selector.wrapping_sub(std::mem::replace(&mut before, *selector)));
    }
    is_smaller
}

/// Sets each group's selector, and returns the number of contexts.
fn choose(symbols: &[u8], pivot: u8, selectors: &mut [u8]) -> usize {
    if selectors.len() < 4 * MIN_CONTEXT_GROUPS {
        return 1;
    }
    let groups = symbols.as_chunks::<GROUP_LEN>().0;
    grade(groups, pivot, selectors);
    selectors[selectors.len() - 1] = selectors[groups.len() - 1];
    let (pools, pool_count) = pool(&Kernels::best().count_bytes(selectors)[..GRADES], selectors.len());
    let mut counts = [[0u16; 256]; MAX_CONTEXTS];
    let stride = groups.len().div_ceil(SAMPLE_GROUPS);
    for (group, &grade) in groups.iter().zip(&*selectors).step_by(stride) {
        let counts = &mut counts[usize::from(pools[usize::from(grade)])];
        group.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
    }
    let contexts = join_pools(&mut counts[..pool_count], stride as f32, symbols.len());
    let by_grade = pools.map(|pool| contexts[usize::from(pool)]);
    selectors.iter_mut().for_each(|selector| *selector = by_grade[usize::from(*selector)]);
    usize::from(contexts[pool_count - 1]) + 1
}

/// The square root spreads the grades of small distances, where a little more means a quite different trie.
fn grade(groups: &[[u8; GROUP_LEN]], pivot: u8, grades: &mut [u8]) {
    vectorized(
        #[inline(always)]
        move || {
            for (grade, group) in grades.iter_mut().zip(groups) {
                let distance: u32 = group.iter().map(|&symbol| u32::from(symbol.abs_diff(pivot))).sum();
                *grade = ((2.0 * distance as f32).sqrt() as u8).min(GRADES as u8 - 1);
            }
        },
    );
}

/// The pool of each grade, and the number of pools. A grade that has enough groups is a pool by itself.
fn pool(grade_counts: &[u32], group_count: usize) -> ([u8; GRADES], usize) {
    let enough = (group_count / TRIED_CONTEXTS).max(MIN_CONTEXT_GROUPS);
    let (mut pools, mut pool, mut pooled, mut done) = ([0; GRADES], 0, 0, 0);
    for (grade, &count) in grade_counts.iter().enumerate() {
        let count = count as usize;
        // The ends hold what is unlike all else, such as stretches of zeros or of exceptions.
        let is_at_an_end = done == pooled && grade <= 1 || done + count == group_count;
        let is_full = pooled >= enough || pooled >= MIN_CONTEXT_GROUPS && (count >= enough || is_at_an_end);
        if is_full && count > 0 && pool + 1 < MAX_CONTEXTS {
            (pool, pooled) = (pool + 1, 0);
        }
        (pools[grade], pooled, done) = (pool as u8, pooled + count, done + count);
    }
    (pools, pool + 1)
}

/// Joins neighbouring pools for as long as that saves bits, and gives each its context. `counts` are those of one
/// group in `stride`.
fn join_pools(counts: &mut [[u16; 256]], stride: f32, len: usize) -> [u8; MAX_CONTEXTS] {
    let cost_bits = |counts: &[u16; 256]| {
        let (bits, leaves) = entropy_bits(counts);
        let groups = f32::from(counts.iter().sum::<u16>()) / GROUP_LEN as f32;
        // Only differences of costs count, so the selectors' entropy can leave out its term for the total.
        let fixed_bits = LEAF_BITS * leaves as f32 + CONTEXT_BITS + CONTEXT_BITS_PER_SYMBOL * len as f32;
        stride * (bits - groups * log2(groups)) + (stride - 1.0) * 0.72 * leaves as f32 + fixed_bits
    };
    let joined = |one: &[u16; 256], other: &[u16; 256]| std::array::from_fn(|symbol| one[symbol] + other[symbol]);
    // For each context: its first pool, its cost, and the cost of it and the next together.
    let mut contexts = [(0, 0.0, 0.0); MAX_CONTEXTS];
    let mut context_count = counts.len();
    for (pool, own) in counts.iter().enumerate() {
        contexts[pool] = (pool, cost_bits(own), counts.get(pool + 1).map_or(0.0, |next| cost_bits(&joined(own, next))));
    }
    loop {
        let losses = contexts[..context_count].windows(2).map(|pair| pair[0].2 - pair[0].1 - pair[1].1).enumerate();
        let Some((index, _)) = losses.filter(|(_, loss)| *loss < 0.0).min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        counts[contexts[index].0] = joined(&counts[contexts[index].0], &counts[contexts[index + 1].0]);
        contexts[index].1 = contexts[index].2;
        contexts.copy_within(index + 2..context_count, index + 1);
        context_count -= 1;
        for first in index.saturating_sub(1)..(index + 1).min(context_count - 1) {
            contexts[first].2 = cost_bits(&joined(&counts[contexts[first].0], &counts[contexts[first + 1].0]));
        }
    }
    std::array::from_fn(|pool| contexts[1..context_count].iter().filter(|context| context.0 <= pool).count() as u8)
}
