//! Linear systems in plain doubles. The study judges gains with these, and with none of the program's own code.

use nalgebra::{Complex, DMatrix, DVector};

pub type Pole = Complex<f64>;

/// x(t+1) = Ax + Bu, or dx/dt = Ax + Bu before it is sampled.
#[derive(Clone)]
pub struct System {
    pub a: DMatrix<f64>,
    pub b: DVector<f64>,
}

impl System {
    pub fn new(rows: &[&[f64]], b: &[f64]) -> Self {
        Self { a: DMatrix::from_row_slice(b.len(), b.len(), &rows.concat()), b: DVector::from_row_slice(b) }
    }

    pub fn order(&self) -> usize {
        self.b.len()
    }

    pub fn sampled(&self, period: f64) -> Self {
        let order = self.order();
        let mut whole = self.a.clone().resize(order + 1, order + 1, 0.0);
        whole.view_mut((0, order), (order, 1)).copy_from(&self.b);
        let held = (whole * period).exp();
        Self { a: held.view((0, 0), (order, order)).into(), b: held.column(order).rows(0, order).into() }
    }

    pub fn closed(&self, gain: &DVector<f64>) -> Self {
        Self { a: &self.a + &self.b * gain.transpose(), b: self.b.clone() }
    }

    /// Ackermann's formula on A − I, which stays well conditioned under fast sampling.
    pub fn place(&self, poles: &[Pole]) -> DVector<f64> {
        let order = self.order();
        let unit = DMatrix::<f64>::identity(order, order);
        let shifted = &self.a - &unit;
        let columns: Vec<_> = std::iter::successors(Some(self.b.clone()), |b| Some(&shifted * b)).take(order).collect();
        let mut wanted = unit.map(Pole::from);
        for pole in poles {
            wanted *= shifted.map(Pole::from) - unit.map(Pole::from) * (pole - 1.0);
        }
        let last = DMatrix::from_rows(&columns.iter().map(DVector::transpose).collect::<Vec<_>>()).lu();
        -(wanted.map(|entry| entry.re).transpose() * last.solve(&unit.column(order - 1).into_owned()).unwrap())
    }

    pub fn is_stable(&self) -> bool {
        // The powers of a stable matrix vanish: this is the 2³⁰th.
        (0..30).fold(self.a.clone(), |power, _| &power * &power).iter().all(|entry| entry.abs() < 1e-6)
    }

    pub fn response(&self, frequency: f64) -> DVector<Pole> {
        let z = DMatrix::<Pole>::identity(self.order(), self.order()) * Pole::new(frequency.cos(), frequency.sin());
        (z - self.a.map(Pole::from)).lu().solve(&self.b.map(Pole::from)).unwrap()
    }

    /// The largest distance of one of the first so many states' responses from the wanted one, as a share of that one's
    /// peak. It is infinite if this system is unstable.
    pub fn distance_from(&self, wanted: &Self, states: usize) -> f64 {
        if !self.is_stable() {
            return f64::INFINITY;
        }
        let frequencies = (0..=120).map(|k| std::f64::consts::PI * 1e-4f64.powf(f64::from(k) / 120.0));
        let responses: Vec<_> = frequencies.map(|at| (wanted.response(at), self.response(at))).collect();
        let error = |j: usize| {
            let furthest = responses.iter().map(|(wanted, own)| (wanted[j] - own[j]).norm_sqr()).fold(0.0, f64::max);
            (furthest / responses.iter().map(|(wanted, _)| wanted[j].norm_sqr()).fold(0.0, f64::max)).sqrt()
        };
        (0..states).map(error).fold(0.0, f64::max)
    }

    /// The numerators and the denominator in z, by Faddeev and LeVerrier's recursion.
    pub fn transfer_functions(&self) -> (Vec<Vec<f64>>, Vec<f64>) {
        let order = self.order();
        let mut adjugate = DMatrix::identity(order, order);
        let mut numerators = vec![Vec::new(); order];
        let mut denominator = vec![1.0];
        for k in 1..=order {
            numerators.iter_mut().zip(&(&adjugate * &self.b)).for_each(|(numerator, &entry)| numerator.push(entry));
            let product = &self.a * adjugate;
            denominator.push(-product.trace() / k as f64);
            adjugate = product + DMatrix::identity(order, order) * denominator[k];
        }
        (numerators, denominator)
    }
}
