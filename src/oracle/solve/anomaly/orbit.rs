//! From one anomaly, or from the time, to the rest: what is valid, and the caller's revolution.

use super::conics::{Conic, gap};
use crate::number::{Double, Libm, Shortest, power_of_two};
use crate::solve::error::{SolveError, check_finite, check_positive};

/// One of the three anomalies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anomaly {
    Mean,
    Eccentric,
    True,
}

impl Anomaly {
    pub const ALL: [Self; 3] = [Self::Mean, Self::Eccentric, Self::True];

    pub fn symbol(self) -> &'static str {
        ["M", "E", "f"][self as usize]
    }

    /// M, E and f, where this one is `angle`.
    pub fn convert(self, angle: Double, e: f64) -> Result<[Double; 3], SolveError> {
        check_finite(self.symbol(), angle.high)?;
        let conic = conic(e)?;
        let (whole, rest) = conic.split(angle);
        if rest.high == 0.0 {
            return Ok([angle; 3]);
        }
        let eccentric = match self {
            Self::Mean => conic.eccentric_from_mean(rest),
            Self::Eccentric => rest,
            Self::True => {
                conic.eccentric_from_true(rest).ok_or_else(|| beyond_asymptote(rest, e))?
            }
        };
        let all = Self::ALL.map(|wanted| match wanted {
            _ if wanted == self => angle,
            Self::Mean => whole + conic.mean_from_eccentric(eccentric),
            Self::Eccentric => whole + eccentric,
            Self::True => whole + conic.true_from_eccentric(eccentric),
        });
        if all[0].high.is_finite() {
            Ok(all)
        } else {
            Err(SolveError::out_of_range(self.symbol(), angle.high, "M would overflow"))
        }
    }
}

pub(super) fn conic(e: f64) -> Result<Conic, SolveError> {
    check_finite("e", e)?;
    if e < 0.0 {
        return Err(SolveError::out_of_range("e", e, "an eccentricity is at least 0"));
    }
    Ok(Conic::of(e))
}

fn beyond_asymptote(f: Double, e: f64) -> SolveError {
    let limit = 2.0 * (e + 1.0).sqrt().libm_atan2((e - 1.0).sqrt());
    let mut rule = format!(
        "it is on or beyond the asymptote; at e = {}, |f| is below {} rad, or {:.6}deg",
        Shortest(e),
        Shortest(limit),
        limit.to_degrees()
    );
    let turned = Conic::Ellipse(0.0).split(f).1;
    if f.high.abs() < 1e6 && Conic::of(e).eccentric_from_true(turned).is_some() {
        rule += "; an open orbit has no further revolutions, so take them off f";
    }
    SolveError::out_of_range("f", f.high, rule)
}

/// The true anomaly and the distance at the time `t` since periapsis.
pub(super) fn position(t: f64, q: f64, e: f64, mu: f64) -> Result<[Double; 2], SolveError> {
    check_finite("t", t)?;
    check_positive("q", q)?;
    check_positive("mu", mu)?;
    let conic = conic(e)?;
    let tau = Double::from(mu).sqrt() / Double::from(q).sqrt() * (Double::from(t) / q);
    // So near periapsis the motion is uniform, and M could underflow.
    let swept = tau * (Double::from(e) + 1.0).sqrt();
    if swept.high.abs() < 1e-20 {
        return Ok([if t == 0.0 { t.into() } else { swept }, q.into()]);
    }
    let mean = match conic {
        Conic::Parabola => tau * Double::from(0.5).sqrt(),
        _ => tau * gap(e) * gap(e).sqrt(),
    };
    at_mean(conic, mean, q.into()).filter(|[_, radius]| radius.high.is_finite()).ok_or_else(|| {
        SolveError::out_of_range("t", t, "it is too far from periapsis; check the units")
    })
}

/// The same at a mean anomaly, unless that is too large to have a place in its revolution.
pub(super) fn at_mean(conic: Conic, mean: Double, q: Double) -> Option<[Double; 2]> {
    let is_lost = matches!(conic, Conic::Ellipse(_)) && mean.high.abs() > power_of_two(60);
    (mean.high.is_finite() && !is_lost).then(|| {
        let (whole, rest) = conic.split(mean);
        let eccentric = conic.eccentric_from_mean(rest);
        [whole + conic.true_from_eccentric(eccentric), conic.radius(rest, eccentric) * q]
    })
}
