//! The orders of a seasonal ARIMA model, and where each of its parts lies in a flat vector.
//!
//! A vector of coefficients or of parameters holds four *parts* in turn: AR, seasonal AR, MA and
//! seasonal MA.

use std::ops::Range;

use timegrain_series::Differencing;

use super::Arima;

/// The orders of an ARIMA(p, d, q)(P, D, Q) model, and its seasonal period.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Order {
    /// The number of AR coefficients.
    pub p: usize,
    /// The number of ordinary differences.
    pub d: usize,
    /// The number of MA coefficients.
    pub q: usize,
    /// The number of seasonal AR coefficients, P.
    pub seasonal_p: usize,
    /// The number of seasonal differences, D.
    pub seasonal_d: usize,
    /// The number of seasonal MA coefficients, Q.
    pub seasonal_q: usize,
    /// The number of fine steps in a seasonal cycle.
    pub period: usize,
}

impl Order {
    /// Returns the number of ARMA coefficients, the seasonal ones included.
    #[inline(always)]
    pub fn n_coefficients(self) -> usize {
        self.p + self.seasonal_p + self.q + self.seasonal_q
    }

    /// Returns the number of AR coefficients, the seasonal ones included.
    #[inline(always)]
    pub(crate) fn ar_size(self) -> usize {
        self.p + self.seasonal_p
    }

    /// Returns the positions of the ordinary AR part.
    #[inline(always)]
    pub fn ar_part(self) -> Range<usize> {
        0..self.p
    }

    /// Returns the positions of the seasonal AR part.
    #[inline(always)]
    pub(crate) fn seasonal_ar_part(self) -> Range<usize> {
        self.p..self.ar_size()
    }

    /// Returns the positions of the ordinary MA part.
    #[inline(always)]
    pub fn ma_part(self) -> Range<usize> {
        self.ar_size()..self.ar_size() + self.q
    }

    /// Returns the positions of the seasonal MA part.
    #[inline(always)]
    pub(crate) fn seasonal_ma_part(self) -> Range<usize> {
        self.ar_size() + self.q..self.n_coefficients()
    }

    /// Returns the positions of the AR, seasonal AR, MA and seasonal MA parts, in that order.
    #[inline(always)]
    pub(crate) fn parts(self) -> [Range<usize>; 4] {
        [self.ar_part(), self.seasonal_ar_part(), self.ma_part(), self.seasonal_ma_part()]
    }

    /// Returns whether the model has any seasonal coefficient or seasonal difference.
    pub(crate) fn is_seasonal(self) -> bool {
        self.seasonal_p + self.seasonal_d + self.seasonal_q > 0
    }

    /// Returns the operator that takes the ordinary and the seasonal differences.
    pub fn differencing(self) -> Differencing {
        Differencing::new(self.d, self.seasonal_d, self.period)
    }

    /// Returns the longest lag on either side of the model, differencing included.
    pub(crate) fn max_lag(self) -> usize {
        let ar_lag = self.p + self.d + self.period * (self.seasonal_p + self.seasonal_d);
        let ma_lag = self.q + self.period * self.seasonal_q;
        ar_lag.max(ma_lag)
    }
}

impl Arima {
    /// Returns the model's orders. A coefficient counts even if it is zero.
    pub fn order(&self) -> Order {
        Order {
            p: self.ar.len(),
            d: self.d,
            q: self.ma.len(),
            seasonal_p: self.seasonal_ar.len(),
            seasonal_d: self.seasonal_d,
            seasonal_q: self.seasonal_ma.len(),
            period: self.period,
        }
    }
}
