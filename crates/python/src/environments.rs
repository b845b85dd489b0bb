//! Any number of environments, stepped in one call. A single one is the case of one.

use std::num::NonZeroUsize;
use std::sync::Arc;

use lightpath::online::Choices;
use numpy::{PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::episode::{Answer, EnvSpec, Episode, Observation, needs_reset};
use crate::error::{CallError, Result};
use crate::instance::PyInstance;
use crate::keywords::Keywords;
use crate::occupancy::{PyOccupancy, matrix};
use crate::records::{Namer, Record, table};
use crate::simulation::Experiment;
use crate::study::PyStudy;
use crate::workers::Workers;

const MOST_ENVIRONMENTS: usize = 65_536;
/// The numbers in one step's observations and masks, over all environments.
const MOST_NUMBERS: usize = 1 << 30;
/// With fewer environments than this, a thread takes longer to wake than to do its share.
const LEAST_FOR_A_THREAD: usize = 16;

#[pyclass(module = "lightpath._core")]
pub(crate) struct Environments {
    spec: EnvSpec,
    episodes: Vec<Episode>,
    /// The channels in an observation: all, or none.
    channels: usize,
    workers: Workers,
}

/// What a step gives, with a row for each environment.
struct StepArrays {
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
        let Experiment { simulation, matrix, .. } = Experiment::new(input, &keywords, None)?;
        let no_count =
            || CallError::input("an environment needs a number of wavelengths; see `wavelengths=` of `read`");
        let spec = EnvSpec {
            simulation: simulation.with_replications(1),
            load: keywords.get_or_default("load")?,
            nodes: network.node_count(),
            routes: keywords
                .get::<usize>("k1")?
                .ok_or_else(|| CallError::input("an environment needs `k1`"))?,
            slots: network.wavelengths().ok_or_else(no_count)?,
        };
        if spec.nodes < 2 {
            return Err(CallError::input("an environment needs two nodes"));
        }
        spec.simulation.owned_stepper(spec.load, 0)?;
        let count: usize = keywords.get_or_default("num_envs")?;
        let shows_channels = keywords.choose("observation", &[("routes", false), ("spectrum", true)])?;
        let channels = if shows_channels == Some(true) { network.fibre_count() * spec.slots } else { 0 };
        if !(1..=MOST_ENVIRONMENTS).contains(&count) {
            return Err(CallError::input(format!(
                "num_envs is {count}, but must be from 1 to {MOST_ENVIRONMENTS}"
            )));
        }
        if count * (spec.features() + spec.actions() + channels) > MOST_NUMBERS {
            return Err(CallError::input(format!("one step would give more than {MOST_NUMBERS} numbers")));
        }
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let threads = NonZeroUsize::new(keywords.get_or_default("threads")?).map_or(cores, NonZeroUsize::get);
        Ok(Self {
            episodes: (0..count).map(|_| Episode::new(Choices::new(Arc::clone(&matrix)))).collect(),
            workers: Workers::new(threads.min(count / LEAST_FOR_A_THREAD)),
            spec,
            channels,
        })
    }

    /// The numbers of features, fibres that are shown, routes and slots.
    fn sizes(&self) -> (usize, usize, usize, usize) {
        (self.spec.features(), self.channels / self.spec.slots, self.spec.routes, self.spec.slots)
    }

    fn reset<'py>(&mut self, py: Python<'py>, seeds: Vec<Option<u64>>) -> Result<Steps<'py>> {
        self.check_count("seeds", seeds.len())?;
        let step =
            self.play(py, |spec, position, episode| episode.begin(spec, seeds[position]).map(|()| 0.0))?;
        self.arrays(py, step)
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
        let step = self.answer_all(py, &answers)?;
        self.arrays(py, step)
    }

    /// The step of a single environment, which does not begin anew by itself.
    fn step_one<'py>(&mut self, py: Python<'py>, action: Option<i64>) -> Result<Step<'py>> {
        if self.episodes[0].is_over() {
            return Err(needs_reset());
        }
        let answer = action.map_or(Ok(Answer::Baseline), |action| self.answer(action))?;
        let StepArrays { features, free, masks, rewards } = self.answer_all(py, &[answer])?;
        let free = (!free.is_empty()).then(|| PyArray1::from_vec(py, free));
        let (features, mask) = (PyArray1::from_slice(py, &features), PyArray1::from_slice(py, &masks));
        Ok((features, free, mask, rewards[0], self.episodes[0].is_over()))
    }

    fn baseline_actions<'py>(&mut self, py: Python<'py>) -> Result<Bound<'py, PyArray1<i64>>> {
        let Self { spec, episodes, .. } = self;
        let action = |episode: &mut Episode| Ok(episode.baseline_action(spec)? as i64);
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

