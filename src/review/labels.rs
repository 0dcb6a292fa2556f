//! What the user calls the signals and the samples of a record.

#[derive(Clone, Debug)]
pub struct Labels {
    /// Of u, and then of each state.
    pub names: Vec<String>,
    /// "line" for text and sheets, and otherwise what stands for a line.
    pub row_word: &'static str,
    /// The line of each sample. If it is empty, the samples count from 1.
    pub lines: Vec<u32>,
}

impl Labels {
    /// u and x1..xn.
    pub fn usual(order: usize) -> Self {
        let names = std::iter::once("u".into()).chain((1..=order).map(|j| format!("x{j}"))).collect();
        Self { names, row_word: "sample", lines: Vec::new() }
    }

    /// Signal 0 is u, and signal j is xⱼ.
    pub(super) fn signal(&self, signal: usize) -> String {
        format!("{:?}", self.names[signal])
    }

    pub(super) fn state(&self, state: usize) -> String {
        self.signal(state + 1)
    }

    pub fn row(&self, sample: usize) -> String {
        format!("{} {}", self.row_word, self.lines.get(sample).map_or(sample + 1, |&line| line as usize))
    }
}
