//! Any number of environments, stepped in one call. A single one is the case of one.

use std::num::NonZeroUsize;
use std::sync::Arc;

use lightpath::online::Choices;
use numpy::{PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::crew::Crew;
use crate::episode::{Answer, Episode, Game, Observation, needs_reset};
use crate::fault::{Fault, Result};
use crate::instance::PyInstance;
use crate::keywords::Keywords;
use crate::occupancy::{PyOccupancy, matrix};
use crate::records::{Namer, Record, table};
use crate::simulation::Experiment;
use crate::study::PyStudy;

const MOST_ENVIRONMENTS: usize = 65_536;
/// The numbers in one step's observations and masks, over all environments.
const MOST_NUMBERS: usize = 1 << 30;
/// With fewer environments than this, a thread takes longer to wake than to do its share.
const LEAST_FOR_A_THREAD: usize = 16;

#[pyclass(module = "lightpath._core")]
pub(crate) struct Environments {
    game: Game,
    episodes: Vec<Episode>,
    /// The channels in an observation: all, or none.
    channels: usize,
    crew: Crew,
}

/// What a step gives, with a row for each environment.
struct Outcome {
    features: Vec<f32>,
    free: Vec<i8>,
    masks: Vec<i8>,
    rewards: Vec<f64>,
}

/// The features, the free channels, the masks, the rewards, and which are over if any is.
type Steps<'py> = (
    Bound<'py, PyArray2<f32>>,
    Option<Bound<'py, PyArray2<i8>>>,
    Bound<'py, PyArray2<i8>>,
    Bound<'py, PyArray1<f64>>,
    Option<Bound<'py, PyArray1<bool>>>,
);
/// The same of a single environment.
type Step<'py> =
    (Bound<'py, PyArray1<f32>>, Option<Bound<'py, PyArray1<i8>>>, Bound<'py, PyArray1<i8>>, f64, bool);

#[pymethods]
impl Environments {
    #[new]
    fn new(input: &PyInstance, keywords: Keywords<'_>) -> Result<Self> {
        let network = input.network();
        let Experiment { simulation, matrix, .. } = Experiment::new(&input.instance, &keywords, None)?;
        let no_count =
            || Fault::input("an environment needs a number of wavelengths; see `wavelengths=` of `read`");
        let game = Game {
            simulation: simulation.with_replications(1),
            load: keywords.get_or_default("load")?,
            nodes: network.node_count(),
            routes: keywords.get::<usize>("k1")?.ok_or_else(|| Fault::input("an environment needs `k1`"))?,
            slots: network.wavelengths().ok_or_else(no_count)?,
        };
        if game.nodes < 2 {
            return Err(Fault::input("an environment needs two nodes"));
        }
        game.simulation.owned_stepper(game.load, 0)?;
        let count: usize = keywords.get_or_default("num_envs")?;
        let shows_channels = keywords.choose("observation", &[("routes", false), ("spectrum", true)])?;
        let channels = if shows_channels == Some(true) { network.fibre_count() * game.slots } else { 0 };
        if !(1..=MOST_ENVIRONMENTS).contains(&count) {
            return Err(Fault::input(format!(
                "num_envs is {count}, but must be from 1 to {MOST_ENVIRONMENTS}"
            )));
        }
        if count * (game.features() + game.actions() + channels) > MOST_NUMBERS {
            return Err(Fault::input(format!("one step would give more than {MOST_NUMBERS} numbers")));
        }
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let threads = NonZeroUsize::new(keywords.get_or_default("threads")?).map_or(cores, NonZeroUsize::get);
        Ok(Self {
            episodes: (0..count).map(|_| Episode::new(Choices::new(Arc::clone(&matrix)))).collect(),
            crew: Crew::new(threads.min(count / LEAST_FOR_A_THREAD)),
            game,
            channels,
        })
    }

    /// The numbers of features, fibres that are shown, routes and slots.
    fn sizes(&self) -> (usize, usize, usize, usize) {
        (self.game.features(), self.channels / self.game.slots, self.game.routes, self.game.slots)
    }

    fn reset<'py>(&mut self, py: Python<'py>, seeds: Vec<Option<u64>>) -> Result<Steps<'py>> {
        self.check_count("seeds", seeds.len())?;
        let outcome =
            self.play(py, |game, position, episode| episode.begin(game, seeds[position]).map(|()| 0.0))?;
        self.arrays(py, outcome)
    }

    /// Without actions the baseline answers. An environment that was over begins anew, and ignores its action.
    fn step<'py>(
        &mut self,
        py: Python<'py>,
        actions: Option<PyReadonlyArray1<'py, i64>>,
    ) -> Result<Steps<'py>> {
        let answers = match actions {
            Some(actions) => {
                actions.as_array().iter().map(|&action| self.answer(action)).collect::<Result<_>>()?
            }
            None => vec![Answer::Baseline; self.episodes.len()],
        };
        let outcome = self.answer_all(py, &answers)?;
        self.arrays(py, outcome)
    }

    /// The step of a single environment, which does not begin anew by itself.
    fn step_one<'py>(&mut self, py: Python<'py>, action: Option<i64>) -> Result<Step<'py>> {
        if self.episodes[0].is_over() {
            return Err(needs_reset());
        }
        let answer = action.map_or(Ok(Answer::Baseline), |action| self.answer(action))?;
        let Outcome { features, free, masks, rewards } = self.answer_all(py, &[answer])?;
        let free = (!free.is_empty()).then(|| PyArray1::from_vec(py, free));
        let (features, mask) = (PyArray1::from_slice(py, &features), PyArray1::from_slice(py, &masks));
        Ok((features, free, mask, rewards[0], self.episodes[0].is_over()))
    }

    fn baseline_actions<'py>(&mut self, py: Python<'py>) -> Result<Bound<'py, PyArray1<i64>>> {
        let Self { game, episodes, .. } = self;
        let action = |episode: &mut Episode| Ok(episode.baseline_action(game)? as i64);
        Ok(PyArray1::from_vec(py, py.detach(|| episodes.iter_mut().map(action).collect::<Result<_>>())?))
    }

    fn studies(&self) -> Vec<Option<PyStudy>> {
        self.episodes.iter().map(|episode| episode.study.clone().map(PyStudy)).collect()
    }

    /// That of the first environment, as are the request and the routes.
    fn occupancy(&self) -> Result<PyOccupancy> {
        Ok(PyOccupancy(self.episodes[0].occupancy()?.clone()))
    }

    fn request<'py>(&self, py: Python<'py>) -> Result<Record<'py>> {
        let (request, protection) = self.episodes[0].request()?;
        Ok(Namer { py, network: self.episodes[0].occupancy()?.network() }.request(request, protection)?)
    }

    fn routes<'py>(&self, py: Python<'py>) -> Result<Bound<'py, pyo3::types::PyTuple>> {
        let namer = Namer { py, network: self.episodes[0].occupancy()?.network() };
        Ok(table(py, self.episodes[0].choices().iter().map(|choice| namer.route(choice.route)))?)
    }
}

