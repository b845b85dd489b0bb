//! The attributes of a graph, a node or an edge, and what they mean. GML, GraphML and node-link JSON
//! differ only in how they write them.

use std::borrow::Cow;

use lightpath_model::limits::{MAX_WAVELENGTH_CAPACITY, MAX_WAVELENGTHS};
use lightpath_model::{Meta, Position, Wavelength};

use crate::WarningKind;
use crate::draft::{Direction, Draft, LinkDraft, NodeDraft, Point};
use crate::error::Result;
use crate::json;
use crate::limits::MAX_ATTRIBUTES;
use crate::place::Spot;
use crate::text::plain;
use crate::units::{is_blank, length_name, number, number_in, risk_name, to_millimetres};
use crate::warning::Warnings;

/// Attributes that are not interpreted yet. A list is an attribute that is repeated.
pub(super) struct Record<'t, 'a> {
    fields: Vec<Field<'t>>,
    pub(super) spot: Spot<'a>,
}

struct Field<'t> {
    name: Cow<'t, str>,
    plain_name: String,
    value: Cow<'t, str>,
}

impl<'t, 'a> Record<'t, 'a> {
    pub(super) fn new(spot: Spot<'a>) -> Self {
        Self { fields: Vec::new(), spot }
    }

    pub(super) fn add(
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

    pub(super) fn take(&mut self, names: &[&str]) -> Result<Option<Cow<'t, str>>> {
        Ok(self.take_field(names)?.map(|field| field.value))
    }

    pub(super) fn need(&mut self, name: &str, owner: &str) -> Result<String> {
        let value = self.take(&[name])?.map(Cow::into_owned);
        value.ok_or_else(|| self.spot.error(format_args!("`{name}` is missing from this {owner}")))
    }

    fn number(&mut self, names: &[&str]) -> Result<Option<f64>> {
        let field = self.take_field(names)?.filter(|field| !is_blank(field.value.trim()));
        field.map(|field| number_in(&field.name, &field.value, self.spot)).transpose()
    }

    fn whole(&self, name: &str, text: &str, least: usize, most: usize) -> Result<usize> {
        let fits = |number: &f64| number.fract() == 0.0 && (least as f64..=most as f64).contains(number);
        number(text).filter(fits).map(|number| number as usize).ok_or_else(|| {
            self.spot.error(format_args!(
                "`{name}` is \"{text}\", but must be a whole number from {least} to {most}"
            ))
        })
    }

    pub(super) fn flag(&mut self, name: &str) -> Result<bool> {
        self.take_field(&[name])?.map_or(Ok(false), |field| flag(&field.name, &field.value, self.spot))
    }

    fn meta(&mut self) -> Result<Meta> {
        let read = |text: Cow<'_, str>| json::parse(&text)?.meta();
        self.take(&["lightpathmeta"])?.map_or(Ok(Meta::Null), read).map_err(|error| error.at(self.spot))
    }

    fn finish(self, warnings: &mut Warnings) {
        self.fields.iter().for_each(|field| warnings.unused(&field.name));
    }

    fn point(&mut self) -> Result<Option<Point>> {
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

    pub(super) fn into_node(mut self, key: String, warnings: &mut Warnings) -> Result<NodeDraft<'a>> {
        let node = NodeDraft {
            key,
            label: self.take(&["label", "name"])?.map(Cow::into_owned),
            point: self.point()?,
            failure_weight: self.number(&["failureweight"])?,
            meta: self.meta()?,
            spot: self.spot,
        };
        self.take_all(|name| name == "id");
        self.finish(warnings);
        Ok(node)
    }

    pub(super) fn into_link(
        mut self,
        ends: [String; 2],
        direction: Direction,
        warnings: &mut Warnings,
    ) -> Result<LinkDraft<'a>> {
        let mut link = LinkDraft {
            name: self.take(&["id", "name"])?.map(Cow::into_owned),
            ends,
            direction,
            length_km: self.length(warnings)?,
            cost: self.number(&["cost"])?,
            failure_weight: self.number(&["failureweight"])?,
            meta: self.meta()?,
            spot: self.spot,
            ..LinkDraft::default()
        };
        for field in self.take_all(|name| name == "unavailable") {
            for text in field.value.split([' ', ',']).filter(|text| !text.is_empty()) {
                link.unavailable.push(Wavelength::new(self.whole(
                    &field.name,
                    text,
                    0,
                    MAX_WAVELENGTHS - 1,
                )?));
            }
        }
        for field in self.take_all(|name| risk_name(name).is_some()) {
            link.add_risks(&field.value, "", warnings)?;
        }
        // NetworkX numbers parallel edges by `key`.
        self.take_all(|name| name == "key");
        self.finish(warnings);
        Ok(link)
    }

    fn length(&mut self, warnings: &mut Warnings) -> Result<Option<f64>> {
        let lengths = self.fields.iter().filter_map(|field| Some((field, length_name(&field.plain_name)?)));
        let Some((field, unit)) = lengths.min_by_key(|(_, unit)| unit.is_none()) else { return Ok(None) };
        if unit.is_none() {
            warnings.once(
                WarningKind::Assumed,
                Spot::Unknown,
                format_args!("`{}` is read as kilometres", field.name),
            );
        }
        let name = field.plain_name.clone();
        let in_km = |length| unit.filter(|&km| km != 1.0).map_or(length, |km| to_millimetres(length * km));
        Ok(self.number(&[&name])?.map(in_km))
    }

    /// Takes the name and the settings from the attributes of a graph. Most others only describe the file.
    pub(super) fn describe(mut self, draft: &mut Draft<'_>, warnings: &mut Warnings) -> Result<()> {
        if let Some(name) = self.take(&["name", "label", "network"]).unwrap_or_default() {
            draft.set_name(&name);
        }
        if let Some(Field { name, value, .. }) = self.take_field(&["wavelengths"])? {
            draft.settings.wavelengths(self.whole(&name, &value, 1, MAX_WAVELENGTHS)?);
        }
        if let Some(Field { name, value, .. }) = self.take_field(&["wavelengthcapacity"])? {
            draft.settings.wavelength_capacity(self.whole(
                &name,
                &value,
                1,
                MAX_WAVELENGTH_CAPACITY as usize,
            )? as u32);
        }
        draft.settings.bidirectional(self.flag("bidirectional")?).node_failures(self.flag("nodefailures")?);
        let words = ["risk", "srlg", "duct", "demand", "traffic"];
        self.fields.retain(|field| words.iter().any(|word| field.plain_name.contains(word)));
        self.finish(warnings);
        Ok(())
    }
}

pub(super) fn flag(name: &str, text: &str, spot: Spot<'_>) -> Result<bool> {
    match &*text.trim().to_ascii_lowercase() {
        "1" | "true" => Ok(true),
        "0" | "false" => Ok(false),
        _ => Err(spot.error(format_args!("`{name}` is \"{text}\", but must be true or false"))),
    }
}
