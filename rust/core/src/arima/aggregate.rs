//! The model that a process follows once it is aggregated (Lee 2016, chapter 2).
//!
//! Everything runs in extended precision and no root is ever computed, since repeated roots
//! can be found to only a fraction of the working digits.

use super::Arima;
use super::model::finite;
use crate::error::require;
use crate::numerics::extended::{Extended, rounded};
use crate::numerics::factor::factor_autocovariances;
use crate::numerics::linear::{inner, subtract_multiple};
use crate::numerics::polynomial::{
    divide, lag_product, multiply, multiply_by_ones, trimmed, with_leading_one,
};
use crate::numerics::real::{Field, broadcast};
use crate::series::{Grain, How};
use crate::{Error, Result};

const MOST_LINK_WEIGHTS: usize = 50_000_000;
/// Powers of roots that agree to the rounding of the coefficients count as one root.
const COINCIDENCE: f64 = 2e-15;

/// What aggregation does to each factor of a model.
struct Link {
    weights: Vec<Extended>,
    ar: Vec<Extended>,
    seasonal_ar: Vec<Extended>,
    period: usize,
    /// Old seasonal cycles in one new one.
    cycles: usize,
}

impl Arima {
    /// The finite polynomial that links the fine innovations to the aggregate's MA part.
    pub fn link_weights(&self, grain: Grain) -> Result<Vec<f64>> {
        finite(rounded(&self.link(grain)?.weights), "the link weights")
    }

    /// The model of the aggregated series. Its MA part is multiplied out, and so is its
    /// seasonal part when the span is a multiple of the period.
    pub fn aggregate(&self, grain: Grain) -> Result<Self> {
        if grain.span == 1 {
            return Ok(self.clone());
        }
        let mut link = self.link(grain)?;
        let lags = (0..link.weights.len()).step_by(grain.span);
        let mut autocovariances: Vec<Extended> =
            lags.map(|lag| lag_product(&link.weights, lag)).collect();
        let negligible =
            1e-28 * finite(rounded(&autocovariances), "the aggregate's autocovariances")?[0];
        while autocovariances.pop_if(|last| last.high.abs() < negligible).is_some() {}
        let (ma, variance) = factor_autocovariances(&autocovariances);

        let (mut d, mut seasonal_d) = (self.d, self.seasonal_d);
        if link.period == 1 {
            link.ar = multiply(&link.ar, &link.seasonal_ar, 1);
            link.seasonal_ar.truncate(1);
            d += std::mem::take(&mut seasonal_d);
        }
        let coefficients = |polynomial: &[Extended]| {
            trimmed(&rounded(&polynomial[1..])).iter().map(|c| -c).collect()
        };
        let seasonal_ar: Vec<f64> = coefficients(&link.seasonal_ar);
        let growth = (grain.span as f64).powi(self.d as i32)
            * (link.cycles as f64).powi(self.seasonal_d as i32);
        let aggregate = Self {
            ar: coefficients(&link.ar),
            d,
            ma: rounded(&ma[1..]),
            period: if seasonal_d + seasonal_ar.len() > 0 { link.period } else { 0 },
            seasonal_ar,
            seasonal_d,
            seasonal_ma: Vec::new(),
            sigma2: self.sigma2 * variance.high,
            mean: self.mean * growth * grain.gain(),
        };
        finite(vec![aggregate.sigma2, aggregate.mean], "the aggregate's variance or mean")?;
        aggregate.validate().map_err(|_| {
            Error::Input("the aggregate's AR roots are too near 1 for double precision; express them through d".into())
        })?;
        Ok(aggregate)
    }

    fn link(&self, Grain { span, how }: Grain) -> Result<Link> {
        require!(span >= 1, "span must be at least 1");
        let period = self.period.max(1);
        let shared = greatest_common_divisor(span, period);
        let cycles = span / shared;
        let seasonal_degree = (self.seasonal_ar.len() + self.seasonal_d).saturating_mul(period);
        let length = span
            .saturating_mul(self.ar.len() + self.d + 1)
            .saturating_add(cycles.saturating_mul(seasonal_degree));
        require!(
            length <= MOST_LINK_WEIGHTS,
            "span={span} needs over {MOST_LINK_WEIGHTS} link weights; aggregate in stages"
        );

        let mut weights: Vec<Extended> = broadcast(trimmed(&self.ma_polynomial()));
        let mut raise = |coefficients: &[f64], power: usize, stride: usize| {
            let fine: Vec<Extended> = with_leading_one(trimmed(coefficients), -1.0);
            let coarse = raise_roots(&fine, power);
            let product = multiply(&weights, &coarse, power * stride);
            weights = divide(&product, &fine, stride, product.len() - (fine.len() - 1) * stride);
            coarse
        };
        let (ar, seasonal_ar) =
            (raise(&self.ar, span, 1), raise(&self.seasonal_ar, cycles, period));
        for _ in 0..self.d + usize::from(matches!(how, How::Sum | How::Mean)) {
            weights = multiply_by_ones(&weights, span, 1);
        }
        for _ in 0..self.seasonal_d {
            weights = multiply_by_ones(&weights, cycles, period);
        }
        if how == How::Mean {
            weights.iter_mut().for_each(|weight| *weight = *weight / Extended::of(span as f64));
        }
        Ok(Link { weights, ar, seasonal_ar, period: period / shared, cycles })
    }
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// The shortest Φ for which φ(B) divides Φ(B^power). Its inverse roots are φ's to that power,
/// those that coincide being merged (hidden periodicity).
///
/// With polynomials taken modulo the reversed φ, this is the first linear relation among
/// 1, z, z², ..., where z = x^power. Gram-Schmidt finds it.
fn raise_roots(polynomial: &[Extended], power: usize) -> Vec<Extended> {
    let degree = polynomial.len() - 1;
    if degree == 0 || power == 1 {
        return polynomial.to_vec();
    }
    let times = |a: &[Extended], b: &[Extended]| {
        let mut product = multiply(a, b, 1);
        for top in (degree..product.len()).rev() {
            for j in 1..=degree {
                product[top - j] = product[top - j].minus_product(product[top], polynomial[j]);
            }
        }
        product.resize(degree, Extended::zero());
        product
    };
    let one = times(&[Extended::one()], &[Extended::one()]);
    let z = (0..=power.ilog2()).rev().fold(one.clone(), |z, bit| {
        let squared = times(&z, &z);
        if power >> bit & 1 == 1 { times(&squared, &broadcast(&[0.0, 1.0])) } else { squared }
    });

    // Orthonormal vectors, each with the polynomial in z that gives it.
    let mut basis = vec![(one, vec![Extended::one()])];
    loop {
        let (last, last_relation) = &basis[basis.len() - 1];
        let (mut vector, mut relation) =
            (times(last, &z), [&[Extended::zero()], &last_relation[..]].concat());
        let length = inner(&vector, &vector).high.sqrt();
        for (earlier, earlier_relation) in basis.iter().chain(&basis) {
            let overlap = inner(&vector, earlier);
            subtract_multiple(&mut vector, overlap, earlier);
            subtract_multiple(&mut relation, overlap, earlier_relation);
        }
        let rest = inner(&vector, &vector).high.sqrt();
        if basis.len() == degree || rest <= COINCIDENCE * length + 1e-100 {
            let leading = relation[basis.len()];
            return relation.iter().rev().map(|&c| c / leading).collect();
        }
        let scaled = |values: Vec<Extended>| {
            values.into_iter().map(|value| value / Extended::of(rest)).collect()
        };
        basis.push((scaled(vector), scaled(relation)));
    }
}
