//! Where a slice lies in the text that it was cut from, so that tokens need not carry positions.

/// The offset of `part` in `text`. It is past the end of `text` if `part` lies elsewhere.
#[inline]
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr().wrapping_sub(text.as_ptr().addr())
}
