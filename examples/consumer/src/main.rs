//! The eccentric anomaly of a sun-synchronous orbit, every ten days for sixty.

mod gke {
    include!(concat!(env!("OUT_DIR"), "/gke.rs"));
}

/// For a = 7200 km and i = 98.7°.
const EPS: f64 = 1.978e-4;
const ECCENTRICITY: f64 = 0.01;
const MEAN_ANOMALY_AT_SIXTY_DAYS: f64 = 5357.0;

fn main() {
    let days = [0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0];
    let mean = days.map(|day| day / 60.0 * MEAN_ANOMALY_AT_SIXTY_DAYS);
    let mut eccentric = [0.0; 7];
    gke::Fixed::new(ECCENTRICITY, EPS).eval_slice(&mean, &mut eccentric);
    for (day, anomaly) in days.into_iter().zip(eccentric) {
        println!("day {day:2}: E = {anomaly}");
    }
}
