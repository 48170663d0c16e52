//! A short cut for a string whose names are mostly different: sorting by the first name nearly does it, and
//! only the ties need more (prefix doubling, after Larsson and Sadakane).

use super::PREFETCH_ENTRIES;
use crate::kernels::bwt::prefetch_far;

/// It gives up after looking at this many tied suffixes for each in the string, which keeps its time linear.
const MAX_STEPS_PER_SUFFIX: usize = 2;
/// Marks a position that still ties with the one before it.
const TIES: u32 = 1 << 31;
const PREFETCH_GROUPS: usize = 8;

/// Where some suffixes that tie begin and end in the order.
type Group = [u32; 2];

/// Like [`super::reduced::sort`], but says whether it succeeded. If not, `text` has other names, below its
/// length, that give its suffixes the same order.
#[inline(never)]
pub fn sort(text: &mut [u32], name_count: usize, order: &mut [u32], spare: &mut [u32]) -> bool {
    let (groups, spare) = spare.split_at_mut(text.len());
    let groups = groups.as_chunks_mut().0;
    let group_count = sort_by_name(text, &mut spare[..=name_count], order, groups);
    let (mut lists, mut group_count) = ([groups, spare.as_chunks_mut().0], group_count);
    let (mut sorted_names, mut steps_left) = (1, MAX_STEPS_PER_SUFFIX * text.len());
    while group_count > 0 {
        let [groups, next_groups] = &mut lists;
        let groups = &groups[..std::mem::take(&mut group_count)];
        let steps = groups.iter().map(|[start, end]| (end - start) as usize).sum();
        let Some(left) = steps_left.checked_sub(steps) else { return false };
        #[cfg(test)]
        super::tests::count_steps(steps);
        for (index, &group) in groups.iter().enumerate() {
            if let Some(&[start, end]) = groups.get(index + PREFETCH_GROUPS) {
                for &position in order[start as usize..end as usize].iter().take(PREFETCH_ENTRIES) {
                    prefetch_far(text, position as usize + sorted_names);
                }
            }
            group_count += split(group, sorted_names, text, order, &mut next_groups[group_count..]);
        }
        lists.reverse();
        (sorted_names, steps_left) = (2 * sorted_names, left);
    }
    true
}

/// Sorts by the first name, and makes each name the start of its group. Returns the number of groups that tie.
fn sort_by_name(text: &mut [u32], bounds: &mut [u32], order: &mut [u32], groups: &mut [Group]) -> usize {
    super::reduced::find_bounds(text, bounds);
    let mut group_count = 0;
    for pair in bounds.windows(2) {
        let Some(group) = groups.get_mut(group_count) else { break };
        *group = [pair[0], pair[1]];
        group_count += usize::from(pair[1] - pair[0] > 1);
    }
    for (position, &name) in text.iter().enumerate() {
        prefetch_far(bounds, text.get(position + PREFETCH_ENTRIES).map_or(0, |&later| later as usize + 1));
        let back = &mut bounds[name as usize + 1];
        *back -= 1;
        order[*back as usize] = position as u32;
    }
    text.iter_mut().for_each(|name| *name = bounds[*name as usize + 1]);
    group_count
}

/// Sorts a group that ties over `sorted_names` by the names after those. Lists the groups that still tie, and
/// returns their number.
#[inline(always)]
fn split([start, end]: Group, sorted_names: usize, text: &mut [u32], order: &mut [u32], groups: &mut [Group]) -> usize {
    let members = &mut order[start as usize..end as usize];
    let key = |&position: &u32| text.get(position as usize + sorted_names).map_or(0, |&name| name + 1);
    members.sort_unstable_by_key(key);
    // A member may be another's key, so none is renamed before all are compared.
    let mut previous = u32::MAX;
    for member in members.iter_mut() {
        let own = key(member);
        *member |= u32::from(own == previous) * TIES;
        previous = own;
    }
    let (mut group_count, mut first) = (0, start);
    for (member, index) in members.iter_mut().zip(start..) {
        if *member & TIES == 0 {
            first = index;
        } else {
            group_count += usize::from(index == first + 1);
            groups[group_count - 1] = [first, index + 1];
        }
        *member &= !TIES;
        text[*member as usize] = first;
    }
    group_count
}