/// One environment, with its place in the arrays of a step.
struct Seat<'a> {
    episode: &'a mut Episode,
    observation: Observation<'a>,
    reward: &'a mut f64,
}

impl Seat<'_> {
    fn advance(&mut self, game: &Game) -> Result<()> {
        self.episode.advance()?;
        if !self.episode.is_between_requests() {
            self.episode.observe(game, &mut self.observation);
        }
        Ok(())
    }
}

impl Environments {
    fn answer(&self, action: i64) -> Result<Answer> {
        let last = self.game.refusal();
        let known = usize::try_from(action).ok().filter(|&action| action <= last);
        known
            .map(Answer::Action)
            .ok_or_else(|| Fault::input(format!("action {action} is not from 0 to {last}")))
    }

    fn check_count(&self, what: &str, count: usize) -> Result<()> {
        match self.episodes.len() {
            wanted if wanted == count => Ok(()),
            wanted => Err(Fault::input(format!("there are {count} {what} for {wanted} environments"))),
        }
    }

    fn answer_all(&mut self, py: Python<'_>, answers: &[Answer]) -> Result<Outcome> {
        self.check_count("actions", answers.len())?;
        if !self.episodes.iter().all(|episode| episode.is_asked() || episode.is_over()) {
            return Err(needs_reset());
        }
        self.play(py, |game, position, episode| {
            if episode.is_over() {
                return episode.begin(game, None).map(|()| 0.0);
            }
            Ok(if episode.answer(game, answers[position])? { 1.0 } else { -1.0 })
        })
    }

    /// Lets `act` give each environment its reward, and then brings all to their next requests.
    fn play(
        &mut self,
        py: Python<'_>,
        act: impl Fn(&Game, usize, &mut Episode) -> Result<f64> + Sync,
    ) -> Result<Outcome> {
        let Self { game, episodes, channels, crew } = self;
        let mut outcome = Outcome {
            features: vec![0.0; episodes.len() * game.features()],
            free: vec![0; episodes.len() * *channels],
            masks: vec![0; episodes.len() * game.actions()],
            rewards: vec![0.0; episodes.len()],
        };
        let mut seats = outcome.seats(game, episodes);
        crew.for_each(py, &mut seats, |position, seat| {
            *seat.reward = act(game, position, seat.episode)?;
            seat.advance(game)
        })?;
        seats.retain(|seat| seat.episode.is_between_requests());
        while !seats.is_empty() {
            py.check_signals()?;
            crew.for_each(py, &mut seats, |_, seat| seat.advance(game))?;
            seats.retain(|seat| seat.episode.is_between_requests());
        }
        Ok(outcome)
    }

    fn arrays<'py>(
        &self,
        py: Python<'py>,
        Outcome { features, free, masks, rewards }: Outcome,
    ) -> Result<Steps<'py>> {
        let are_over = self.episodes.iter().map(Episode::is_over);
        Ok((
            matrix(py, features, self.game.features())?,
            (self.channels > 0).then(|| matrix(py, free, self.channels)).transpose()?,
            matrix(py, masks, self.game.actions())?,
            PyArray1::from_slice(py, &rewards),
            are_over.clone().any(|is_over| is_over).then(|| PyArray1::from_iter(py, are_over)),
        ))
    }
}

impl Outcome {
    fn seats<'a>(&'a mut self, game: &Game, episodes: &'a mut [Episode]) -> Vec<Seat<'a>> {
        let channels = self.free.len() / episodes.len();
        let mut free = self.free.chunks_exact_mut(channels.max(1));
        let rows =
            self.features.chunks_exact_mut(game.features()).zip(self.masks.chunks_exact_mut(game.actions()));
        let observations = rows.map(|(features, mask)| Observation {
            features,
            mask,
            free: free.next().unwrap_or_default(),
        });
        let seats = episodes.iter_mut().zip(observations).zip(&mut self.rewards);
        seats.map(|((episode, observation), reward)| Seat { episode, observation, reward }).collect()
    }
}
