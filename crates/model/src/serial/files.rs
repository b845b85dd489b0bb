//! The types that have the shape of a file, or of a part of one.

use serde::de::DeserializeSeed;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::receive::Expected;
use super::send::{Typed, stored};
use super::summary::BinarySummary;
use crate::records::layout::Kind;
use crate::records::{
    self, Data, InstanceRecord, LATEST_VERSION, PLAN_FORMAT, PlanRecord, SummaryRecord, Value,
};
use crate::{Connection, Instance, Network, Plan, Summary};

const INSTANCE: Kind = Kind::Record(InstanceRecord::LAYOUT);
const PLAN: Kind = Kind::Record(PlanRecord::LAYOUT);

/// It has the shape of an instance file without demands.
impl Serialize for Network {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Typed::new(INSTANCE, &stored(records::write_instance(self, None).into())).serialize(serializer)
    }
}

/// It takes the network of any valid instance.
impl<'de> Deserialize<'de> for Network {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Instance::deserialize(deserializer)?.network().clone())
    }
}

/// It has the shape of an instance file.
impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let file = records::write_instance(self.network(), Some(self));
        Typed::new(INSTANCE, &stored(file.into())).serialize(serializer)
    }
}

/// It refuses unknown fields, and all that the constructors refuse.
impl<'de> Deserialize<'de> for Instance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read_instance(&Expected::new(INSTANCE).deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

fn read_instance(data: &Data<'_>) -> Result<Instance, String> {
    let file = Value::file(data, "instance").object()?;
    records::read_instance(&file, records::read_network(&file)?)
}

/// Text formats list its notes beside its figures, as a plan file of the latest version does.
impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return BinarySummary::serialize(self, serializer);
        }
        Typed::new(Kind::Summary, &SummaryRecord::write_with_notes(self, LATEST_VERSION).into())
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Summary {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Expected::new(Kind::Summary).deserialize(deserializer)? {
            Data::Summary(summary) => Ok(*summary),
            text => SummaryRecord::read_with_notes(Value::file(&text, "summary"), LATEST_VERSION)
                .map_err(de::Error::custom),
        }
    }
}

/// An instance together with its plan, which means nothing without it. It needs the feature `serde`.
///
/// It is serialised as the fields `instance` and `plan`, each in the shape of its file. A plan that no file can
/// hold, such as one that refers to something that the instance lacks or has a broken route, is refused both
/// ways. It may be invalid otherwise: pass it to [`verify`](crate::verify).
///
/// ```
/// use lightpath_model::{Instance, Network, Plan, PlannedInstance, Protection};
///
/// let instance = Instance::new(Network::builder().build()?, [])?;
/// let plan = Plan::new(&instance, Protection::Shared, vec![], vec![]);
/// let sent = PlannedInstance { instance, plan };
/// assert_eq!(serde_json::from_str::<PlannedInstance>(&serde_json::to_string(&sent)?)?, sent);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PlannedInstance {
    /// What was planned.
    pub instance: Instance,
    /// A plan with that instance's ids.
    pub plan: Plan,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "PlannedInstance", deny_unknown_fields)]
struct Both<I, P> {
    instance: I,
    plan: P,
}

struct ReceivedPlan(Data<'static>);

impl<'de> Deserialize<'de> for ReceivedPlan {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Expected::new(PLAN).deserialize(deserializer).map(Self)
    }
}

impl Serialize for PlannedInstance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let file = self.write(serializer.is_human_readable()).map_err(ser::Error::custom)?;
        Both { instance: &self.instance, plan: Typed::new(PLAN, &file) }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PlannedInstance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Both { instance, plan: ReceivedPlan(data) } = Both::deserialize(deserializer)?;
        Self::read(instance, &data).map_err(de::Error::custom)
    }
}

impl PlannedInstance {
    fn write(&self, is_text: bool) -> Result<Data<'_>, String> {
        let Self { instance, plan } = self;
        let mut file = records::write_plan(plan, instance);
        if !is_text {
            // A file may have `steps` under any version, but bytes cannot.
            let version = if plan.steps().is_empty() { plan.format_version(instance) } else { 3 };
            file.0.retain(|(key, _)| key != "summary" && key != "format");
            file.put("format", PLAN_FORMAT.name(version).into());
            file.put("summary", Data::Summary(Box::new(plan.summary().clone())));
        }
        let file = stored(file.into());
        // Names say nothing of a route's direction, and an id of another instance has none.
        let read_back = records::read_plan(&Value::file(&file, "plan").object()?, instance)?;
        let is_whole = plan.connections().iter().zip(read_back.connections()).all(|(a, b)| is_same(a, b));
        if is_whole && plan.blocked() == read_back.blocked() {
            Ok(file)
        } else {
            Err("the plan has a broken route, or refers to something that the instance lacks".to_owned())
        }
    }

    fn read(instance: Instance, data: &Data<'_>) -> Result<Self, String> {
        let file = Value::file(data, "plan").object()?;
        let version = PLAN_FORMAT.version(file.need("format")?)?;
        let mut plan = records::read_plan(&file, &instance)?;
        *plan.summary_mut() = match *file.need("summary")? {
            Data::Summary(summary) => Summary::clone(summary),
            _ => records::read_plan_summary(&file, version, &plan, &instance)?,
        };
        Ok(Self { instance, plan })
    }
}

/// Equality apart from `meta`, where a NaN may differ from itself.
fn is_same(a: &Connection, b: &Connection) -> bool {
    (a.demand(), a.working(), a.backups(), a.unprotected())
        == (b.demand(), b.working(), b.backups(), b.unprotected())
}
