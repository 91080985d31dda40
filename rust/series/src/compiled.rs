//! The kernels that other crates call, compiled here once for every instruction set.

use crate::Differencing;

timegrain_base::compile_kernels!(V:
    Differencing::apply::<V>,
    Differencing::transpose::<V>,
    Differencing::integrate::<V>,
    Differencing::shape::<V>,
);
