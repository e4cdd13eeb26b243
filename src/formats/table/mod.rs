//! Tables as programs and spreadsheets save them. The first rows decide the layout, and every row is
//! then held to it.

pub(super) mod edges;
mod headings;
mod layout;
pub(super) mod record;
mod sample;
pub(super) mod values;
