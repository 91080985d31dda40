//! Where the global search climbs from: the maxima of smaller orders, those maxima with roots
//! added near the unit circle, and starts that need no other fit.

use std::f64::consts::PI;

use timegrain_base::Result;

use super::{Estimate, SHORT_SERIES, Search};
use crate::start::{Lags, first_estimate, scattered_params, with_factors};
use crate::{Arima, Order};

/// An order that holds more orders than this starts from the one of half its size, since fitting
/// them all would take too long.
const MAX_NESTED_ORDERS: usize = 150;

/// The persistent start has this autocorrelation across one typical span.
const SPAN_AUTOCORRELATION: f64 = 0.5;
/// A short or aggregated series gets this many scattered starts for each coefficient.
const SCATTERED_PER_COEFFICIENT: usize = 3;
/// Coefficients beyond this many bring no further scattered starts.
const MAX_SCATTERED_COEFFICIENTS: usize = 4;
/// Scattered partial autocorrelations come this near ±1, divided by the typical span.
const SCATTER_MARGIN: f64 = 0.03;

/// The inverse root of an MA factor that is added with no AR factor to cancel it.
const LONE_MA_ROOT: f64 = 0.95;
/// A series of n innovations is taken to show spectral features as narrow as this over n.
const SPECTRAL_RESOLUTION: f64 = 6.0;
/// However long the series, a feature starts at least this wide.
const MIN_FEATURE_WIDTH: f64 = 0.01;
/// However short the series, a feature starts at most this wide.
const MAX_FEATURE_WIDTH: f64 = 0.2;
/// A peak's AR root lies this many widths from the unit circle.
const PEAK_AR_WIDTHS: f64 = 0.2;
/// A peak's MA root lies this many widths from the unit circle.
const PEAK_MA_WIDTHS: f64 = 1.5;
/// Complex roots are tried at the multiples of π over this number.
const N_FREQUENCIES: usize = 25;
/// Only this many of those frequencies, the likeliest, become starts.
const N_FOLLOWED_FREQUENCIES: usize = 4;

/// How many coefficients to take from each part of an order.
#[derive(Clone, Copy)]
struct Reduction {
    p: usize,
    seasonal_p: usize,
    q: usize,
    seasonal_q: usize,
}

impl Reduction {
    const fn ordinary(p: usize, q: usize) -> Self {
        Self { p, seasonal_p: 0, q, seasonal_q: 0 }
    }

    const fn seasonal(seasonal_p: usize, seasonal_q: usize) -> Self {
        Self { p: 0, seasonal_p, q: 0, seasonal_q }
    }

    /// Takes `n_ar` AR and `n_ma` MA coefficients from the ordinary or the seasonal parts.
    fn of(lags: Lags, n_ar: usize, n_ma: usize) -> Self {
        match lags {
            Lags::Ordinary => Self::ordinary(n_ar, n_ma),
            Lags::Seasonal => Self::seasonal(n_ar, n_ma),
        }
    }

    /// Returns the smaller order, or `None` if `order` has too few coefficients.
    fn apply(self, order: Order) -> Option<Order> {
        Some(Order {
            p: order.p.checked_sub(self.p)?,
            seasonal_p: order.seasonal_p.checked_sub(self.seasonal_p)?,
            q: order.q.checked_sub(self.q)?,
            seasonal_q: order.seasonal_q.checked_sub(self.seasonal_q)?,
            ..order
        })
    }
}

/// The ways to take one coefficient from an order.
const ONE_FEWER: [Reduction; 4] = [
    Reduction::ordinary(1, 0),
    Reduction::seasonal(1, 0),
    Reduction::ordinary(0, 1),
    Reduction::seasonal(0, 1),
];

/// The moduli of an inverse AR root and an inverse MA root that nearly cancel. At their common
/// frequency they leave a narrow notch or peak in the spectrum.
#[derive(Clone, Copy)]
struct RootPair {
    ar: f64,
    ma: f64,
}

