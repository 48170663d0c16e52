use proptest::prelude::*;

use super::*;
use crate::Error;
use crate::testing::{noise, seeded};

fn messages() -> impl Strategy<Value = Vec<u8>> {
    (1..=255u8).prop_flat_map(|largest| prop::collection::vec(0..=largest / (1 + largest % 16), 1..400))
}

fn lzw_phrases(alphabet_size: usize, pieces: &[&[u8]]) -> Vec<Phrase> {
    let mut encoder = LzwEncoder::new(alphabet_size).unwrap();
    let phrases: Vec<_> = pieces.iter().flat_map(|piece| encoder.push(piece).unwrap()).collect();
    phrases.into_iter().chain(encoder.finish()).collect()
}

fn assert_lzw_comes_back(alphabet_size: usize, message: &[u8]) {
    let (head, tail) = message.split_at(message.len() / 3);
    let (mut decoder, mut decoded, mut learned_earlier) = (LzwDecoder::new(alphabet_size).unwrap(), Vec::new(), None);
    for sent in lzw_phrases(alphabet_size, &[head, &[], tail]) {
        let received = decoder.push(sent.code).unwrap();
        assert_eq!((&received.symbols, received.learned), (&sent.symbols, learned_earlier));
        decoded.extend(received.symbols);
        learned_earlier = sent.learned;
    }
    assert!(decoded == message);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_trie_and_its_message_come_back(message in messages(), symbol_bits in 8..=32u32) {
        for trie in [Trie::huffman(count(message.clone()))?, Trie::shannon_fano(count(message.clone()))?] {
            let mut sent = trie.to_preorder(symbol_bits)?;
            sent.extend(trie.encode(message.clone())?.iter());
            let mut bits = sent.iter();
            let received = Trie::<u8>::from_preorder(&mut bits, symbol_bits)?;
            prop_assert!(received.codewords().eq(trie.codewords()));
            prop_assert_eq!(&received.decode(&mut bits, message.len()).collect::<crate::Result<Vec<_>>>()?, &message);
            prop_assert_eq!(bits.len(), 0);
        }
    }

    #[test]
    fn any_bits_are_a_trie_that_spells_them_or_an_error(bytes: Vec<u8>, symbol_bits in 0..34u32) {
        let bits = Bits::from_bytes(&bytes);
        if let Ok(trie) = Trie::<char>::from_preorder(bits.iter(), symbol_bits) {
            prop_assert!(bits.to_string().starts_with(&trie.to_preorder(symbol_bits)?.to_string()));
        }
    }

    #[test]
    fn bits_sort_as_their_digits_do(
        pair in prop::array::uniform2(prop::collection::vec(prop::bool::weighted(0.1), 0..20)),
    ) {
        let [first, second] = pair.clone().map(Bits::from_iter);
        prop_assert_eq!(first.cmp(&second), pair[0].cmp(&pair[1]));
    }

    #[test]
    fn the_lzw_decoder_learns_what_the_encoder_did(message in messages()) {
        assert_lzw_comes_back(1 + usize::from(*message.iter().max().unwrap()), &message);
    }

    #[test]
    fn rotations_sort_as_if_written_out(period in prop::collection::vec(0..3u8, 0..12), times in 1..4usize) {
        let text = period.repeat(times);
        let mut starts: Vec<usize> = (0..text.len()).collect();
        starts.sort_by_key(|&start| [&text[start..], &text[..start]].concat());
        prop_assert_eq!(sort_rotations(&text), starts);
    }

    #[test]
    fn any_bits_leave_an_adaptive_trie_in_step_with_its_sender(bytes: Vec<u8>, symbol_bits in 1..=8u32) {
        let (mut sender, mut receiver) = (AdaptiveTrie::new(symbol_bits)?, AdaptiveTrie::new(symbol_bits)?);
        let (bits, mut sent) = (Bits::from_bytes(&bytes), Bits::new());
        let mut unread = bits.iter();
        while let Ok(symbol) = receiver.decode(&mut unread) {
            sent.extend(sender.encode(symbol)?.iter());
        }
        prop_assert!(bits.to_string().starts_with(&sent.to_string()));
        prop_assert_eq!(sender.nodes(), receiver.nodes());
    }

    #[test]
    fn repeats_are_repeats(message in messages(), level in 1..=9u32) {
        let (message, mut end) = (message.repeat(2), 0);
        for Repeat { position, distance, length } in repeats(&message, level)? {
            prop_assert!(position >= end && distance > 0);
            end = position + length;
            prop_assert_eq!(&message[position..end], &message[position - distance..end - distance]);
        }
    }
}

