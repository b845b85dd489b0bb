//! The attributes of one graph, node or edge.

use std::borrow::Cow;

use lightpath_model::{Meta, Pool, Position};

use super::attribute::Attribute;
use crate::columns::Subject;
use crate::draft::{Point, Times};
use crate::error::Result;
use crate::limits::MAX_ATTRIBUTES;
use crate::place::Spot;
use crate::terms::{STATUS_WORDS, status_in};
use crate::text::plain;
use crate::units::{POOL_WORDS, is_blank, number, number_in, pool_named};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, Status, json};

/// Attributes that are not interpreted yet. A list is an attribute that is repeated.
pub(crate) struct Record<'t, 'a> {
    fields: Vec<Field<'t>>,
    pub(crate) spot: Spot<'a>,
}

struct Field<'t> {
    name: Cow<'t, str>,
    plain_name: String,
    value: Cow<'t, str>,
}

impl<'t, 'a> Record<'t, 'a> {
    pub(crate) fn new(spot: Spot<'a>) -> Self {
        Self { fields: Vec::new(), spot }
    }

    pub(crate) fn add(
        &mut self,
        name: impl Into<Cow<'t, str>>,
        value: impl Into<Cow<'t, str>>,
    ) -> Result<()> {
        let name = name.into();
        let plain_name = plain(&name[..name.floor_char_boundary(60)]);
        self.spot.push(
            &mut self.fields,
            Field { name, plain_name, value: value.into() },
            "attributes",
            MAX_ATTRIBUTES,
        )
    }

    /// Adds what an attribute holds. The part `id` of `srlg` becomes `srlg.id`.
    pub(crate) fn add_nested(&mut self, name: Cow<'t, str>, value: Attribute<'t>) -> Result<()> {
        match value {
            Attribute::Text(text) => self.add(name, text),
            Attribute::List(items) => {
                let name = &name[..name.floor_char_boundary(120)];
                items.into_iter().try_for_each(|item| self.add_nested(name.to_owned().into(), item))
            }
            // A drawing may have any number of points.
            Attribute::Block(_) if name.to_lowercase().contains("graphics.") => Ok(()),
            Attribute::Block(mut parts) => {
                // A thing with an id and a name is one thing.
                if parts.iter().any(|(key, _)| key == "id") {
                    parts.retain(|(key, _)| key != "name" && key != "label");
                }
                let name = &name[..name.floor_char_boundary(120)];
                parts
                    .into_iter()
                    .try_for_each(|(key, part)| self.add_nested(format!("{name}.{key}").into(), part))
            }
        }
    }

