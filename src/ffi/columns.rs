//! A solution's `Table` in the form that C reads. Only the column of roles needs converting.

use crate::host::memory::List;
use crate::{Role, Table};

/// The role of a kept vertex in its group.
pub const CVD_ROLE_CORE: u32 = 1;
/// The role of a deleted vertex whose group has a kept vertex.
pub const CVD_ROLE_ATTACHED: u32 = 2;
/// The role of a vertex whose whole group is deleted.
pub const CVD_ROLE_LOOSE: u32 = 3;

pub(super) struct Columns {
    pub table: Table,
    /// `table.roles` as `CVD_ROLE_` values. `None` if the solve made no groups.
    pub roles: Option<List<u32>>,
}

impl Columns {
    pub fn new(table: Table) -> Self {
        let code = |role: &Role| match role {
            Role::Core => CVD_ROLE_CORE,
            Role::Attached => CVD_ROLE_ATTACHED,
            Role::Loose => CVD_ROLE_LOOSE,
        };
        Self { roles: table.roles.as_ref().map(|roles| roles.iter().map(code).collect()), table }
    }
}