#[test]
fn the_preorder_is_that_of_the_format() {
    let trie = Trie::huffman(count(*b"abracadabra")).unwrap();
    assert_eq!(trie.to_preorder(8).unwrap().as_bytes(), [0x58, 0x4B, 0x1D, 0x91, 0x62, 0xB9, 0x00]);
}

#[test]
fn unusable_arguments_are_errors() {
    let unusable: [&[(char, u128)]; 5] =
        [&[], &[('a', 0)], &[('a', 1), ('a', 2)], &[('a', 1 << 96)], &[('a', u128::MAX), ('b', u128::MAX)]];
    for weights in unusable.map(<[_]>::to_vec) {
        assert!(matches!(Trie::huffman(weights.clone()), Err(Error::InvalidOption { .. })), "{weights:?}");
        assert!(matches!(Trie::shannon_fano(weights), Err(Error::InvalidOption { .. })));
    }
    let trie = Trie::huffman([('a', 1), ('é', 1), ('z', 0)]).unwrap();
    assert!([0, 7, 33].iter().all(|&symbol_bits| trie.to_preorder(symbol_bits).is_err()));
    assert_eq!(trie.codeword(&'z'), None);
    assert!(AdaptiveTrie::new(0).is_err() && AdaptiveTrie::new(9).is_err());
    assert!(AdaptiveTrie::new(7).unwrap().encode(128).is_err());
    assert!(repeats(b"", 0).is_err() && LzwEncoder::new(2).unwrap().push(&[2]).is_err());
    assert!([2, 1 << 16, u32::MAX].iter().all(|&code| LzwDecoder::new(2).unwrap().push(code).is_err()));
}

#[test]
fn endless_or_missing_bits_are_errors() {
    assert!(matches!(Trie::<u8>::from_preorder(std::iter::repeat(false), 8), Err(Error::Damaged { .. })));
    assert!(matches!(Trie::<u8>::from_preorder([false; 9], 8), Err(Error::Truncated { offset: 2 })));
    let trie = Trie::huffman([('a', 1), ('b', 1)]).unwrap();
    assert_eq!(trie.decode([true], usize::MAX).map(Result::ok).collect::<Vec<_>>(), [Some('b'), None]);
}

#[test]
fn a_trie_may_be_as_deep_as_it_has_leaves() {
    let mut bits = Bits::from_iter([false; 0xFFFF]);
    (0..=0xFFFF).for_each(|symbol| bits.push_field(1 << 16 | symbol, 17));
    let trie = Trie::<u16>::from_preorder(bits.iter(), 16).unwrap();
    assert_eq!(trie.codeword(&0).unwrap().len(), 0xFFFF);
    assert!(trie.to_preorder(16).unwrap() == bits);
}

#[test]
fn lzw_goes_on_with_a_full_dictionary() {
    assert_lzw_comes_back(256, &noise(150_000, 1));
}

#[test]
fn the_heaviest_weights_are_told_apart_by_one() {
    let weights = [('a', (1 << 94) + 1), ('b', 1 << 94), ('c', (1 << 95) - 2)];
    assert_eq!(Trie::huffman(weights).unwrap().encode("abc".chars()).unwrap().to_string(), "11100");
    assert_eq!(Trie::shannon_fano(weights).unwrap().encode("abc".chars()).unwrap().to_string(), "10110");
}
