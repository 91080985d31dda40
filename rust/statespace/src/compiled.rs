//! The kernels that other crates call, compiled here once for every instruction set.

use crate::{Filter, Layout, Moments, StartedFilter};

timegrain_base::compile_kernels!(V:
    Filter::<V>::new,
    Filter::<V>::exact,
    Filter::<V>::set_model,
    Filter::<V>::gram::<V>,
    Filter::<V>::gram::<f64>,
    Filter::<V>::whiten,
    Filter::<V>::colour,
    Filter::<V>::pulse_scores,
    Filter::<V>::information,
    StartedFilter::<V>::innovations,
    Layout::shape::<V>,
    Moments::<V>::measure::<V>,
);
