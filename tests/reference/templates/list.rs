//! A list of values, of each kind.

use std::rc::Rc;

use super::sources::Sources;
use super::{digits, indices, strings};
use crate::reference::{Error, Feature, must};

/// Shared, since a short payload can name one long value a million times.
pub type Value = Rc<[u8]>;

pub struct List {
    pub values: Vec<Value>,
    pub indices: Vec<usize>,
}

#[derive(Clone, Copy)]
pub enum Place<'a> {
    /// A column's own list, with these columns to its left.
    After(&'a [List]),
    Inner,
}

pub fn read(sources: &mut Sources, count: usize, place: Place) -> Result<List, Error> {
    let kind = sources.layout.byte()?;
    sources.features.insert(match place {
        Place::After(_) => Feature::ColumnList(kind),
        Place::Inner => Feature::InnerList(kind),
    });
    match (kind, place) {
        (0, _) => Ok(List { values: strings::read(sources, count)?, indices: vec![0; count] }),
        (1, _) => read_templates(sources, count, place),
        (2, Place::After(_)) => read_values(sources, count, place),
        (2, Place::Inner) => Err(Error::Corrupt("an inner list is of kind 2")),
        _ => Err(Error::Corrupt("the kind of a list exceeds 2")),
    }
}

fn read_templates(sources: &mut Sources, count: usize, place: Place) -> Result<List, Error> {
    let entries = read_entries(sources, count)?;
    let templates = strings::read(sources, entries)?;
    let indices = indices::read(sources, count, entries, place)?;

    let mut users = vec![Vec::new(); entries];
    for (i, &index) in indices.iter().enumerate() {
        users[index].push(i);
    }
    let mut values: Vec<Value> = indices.iter().map(|&index| templates[index].clone()).collect();
    for (template, users) in templates.iter().zip(users) {
        sources.features.insert(Feature::Uses(users.len().min(2)));
        if users.len() >= 2 {
            sources.spend(users.len().saturating_mul(template.len()))?;
            let copies = digits::read(sources, template, users.len() - 1)?;
            for (&i, copy) in users[1..].iter().zip(copies) {
                values[i] = copy.into();
            }
        }
    }
    Ok(List { values, indices })
}

fn read_values(sources: &mut Sources, count: usize, place: Place) -> Result<List, Error> {
    let entries = read_entries(sources, count)?;
    let inner = read(sources, entries, Place::Inner)?;
    let indices = indices::read(sources, count, entries, place)?;
    Ok(List { values: indices.iter().map(|&index| inner.values[index].clone()).collect(), indices })
}

fn read_entries(sources: &mut Sources, count: usize) -> Result<usize, Error> {
    let entries = sources.layout.varint()?;
    must((1..=count.min(65_535)).contains(&entries), "a list's entries are out of range")?;
    Ok(entries)
}
