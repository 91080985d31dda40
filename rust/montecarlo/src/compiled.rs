//! The kernels that other crates call, compiled here once for every instruction set.

use crate::Tails;

timegrain_base::compile_kernels!(V:
    Tails::fill::<V>,
);
