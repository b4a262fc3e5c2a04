//! Hashes: XXH3 with 128 bits where equal digests are taken for equal things, and a cheap one for random choices.

use twox_hash::XxHash3_128;

pub(crate) fn digest(bytes: &[u8]) -> u128 {
    XxHash3_128::oneshot(bytes)
}

/// The digest of a digest together with a word.
pub(crate) fn digest_pair(first: u128, second: u64) -> u128 {
    let mut bytes = [0; 24];
    bytes[..16].copy_from_slice(&first.to_le_bytes());
    bytes[16..].copy_from_slice(&second.to_le_bytes());
    digest(&bytes)
}

/// Scrambles a word (the finaliser of SplitMix64).
pub(crate) fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}
