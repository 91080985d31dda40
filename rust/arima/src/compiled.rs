//! The kernels that other crates call, compiled here once for every instruction set.

use crate::likelihood::Likelihood;
use crate::refit::Refitter;
use crate::regression::Regression;
use crate::sample::Design;

timegrain_base::compile_kernels!(V:
    Design::shape::<V>,
    Likelihood::<V>::loss::<V>,
    Likelihood::<V>::set_params,
    Refitter::<V>::new,
    Refitter::<V>::refit,
    Refitter::<V>::refit_similar,
    Regression::<V>::new,
    Regression::<V>::columns,
    Regression::<V>::set_model,
    Regression::<V>::residuals,
);
