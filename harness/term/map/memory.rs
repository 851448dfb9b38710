//! Maps from words to bytes, kept in pages so that a load or a store of a word visits one or two entries.

use super::table::{Table, weight_in_ring};
use crate::term::Scalar;
use crate::term::packed::{WIDEST, mask};
use ethnum::U256;
use std::ops::Range;

const PAGE_BITS: u32 = 7;
const PAGE: usize = 1 << PAGE_BITS;

type Page = [u8; PAGE];

#[derive(Clone, Debug)]
pub struct Memory {
    /// The bits of an address.
    pub(super) width: u16,
    /// By the address of a page's first byte.
    pages: Table<U256, Page>,
    /// The page that was written last, which `pages` may have an older form of. To write it again copies no path.
    latest: Option<(U256, Page)>,
    /// How many bytes differ from the default.
    count: usize,
}

impl Memory {
    /// The width of the keys, if maps between these sorts are memories.
    pub fn address_width(key: Scalar, value: Scalar) -> Option<u16> {
        match (key, value) {
            (Scalar::Bv(width @ 8..=WIDEST), Scalar::Bv(8)) => Some(width),
            _ => None,
        }
    }

    pub(super) fn filled(width: u16, default: u8) -> Memory {
        Memory { width, pages: Table::filled([default; PAGE]), latest: None, count: 0 }
    }

    pub(super) fn default_byte(&self) -> u8 {
        self.pages.default[0]
    }

    pub(super) fn entry_count(&self) -> usize {
        self.count
    }

    pub(super) fn page_count(&self) -> usize {
        self.pages.entries.size()
    }

    pub(super) fn fingerprint(&self) -> u64 {
        self.all_pages().fingerprint
    }

    /// The bytes that differ from the default, in the order of their addresses.
    pub(super) fn entries(&self) -> Vec<(U256, u8)> {
        let mut entries = Vec::with_capacity(self.count);
        for (&start, page) in &self.all_pages().entries {
            let differing = (0..).zip(*page).filter(|&(_, byte)| byte != self.default_byte());
            entries.extend(differing.map(|(offset, byte)| (start + offset, byte)));
        }
        entries
    }

    /// Fills `bytes` from `address` on. Addresses wrap.
    pub fn read(&self, address: U256, bytes: &mut [u8]) {
        for piece in pieces(self.width, address, bytes.len()) {
            let page = match &self.latest {
                Some((start, page)) if *start == piece.page => page,
                _ => self.pages.get(&piece.page),
            };
            bytes[piece.in_access].copy_from_slice(&page[piece.in_page]);
        }
    }

    /// Puts `bytes` from `address` on.
    pub fn write(&mut self, address: U256, bytes: &[u8]) {
        let default = self.default_byte();
        let entries_in = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte != default).count();
        for piece in pieces(self.width, address, bytes.len()) {
            if let Some(other) = self.latest.take_if(|(start, _)| *start != piece.page) {
                put(&mut self.pages, self.width, other);
            }
            let (_, page) = self.latest.get_or_insert_with(|| (piece.page, *self.pages.get(&piece.page)));
            let written = &bytes[piece.in_access];
            let place = &mut page[piece.in_page];
            self.count = self.count + entries_in(written) - entries_in(place);
            place.copy_from_slice(written);
        }
    }

    fn all_pages(&self) -> Table<U256, Page> {
        let mut pages = self.pages.clone();
        if let Some(latest) = self.latest {
            put(&mut pages, self.width, latest);
        }
        pages
    }
}

fn put(pages: &mut Table<U256, Page>, width: u16, (start, page): (U256, Page)) {
    pages.set(start, page, |start| weight_in_ring(start, &after(width, *start, PAGE)));
}

impl PartialEq for Memory {
    fn eq(&self, other: &Memory) -> bool {
        let page_count = 1usize.checked_shl(u32::from(self.width) - PAGE_BITS);
        let are_written_alike = self.latest == other.latest && self.pages.equals(&other.pages, page_count);
        self.width == other.width && (are_written_alike || self.all_pages().equals(&other.all_pages(), page_count))
    }
}

/// The part of an access that lies in one page.
struct Piece {
    page: U256,
    in_page: Range<usize>,
    in_access: Range<usize>,
}

fn after(width: u16, address: U256, distance: usize) -> U256 {
    address.wrapping_add(U256::from(distance as u64)) & mask(width.into())
}

fn pieces(width: u16, address: U256, length: usize) -> impl Iterator<Item = Piece> {
    let mut done = 0;
    std::iter::from_fn(move || {
        if done == length {
            return None;
        }
        let at = if done == 0 { address } else { after(width, address, done) };
        let offset = at.as_usize() % PAGE;
        let count = (length - done).min(PAGE - offset);
        done += count;
        Some(Piece { page: at - offset as u128, in_page: offset..offset + count, in_access: done - count..done })
    })
}
