//! The kernels that other crates call, compiled here once for every instruction set.

use timegrain_base::real::{broadcast, lane_of};

use crate::optimize::Descent;
use crate::random::Streams;
use crate::scale::{median_absolute_deviation, trimmed_deviation};

timegrain_base::compile_kernels!(V:
    broadcast::<V>,
    lane_of::<V>,
    Descent::<V>::new,
    Descent::<V>::run,
    Streams::<V>::new,
    Streams::<V>::fill_normal,
    Streams::<V>::fill_student,
    median_absolute_deviation::<V>,
    trimmed_deviation::<V>,
);
