//! The allocator behind `List`. On Linux, a large list gets a memory mapping of its own, with transparent huge pages. Small
//! lists, and all lists on other systems, use the global allocator.
//!
//! Graph algorithms jump about in large arrays, and on small pages most jumps also miss the TLB. We ask for huge pages only
//! on our own mappings, because on the host's heap the request would outlast the `free`.

#![allow(unsafe_code)]

/// From this size, a list has its own mapping. It is the usual size of a huge page, so a smaller list would gain nothing.
pub(super) const MAPPED_BYTES: usize = 1 << 21;

#[cfg(not(target_os = "linux"))]
pub(super) use allocator_api2::alloc::Global as ListAllocator;
#[cfg(target_os = "linux")]
pub(super) use linux::ListAllocator;

#[cfg(target_os = "linux")]
mod linux {
    use std::alloc::Layout;
    use std::ptr::{self, NonNull};

    use allocator_api2::alloc::{AllocError, Allocator, Global};

    use super::MAPPED_BYTES;

    type Allocation = Result<NonNull<[u8]>, AllocError>;

    #[derive(Clone, Copy, Default)]
    pub(crate) struct ListAllocator;

    fn is_mapped(layout: Layout) -> bool {
        layout.size() >= MAPPED_BYTES
    }

    /// Converts the result of `mmap` or `mremap`.
    fn checked_mapping(start: *mut libc::c_void, bytes: usize) -> Allocation {
        let start = NonNull::new(start).filter(|start| start.as_ptr() != libc::MAP_FAILED);
        Ok(NonNull::slice_from_raw_parts(start.ok_or(AllocError)?.cast(), bytes))
    }

    fn map(bytes: usize) -> Allocation {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: a new anonymous mapping touches nothing that exists.
        let start = unsafe { libc::mmap(ptr::null_mut(), bytes, access, kind, -1, 0) };
        let block = checked_mapping(start, bytes)?;
        // SAFETY: this advice changes no contents, and a refusal does no harm.
        unsafe { libc::madvise(start, bytes, libc::MADV_HUGEPAGE) };
        Ok(block)
    }

    // The methods are not inlined, or they would be compiled again wherever a list grows or is dropped.
    // SAFETY: every block has exactly the size that was asked for, so its layout tells whether `map` or `Global` made it.
    // A mapping is aligned to a page. We assume, and do not check, that no item needs more: no type of ours has `repr(align)`.
    unsafe impl Allocator for ListAllocator {
        #[inline(never)]
        fn allocate(&self, layout: Layout) -> Allocation {
            if is_mapped(layout) { map(layout.size()) } else { Global.allocate(layout) }
        }

        #[inline(never)]
        unsafe fn deallocate(&self, start: NonNull<u8>, layout: Layout) {
            if is_mapped(layout) {
                // SAFETY: the caller gives up a block that `map` made.
                unsafe { libc::munmap(start.as_ptr().cast(), layout.size()) };
            } else {
                // SAFETY: the caller gives up a block that `Global` made.
                unsafe { Global.deallocate(start, layout) };
            }
        }

        #[inline(never)]
        unsafe fn grow(&self, start: NonNull<u8>, old: Layout, new: Layout) -> Allocation {
            if is_mapped(old) {
                let (start, flags) = (start.as_ptr().cast(), libc::MREMAP_MAYMOVE);
                // SAFETY: `map` made the block. It stays as it is if this fails.
                let moved = unsafe { libc::mremap(start, old.size(), new.size(), flags) };
                return checked_mapping(moved, new.size());
            }
            if !is_mapped(new) {
                // SAFETY: `Global` made the block.
                return unsafe { Global.grow(start, old, new) };
            }
            // The list outgrows the heap, and moves to a mapping.
            let block = map(new.size())?;
            // SAFETY: the new block is apart from the old one and larger, and `Global` made the old.
            unsafe {
                block.cast().copy_from_nonoverlapping(start, old.size());
                Global.deallocate(start, old);
            }
            Ok(block)
        }
    }
}