impl Search<'_> {
    /// Returns the estimate that the sample's autocovariances give.
    pub(super) fn moment_start(&self, order: Order) -> Vec<f64> {
        first_estimate(order, self.sample.white_noise_innovations())
    }

    /// Returns a persistent AR(1) if the observations span several steps. A fine process must be
    /// persistent for long spans to show any autocorrelation.
    pub(super) fn persistent_start(&self, order: Order) -> Option<Vec<f64>> {
        let span = self.sample.design.typical_span();
        (span > 1.0 && order.p > 0).then(|| {
            let mut params = vec![0.0; order.n_coefficients()];
            params[0] = SPAN_AUTOCORRELATION.powf(1.0 / span).atanh();
            params
        })
    }

    /// Returns the starts that need no smaller maximum.
    pub(super) fn general_starts(&self, order: Order) -> Vec<Vec<f64>> {
        let span = self.sample.design.typical_span();
        let is_short = self.n_innovations() < SHORT_SERIES;
        let mut starts = vec![self.moment_start(order)];
        if is_short && order.n_coefficients() > 1 {
            starts.push(vec![0.0; order.n_coefficients()]);
        }
        starts.extend(self.persistent_start(order));
        if span > 1.0 || is_short {
            let count =
                SCATTERED_PER_COEFFICIENT * order.n_coefficients().min(MAX_SCATTERED_COEFFICIENTS);
            let margin = SCATTER_MARGIN / span;
            starts.extend((0..count).map(|index| scattered_params(order, index, margin)));
        }
        starts
    }

    /// Returns the maxima of the orders with one coefficient fewer. For a large order it returns
    /// that of the order of half its size instead.
    pub(super) fn nested_maxima(&mut self, order: Order) -> Result<Vec<Estimate>> {
        if is_large(order) {
            return Ok(vec![self.global_maximum(halved(order))?]);
        }
        let smaller_orders = ONE_FEWER.iter().filter_map(|reduction| reduction.apply(order));
        smaller_orders.map(|smaller| self.global_maximum(smaller)).collect()
    }

    /// Returns smaller maxima with roots added near the unit circle. Only the maxima whose loss
    /// is below `max_loss` are used.
    pub(super) fn rival_starts(&mut self, order: Order, max_loss: f64) -> Result<Vec<Vec<f64>>> {
        let mut starts = Vec::new();
        if is_large(order) {
            return Ok(starts);
        }
        for lags in [Lags::Ordinary, Lags::Seasonal] {
            if let Some(base) = self.base_model(order, Reduction::of(lags, 0, 1), max_loss)? {
                starts.push(with_factors(&base, &[1.0], &[1.0, -LONE_MA_ROOT], lags));
            }
            if let Some(base) = self.base_model(order, Reduction::of(lags, 1, 1), max_loss)? {
                starts.extend(self.real_root_starts(&base, lags));
            }
        }
        if let Some(base) = self.base_model(order, Reduction::ordinary(2, 2), max_loss)? {
            starts.extend(self.complex_root_starts(order, &base)?);
        }
        Ok(starts)
    }

    /// Returns the model at the maximum of a smaller order, if there is such an order and its
    /// loss is below `max_loss`.
    fn base_model(
        &mut self,
        order: Order,
        reduction: Reduction,
        max_loss: f64,
    ) -> Result<Option<Arima>> {
        let Some(smaller) = reduction.apply(order) else {
            return Ok(None);
        };
        let estimate = self.global_maximum(smaller)?;
        Ok((estimate.loss < max_loss).then(|| smaller.model(&estimate.params)))
    }

    /// Returns the roots of a notch and of a peak, each as narrow as the series can show.
    fn notch_and_peak(&self) -> [RootPair; 2] {
        let width = (SPECTRAL_RESOLUTION / self.n_innovations() as f64)
            .clamp(MIN_FEATURE_WIDTH, MAX_FEATURE_WIDTH);
        let notch = RootPair { ar: 1.0 - width, ma: 1.0 };
        let peak = RootPair { ar: 1.0 - PEAK_AR_WIDTHS * width, ma: 1.0 - PEAK_MA_WIDTHS * width };
        [notch, peak]
    }

    /// Returns `base` with a notch or a peak at frequency 0 and, for ordinary lags, at π.
    fn real_root_starts(&self, base: &Arima, lags: Lags) -> Vec<Vec<f64>> {
        let signs: &[f64] = match lags {
            Lags::Ordinary => &[-1.0, 1.0],
            Lags::Seasonal => &[-1.0],
        };
        let mut starts = Vec::new();
        for sign in signs {
            for roots in self.notch_and_peak() {
                let ar_factor = [1.0, sign * roots.ar];
                let ma_factor = [1.0, sign * roots.ma];
                starts.push(with_factors(base, &ar_factor, &ma_factor, lags));
            }
        }
        starts
    }

    /// Returns `base` with a notch or a peak at each of the frequencies where it fits best.
    fn complex_root_starts(&mut self, order: Order, base: &Arima) -> Result<Vec<Vec<f64>>> {
        let mut starts = Vec::new();
        for roots in self.notch_and_peak() {
            let at_frequency = |i: usize| {
                let cosine = (PI * i as f64 / N_FREQUENCIES as f64).cos();
                let quadratic = |radius: f64| [1.0, -2.0 * radius * cosine, radius * radius];
                with_factors(base, &quadratic(roots.ar), &quadratic(roots.ma), Lags::Ordinary)
            };
            let candidates = (1..N_FREQUENCIES).map(at_frequency).collect();
            let ranked = self.rank(order, self.race_length(order), candidates)?;
            starts.extend(ranked.into_iter().take(N_FOLLOWED_FREQUENCIES));
        }
        Ok(starts)
    }
}

/// Returns whether an order holds too many smaller ones for all of them to be fitted.
fn is_large(order: Order) -> bool {
    let n_nested: usize = order.parts().iter().map(|part| part.len() + 1).product();
    n_nested > MAX_NESTED_ORDERS
}

/// Returns the order with half as many coefficients in each part, rounded down.
fn halved(order: Order) -> Order {
    Order {
        p: order.p / 2,
        seasonal_p: order.seasonal_p / 2,
        q: order.q / 2,
        seasonal_q: order.seasonal_q / 2,
        ..order
    }
}
