//! The two steps of block sorting, on rotations as Burrows and Wheeler gave them.

/// Where each rotation of `symbols` begins, in the rotations' sorted order. Equal ones stay in the
/// order of their starts.
///
/// The symbol before each start makes the last column, which is the Burrows-Wheeler transform. The
/// row that begins at 0 is the original. No end marker is added; for a book that has one, append it.
///
/// ```
/// let text = b"banana";
/// let starts = hufz::textbook::sort_rotations(text);
/// assert_eq!(starts, [5, 3, 1, 0, 4, 2]);
/// let last_column: Vec<u8> = starts.iter().map(|start| text[(start + text.len() - 1) % text.len()]).collect();
/// assert_eq!(last_column, b"nnbaaa");
/// ```
pub fn sort_rotations<S: Ord>(symbols: &[S]) -> Vec<usize> {
    let len = symbols.len();
    let mut starts: Vec<usize> = (0..len).collect();
    let mut ranks = rank(&mut starts, |start| &symbols[start]);
    // Sorted by their first `width` symbols, rotations sort by twice as many through a pair of ranks.
    // So a long repeat costs a few more rounds, where comparing symbols would take quadratic time.
    let mut width = 1;
    while width < len && ranks[starts[len - 1]] < len - 1 {
        ranks = rank(&mut starts, |start| (ranks[start], ranks[(start + width) % len]));
        width *= 2;
    }
    starts
}

/// Sorts `starts` by `key`, and gives for each start how many different keys are lower.
fn rank<K: Ord>(starts: &mut [usize], key: impl Fn(usize) -> K) -> Vec<usize> {
    starts.sort_by_cached_key(|&start| key(start));
    let mut ranks = vec![0; starts.len()];
    for pair in starts.windows(2) {
        ranks[pair[1]] = ranks[pair[0]] + usize::from(key(pair[0]) != key(pair[1]));
    }
    ranks
}

/// One step of move-to-front: gives the place of `symbol` in `list`, from 0, and moves it to the front.
/// A symbol that is not in the list gives `None`, and changes nothing.
///
/// ```
/// let mut list = ['a', 'b', 'n'];
/// let ranks: Option<Vec<usize>> =
///     "nnbaaa".chars().map(|symbol| hufz::textbook::move_to_front(&mut list, &symbol)).collect();
/// assert_eq!(ranks.unwrap(), [2, 0, 2, 2, 0, 0]);
/// ```
pub fn move_to_front<S: PartialEq>(list: &mut [S], symbol: &S) -> Option<usize> {
    let place = list.iter().position(|listed| listed == symbol)?;
    list[..=place].rotate_right(1);
    Some(place)
}
