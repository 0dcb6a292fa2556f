//! `cfrit-sweep design` on an envelope with no data.

use serde_json::{Value, json};

use super::{answer, wording};
use crate::cfrit::Circuit;
use crate::cli::terminal::console;
use crate::design::Envelope;
use crate::error::Result;
use crate::experiment::Request;
use crate::review::Review;
use crate::sweep::{Forecast, Scheme, Setup};

pub fn run(request: &Request, envelope: &Envelope, json: bool) -> Result<()> {
    let settings = request.settings();
    let review = Review::new(Default::default(), &settings.idle_keys);
    console::show_doubts(&review, settings.is_strict)?;
    let setup = settings.setup_for(envelope);
    let forecast = setup.forecast(envelope);
    request.refuse_oversize(&forecast.envelope.pair())?;
    if json {
        return console::print_json(answer::without_a_gain(as_json(&forecast, &setup), &review));
    }
    console::print(format_args!(
        "Use {} for any record within the envelope.\n\
         It is proved not to overflow and to stay within ε = {}, for {} {}.\n{}\n{}",
        wording::flags(&forecast.envelope.pair(), &setup),
        setup.tolerance,
        wording::size(envelope.size()),
        wording::method(&setup),
        wording::no_secrecy(setup.scheme).map(|line| line + "\n").unwrap_or_default(),
        in_every_setting(setup, envelope)
    ))
}

fn as_json(Forecast { paper, envelope }: &Forecast, setup: &Setup) -> Value {
    let pairs = json!({ "paper": answer::of_papers_pair(paper, setup), "envelope": answer::of_envelope(envelope) });
    answer::joined([pairs, answer::of_setup(setup)])
}

/// The paper's pair, and the envelope's in each scheme and circuit.
fn in_every_setting(setup: Setup, envelope: &Envelope) -> String {
    let paper = Setup { scheme: Scheme::default(), data_scale: Default::default(), ..setup }.forecast(envelope).paper;
    let mut rows = vec![wording::pair_row("the paper's, which is no guarantee", &paper.pair(), ["1".into()])];
    for &scheme in Scheme::ALL {
        let circuits = if scheme.facts().has_circuit_and_backend { Circuit::ALL } else { &Circuit::ALL[..1] };
        for &circuit in circuits {
            let setup = Setup { scheme, circuit, ..setup };
            let pair = setup.plan_for(*envelope).guarantee();
            let name = format!("the envelope's, {}", wording::method(&setup));
            let beyond = if pair.pair().is_within_reach() { "" } else { " (out of reach)" };
            rows.push(vec![name, format!("{}{beyond}", pair.kappa), pair.gamma.brief(), pair.data_scale.to_string()]);
        }
    }
    wording::columns(&["pair", "κ", "γ", "data scale"], rows)
}
