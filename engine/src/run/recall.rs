//! The answers at one prime, kept in case its fit has to be done again.

use ffield::{BoxError, Probes, Values};
use rustc_hash::FxHashMap;

use crate::source::{Source, scatter};

/// The words that are kept for each term being lifted: enough for a point in seven variables, and
/// less than the fit itself takes. Points beyond that are asked for again.
const WORDS_PER_TERM: usize = 8;
/// Room that small problems get, whatever their number of variables.
const LEAST_WORDS: usize = 1 << 18;

pub(super) struct Recall {
    rounds: Vec<Round>,
    /// The words that may still be kept.
    room: usize,
    /// The round of each point, and its place there. Only a second fit pays for this.
    index: Option<FxHashMap<Vec<u64>, (usize, usize)>>,
}

struct Round {
    probes: Probes,
    outputs: Vec<usize>,
    values: Values,
}

impl Recall {
    /// With no terms, nothing is kept.
    pub(super) fn with_room_for(terms: usize) -> Self {
        let room = if terms == 0 { 0 } else { LEAST_WORDS.max(WORDS_PER_TERM * terms) };
        Self { rounds: Vec::new(), room, index: None }
    }

    /// Stops keeping answers, and gives those that were kept from now on.
    pub(super) fn start_answering(&mut self) {
        let mut index = FxHashMap::default();
        for (number, round) in self.rounds.iter().enumerate() {
            for place in 0..round.probes.len() {
                index.insert(round.probes.point(place), (number, place));
            }
        }
        self.index = Some(index);
    }

    /// [`Source::ask`], but for the points that are recalled.
    pub(super) fn ask(
        &mut self,
        source: &mut Source<'_>,
        probes: &Probes,
        outputs: &[usize],
    ) -> Result<Values, BoxError> {
        let Some(index) = &self.index else {
            let values = source.ask(probes, outputs)?;
            self.keep(probes, outputs, &values);
            return Ok(values);
        };
        let mut values = Values::new(probes.len(), outputs.len());
        let mut missing = Vec::new();
        // Where `outputs` stand in each round that has them all.
        let mut columns: FxHashMap<usize, Option<Vec<usize>>> = FxHashMap::default();
        for point in 0..probes.len() {
            let Some(&(number, place)) = index.get(&probes.point(point)) else {
                missing.push(point);
                continue;
            };
            let round = &self.rounds[number];
            match columns.entry(number).or_insert_with(|| round.columns_of(outputs)) {
                None => missing.push(point),
                Some(_) if round.values.failed(place) => values.set(point, None),
                Some(columns) => {
                    for (output, &column) in columns.iter().enumerate() {
                        values.column_mut(output)[point] = round.values.column(column)[place];
                    }
                }
            }
        }
        if !missing.is_empty() {
            scatter(&mut values, &missing, &source.ask(&probes.select(&missing), outputs)?);
        }
        Ok(values)
    }

    fn keep(&mut self, probes: &Probes, outputs: &[usize], values: &Values) {
        let words = probes.len() * (probes.variables() + outputs.len()) + outputs.len();
        if let Some(room) = self.room.checked_sub(words) {
            self.room = room;
            let outputs = outputs.to_vec();
            self.rounds.push(Round { probes: probes.clone(), outputs, values: values.clone() });
        }
    }
}

impl Round {
    fn columns_of(&self, outputs: &[usize]) -> Option<Vec<usize>> {
        outputs.iter().map(|output| self.outputs.binary_search(output).ok()).collect()
    }
}