    fn take_all(&mut self, wanted: impl Fn(&str) -> bool) -> Vec<Field<'t>> {
        self.fields.extract_if(.., |field| wanted(&field.plain_name)).collect()
    }

    /// Takes out the first of these attributes that is there.
    fn take_field(&mut self, names: &[&str]) -> Result<Option<Field<'t>>> {
        let is_there = |name: &&&str| self.fields.iter().any(|field| field.plain_name == **name);
        let Some(name) = names.iter().find(is_there) else { return Ok(None) };
        let mut found = self.take_all(|other| other == *name);
        // Beside `id`, an `ID` or an `_id` is some other attribute.
        if found.iter().any(|field| field.name == *name) {
            found.retain(|field| field.name == *name);
        }
        match found.iter().find(|field| field.value != found[0].value) {
            Some(Field { name, value, .. }) => Err(self
                .spot
                .ambiguous(format_args!("`{name}` is both \"{}\" and \"{value}\"", found[0].value))),
            None => Ok(found.pop()),
        }
    }

    pub(crate) fn take(&mut self, names: &[&str]) -> Result<Option<Cow<'t, str>>> {
        Ok(self.take_field(names)?.map(|field| field.value))
    }

    pub(crate) fn need(&mut self, name: &str, owner: &str) -> Result<String> {
        let value = self.take(&[name])?.map(Cow::into_owned);
        value.ok_or_else(|| self.spot.error(format_args!("`{name}` is missing from this {owner}")))
    }

    pub(super) fn number(&mut self, names: &[&str]) -> Result<Option<f64>> {
        let field = self.take_field(names)?.filter(|field| !is_blank(field.value.trim()));
        field.map(|field| number_in(&field.name, &field.value, self.spot)).transpose()
    }

    pub(crate) fn whole(&mut self, names: &[&str], most: usize) -> Result<Option<usize>> {
        let Some(Field { name, value, .. }) = self.take_field(names)? else { return Ok(None) };
        let fits = |number: &f64| number.fract() == 0.0 && (1.0..=most as f64).contains(number);
        let refused = || {
            self.spot
                .error(format_args!("`{name}` is \"{value}\", but must be a whole number from 1 to {most}"))
        };
        Ok(Some(number(&value).filter(fits).ok_or_else(refused)? as usize))
    }

    pub(crate) fn flag(&mut self, name: &str) -> Result<bool> {
        self.take_field(&[name])?.map_or(Ok(false), |field| flag(&field.name, &field.value, self.spot))
    }

    pub(super) fn times(&mut self) -> Result<Times> {
        Ok(Times::known(self.number(&["mttf", "mttfhours"])?, self.number(&["mttr", "mttrhours"])?))
    }

    pub(super) fn pool(&mut self) -> Result<Pool> {
        let field = self.take_field(&["regenerators", "regenerator"])?;
        let Some(Field { name, value, .. }) = field.filter(|field| !is_blank(field.value.trim())) else {
            return Ok(Pool::NONE);
        };
        let refused = || self.spot.error(format_args!("`{name}` is \"{value}\", but must be {POOL_WORDS}"));
        pool_named(&value).ok_or_else(|| refused().settled_by(Setting::Columns))
    }

    pub(super) fn status(&mut self) -> Result<Option<Status>> {
        let field = self.take_field(&["status"])?.filter(|field| !is_blank(field.value.trim()));
        let Some(Field { name, value, .. }) = field else { return Ok(None) };
        let refused = || self.spot.error(format_args!("`{name}` is \"{value}\", but must be {STATUS_WORDS}"));
        status_in(&value, None).map(Some).ok_or_else(|| refused().settled_by(Setting::Columns))
    }

    pub(super) fn meta(&mut self) -> Result<Meta> {
        let read = |text: Cow<'_, str>| json::parse(&text)?.meta();
        self.take(&["lightpathmeta"])?.map_or(Ok(Meta::Null), read).map_err(|error| error.at(self.spot))
    }

    pub(crate) fn discard(&mut self, name: &str) {
        self.fields.retain(|field| field.plain_name != name);
    }

    /// The name and the value of each attribute that is left.
    pub(crate) fn into_fields(self) -> impl Iterator<Item = (Cow<'t, str>, Cow<'t, str>)> {
        self.fields.into_iter().map(|field| (field.name, field.value))
    }

    /// Gives each attribute that the options name the usual name of its role, in place of any that has it.
    pub(crate) fn restate(&mut self, subject: Subject, options: &ReadOptions, warnings: &mut Warnings) {
        let mut restated = Vec::new();
        for mut field in std::mem::take(&mut self.fields) {
            let outermost = field.name.split('.').next().unwrap_or_default();
            let usual = options.stated(&field.name).chain(options.stated(outermost)).find_map(|stated| {
                let name = match (subject, stated.role) {
                    (_, ColumnRole::Ignore) => "",
                    (Subject::Node, ColumnRole::Name) => "label",
                    (
                        Subject::Node,
                        ColumnRole::Id
                        | ColumnRole::SiteType
                        | ColumnRole::Availability
                        | ColumnRole::FailureRate,
                    ) => return None,
                    (Subject::Node, role) if role.fits(subject) => role.name(),
                    (Subject::Link, ColumnRole::Wavelengths) => "wavelengths",
                    _ => return None,
                };
                warnings.note_applied(stated);
                Some(plain(name))
            });
            match usual {
                Some(name) if name.is_empty() => {}
                Some(name) => {
                    field.plain_name = name;
                    restated.push(field);
                }
                None => self.fields.push(field),
            }
        }
        for field in &restated {
            self.discard(&field.plain_name);
        }
        self.fields.extend(restated);
    }

    pub(super) fn point(&mut self) -> Result<Option<Point>> {
        let globe = (self.number(&["longitude", "lon", "lng", "long"])?, self.number(&["latitude", "lat"])?);
        if let (Some(lon), Some(lat)) = globe {
            return Ok(Some(Point::Known(Position::Globe { lon, lat })));
        }
        let parts = self.take_all(|name| name == "pos");
        let parts = parts
            .iter()
            .flat_map(|part| part.value.split(|c: char| c.is_whitespace() || ",;()[]!".contains(c)));
        let mut parts = parts.filter(|part| !part.is_empty() && !is_blank(part));
        if let (Some(x), Some(y)) = (parts.next(), parts.next()) {
            return Ok(Some(Point::Unlabelled(
                number_in("pos", x, self.spot)?,
                number_in("pos", y, self.spot)?,
            )));
        }
        let plane = self.number(&["x", "graphicsx"])?.zip(self.number(&["y", "graphicsy"])?);
        Ok(plane.map(|(x, y)| Point::Known(Position::Plane { x, y })))
    }
}

pub(crate) fn flag(name: &str, text: &str, spot: Spot<'_>) -> Result<bool> {
    match &*text.trim().to_ascii_lowercase() {
        "1" | "true" => Ok(true),
        "0" | "false" => Ok(false),
        _ => Err(spot.error(format_args!("`{name}` is \"{text}\", but must be true or false"))),
    }
}
