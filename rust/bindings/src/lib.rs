//! The extension module `timegrain._core`: conversion, errors and threads, but no mathematics.
//! `python/timegrain/_core.pyi` states its signatures.

#[cfg(target_os = "linux")]
mod allocator;
mod arima;
mod convert;
mod fit;
mod grains;
mod monitor;
mod montecarlo;
mod panel;
mod runtime;
mod shifts;
mod tsa;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    use crate::arima::{
        acovf, aggregate, aggregate_model, link_weights, pi_weights, psi_weights, simulate,
        spectrum, validate,
    };
    #[pymodule_export]
    use crate::fit::{
        diagnose, errors, fit, forecast, loglike, residuals, smooth, standard_errors, update,
    };
    #[pymodule_export]
    use crate::grains::{
        aggregate_uneven, buys_ballot, disaggregate, fit_intensity, fit_switching,
        forecast_intensity, forecast_switching,
    };
    #[pymodule_export]
    use crate::monitor::MonitorBase;
    #[pymodule_export]
    use crate::montecarlo::{bridge_sup, level_null, level_power, variance_null, variance_power};
    #[pymodule_export]
    use crate::panel::{forecast_panel, scan_panel};
    #[pymodule_export]
    use crate::runtime::{instruction_sets, set_instruction_set, set_threads};
    #[pymodule_export]
    use crate::shifts::{
        cumulative_spectrum, find_shifts, level_shift, variance_shift, variance_shift_from_squares,
        white_noise_test,
    };
    #[pymodule_export]
    use crate::tsa::{
        autocorrelations, autoregressions, baxter_king, burg, christiano_fitzgerald, dickey_fuller,
        fit_markov, hodrick_prescott, infer_markov, invert, kpss, lagged_products, markov_loglikes,
        moving_sum, partial_autocorrelations, recurse, survival, triangle, upper_quantile,
    };
}