/// One environment, with its row in the arrays of a step.
struct StepRow<'a> {
    episode: &'a mut Episode,
    observation: Observation<'a>,
    reward: &'a mut f64,
}

impl StepRow<'_> {
    fn advance(&mut self, spec: &EnvSpec) -> Result<()> {
        self.episode.advance()?;
        if !self.episode.is_between_requests() {
            self.episode.observe(spec, &mut self.observation);
        }
        Ok(())
    }
}

impl Environments {
    fn answer(&self, action: i64) -> Result<Answer> {
        let last = self.spec.refusal();
        let known = usize::try_from(action).ok().filter(|&action| action <= last);
        known
            .map(Answer::Action)
            .ok_or_else(|| CallError::input(format!("action {action} is not from 0 to {last}")))
    }

    fn check_count(&self, what: &str, count: usize) -> Result<()> {
        match self.episodes.len() {
            wanted if wanted == count => Ok(()),
            wanted => Err(CallError::input(format!("there are {count} {what} for {wanted} environments"))),
        }
    }

    fn answer_all(&mut self, py: Python<'_>, answers: &[Answer]) -> Result<StepArrays> {
        self.check_count("actions", answers.len())?;
        if !self.episodes.iter().all(|episode| episode.is_asked() || episode.is_over()) {
            return Err(needs_reset());
        }
        self.play(py, |spec, position, episode| {
            if episode.is_over() {
                return episode.begin(spec, None).map(|()| 0.0);
            }
            Ok(if episode.answer(spec, answers[position])? { 1.0 } else { -1.0 })
        })
    }

    /// Lets `act` give each environment its reward, and then brings all to their next requests.
    fn play(
        &mut self,
        py: Python<'_>,
        act: impl Fn(&EnvSpec, usize, &mut Episode) -> Result<f64> + Sync,
    ) -> Result<StepArrays> {
        let Self { spec, episodes, channels, workers } = self;
        let mut step = StepArrays {
            features: vec![0.0; episodes.len() * spec.features()],
            free: vec![0; episodes.len() * *channels],
            masks: vec![0; episodes.len() * spec.actions()],
            rewards: vec![0.0; episodes.len()],
        };
        let mut rows = step.rows(spec, episodes);
        workers.for_each(py, &mut rows, |position, row| {
            *row.reward = act(spec, position, row.episode)?;
            row.advance(spec)
        })?;
        rows.retain(|row| row.episode.is_between_requests());
        while !rows.is_empty() {
            py.check_signals()?;
            workers.for_each(py, &mut rows, |_, row| row.advance(spec))?;
            rows.retain(|row| row.episode.is_between_requests());
        }
        Ok(step)
    }

    fn arrays<'py>(
        &self,
        py: Python<'py>,
        StepArrays { features, free, masks, rewards }: StepArrays,
    ) -> Result<Steps<'py>> {
        let are_over = self.episodes.iter().map(Episode::is_over);
        Ok((
            matrix(py, features, self.spec.features())?,
            (self.channels > 0).then(|| matrix(py, free, self.channels)).transpose()?,
            matrix(py, masks, self.spec.actions())?,
            PyArray1::from_slice(py, &rewards),
            are_over.clone().any(|is_over| is_over).then(|| PyArray1::from_iter(py, are_over)),
        ))
    }
}

impl StepArrays {
    fn rows<'a>(&'a mut self, spec: &EnvSpec, episodes: &'a mut [Episode]) -> Vec<StepRow<'a>> {
        let channels = self.free.len() / episodes.len();
        let mut free = self.free.chunks_exact_mut(channels.max(1));
        let pairs =
            self.features.chunks_exact_mut(spec.features()).zip(self.masks.chunks_exact_mut(spec.actions()));
        let observations = pairs.map(|(features, mask)| Observation {
            features,
            mask,
            free: free.next().unwrap_or_default(),
        });
        let rows = episodes.iter_mut().zip(observations).zip(&mut self.rewards);
        rows.map(|((episode, observation), reward)| StepRow { episode, observation, reward }).collect()
    }
}
