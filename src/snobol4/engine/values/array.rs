//! Arrays, and subscripts on arrays and tables.
//!
//! The cells of an array hold its rank and its number of cells, its prototype, its number in a dump, the size and the
//! lower bound of each dimension, and then the elements, row by row.

use crate::snobol4::catalog::Detail;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Fault, Heap, Operation, Result, Runtime, Stop, Tag, Value, as_index};

/// The cells before the dimensions.
const HEADER: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dimension {
    pub lower: i64,
    pub size: usize,
}

impl Dimension {
    fn parse(text: &str) -> Option<Self> {
        let (lower, upper): (i64, i64) = match text.split_once(':') {
            Some((lower, upper)) => (lower.parse().ok()?, upper.parse().ok()?),
            None => (1, text.parse().ok().filter(|&upper| upper > 0)?),
        };
        let size = upper.checked_sub(lower)?.checked_add(1).filter(|&size| size >= 0)?;
        Some(Self { lower, size: as_index(size) })
    }
}

/// The offset of `subscript` in the dimension that `cell` describes.
#[inline(always)]
fn offset(cell: Value, subscript: i64) -> Option<usize> {
    let offset = as_index(subscript.wrapping_sub(cell.wide_data() as i64));
    (offset < cell.extra()).then_some(offset)
}

impl Heap {
    pub(crate) fn new_array(
        &mut self,
        prototype: Value,
        dimensions: &[Dimension],
        fill: Value,
    ) -> Result<Value> {
        let elements =
            dimensions.iter().fold(1_usize, |count, dimension| count.saturating_mul(dimension.size));
        let count = elements.saturating_add(HEADER + dimensions.len());
        let at = self.make_cells(count)?;
        self.cells.extend([Value::new(Tag::Raw, dimensions.len(), count), prototype, Value::count(0)]);
        let cell = |&Dimension { lower, size }: &Dimension| Value::wide(Tag::Raw, size as u64, lower as u64);
        self.cells.extend(dimensions.iter().map(cell));
        self.cells.resize(at + count, fill);
        let vector_length = if let [Dimension { lower: 1, size }] = *dimensions { size } else { 0 };
        Ok(Value::new(Tag::Array, vector_length, at))
    }

    pub(crate) fn prototype(&self, array: Value) -> Value {
        self.cells[array.data() + 1]
    }

    /// Whether the array's prototype is a plain number.
    pub(crate) fn is_vector(&self, array: Value) -> bool {
        self.bytes(self.prototype(array)).iter().all(u8::is_ascii_digit)
    }

    fn number_cell(value: Value) -> Option<usize> {
        match value.tag() {
            Tag::Array => Some(value.data() + 2),
            Tag::Record => Some(value.data() + value.record_fields() - 1),
            _ => None,
        }
    }

    /// The serial number of an array, a table or a record, in the dialects that number them.
    pub(crate) fn number(&self, value: Value) -> Option<usize> {
        if value.is(Tag::Table) {
            Some(self.tables[value.data()].number)
        } else {
            Self::number_cell(value).map(|cell| self.cells[cell].data())
        }
    }

    /// Sets the serial number, and says whether this type of value has one.
    pub(crate) fn set_number(&mut self, value: Value, number: usize) -> bool {
        match Self::number_cell(value) {
            Some(cell) => self.cells[cell] = Value::count(number),
            None if value.is(Tag::Table) => self.tables[value.data()].number = number,
            None => return false,
        }
        true
    }

    pub(crate) fn dimensions(&self, array: Value) -> Vec<Dimension> {
        let cells = &self.cells[array.data() + HEADER..][..self.cells[array.data()].extra()];
        cells.iter().map(|cell| Dimension { lower: cell.wide_data() as i64, size: cell.extra() }).collect()
    }

    pub(crate) fn elements(&self, array: Value) -> std::ops::Range<usize> {
        let header = self.cells[array.data()];
        array.data() + HEADER + header.extra()..array.data() + header.data()
    }

    /// The cell of an element, in the common case: one dimension, and an integer within its bounds.
    #[inline(always)]
    pub(crate) fn vector_cell(&self, array: Value, subscript: Value) -> Option<usize> {
        let subscript = subscript.as_integer().filter(|_| array.is(Tag::Array))?;
        let mut position = as_index(subscript).wrapping_sub(1);
        if position >= array.extra() {
            let [header, _, _, dimension] = *self.cells[array.data()..].first_chunk()?;
            position = offset(dimension, subscript).filter(|_| header.extra() == 1)?;
        }
        Some(array.data() + HEADER + 1 + position)
    }

    /// The same for two dimensions.
    #[inline(always)]
    pub(crate) fn matrix_cell(&self, array: Value, row: Value, column: Value) -> Option<usize> {
        let (row, column) = row.as_integer().zip(column.as_integer()).filter(|_| array.is(Tag::Array))?;
        let [header, _, _, rows, columns] = *self.cells[array.data()..].first_chunk()?;
        let position =
            offset(rows, row).filter(|_| header.extra() == 2)? * columns.extra() + offset(columns, column)?;
        Some(array.data() + HEADER + 2 + position)
    }
}

impl Runtime<'_> {
    pub(crate) fn array(&mut self, prototype: Value, fill: Value) -> Result<Value> {
        let (length, prototype) = (prototype.as_integer(), self.string(prototype)?);
        if let Some(length @ 1..) = length {
            return self.heap.new_array(prototype, &[Dimension { lower: 1, size: as_index(length) }], fill);
        }
        let text = str::from_utf8(self.heap.bytes(prototype)).ok();
        let dimensions: Option<Vec<_>> =
            text.and_then(|text| text.split(',').map(Dimension::parse).collect());
        let dimensions = dimensions.ok_or_else(|| self.bad_prototype(prototype, "'10' or '0:9,3'"))?;
        self.heap.new_array(prototype, &dimensions, fill)
    }

    /// Fails outside the bounds. A missing subscript is null.
    pub(crate) fn element_place(&mut self, container: Value, subscripts: &[Value]) -> Result<Value> {
        let subscript = |index: usize| subscripts.get(index).copied().unwrap_or_default();
        let rank = match container.tag() {
            Tag::Table => 1,
            Tag::Array => self.heap.cells[container.data()].extra(),
            _ => return Err(self.bad_reference(container, subscripts.len())),
        };
        let takes_all = self.dialect.has(Switch::SpitbolLibrary)
            || container.is(Tag::Table) && self.dialect.has(Switch::Csnobol4Library);
        if subscripts.len() > rank || subscripts.len() < rank && takes_all {
            if container.is(Tag::Array) && self.dialect.has(Switch::MeaningFirst) {
                subscripts.iter().try_for_each(|&subscript| self.integer(subscript).map(drop))?;
            }
            return Err(self.bad_reference(container, subscripts.len()));
        }
        if container.is(Tag::Table) {
            return self.heap.table_place(container, subscript(0));
        }
        let mut position = 0;
        for index in 0..rank {
            let dimension = self.heap.cells[container.data() + HEADER + index];
            let subscript = self
                .integer(subscript(index))
                .map_err(|stop| self.in_operation(stop, Operation::Subscript))?;
            position = position * dimension.extra() + offset(dimension, subscript).ok_or(Stop::Fail)?;
        }
        Ok(Value::new(Tag::Cell, 0, container.data() + HEADER + rank + position))
    }

    #[cold]
    pub(crate) fn bad_reference(&self, container: Value, subscripts: usize) -> Stop {
        let (fault, lack) = match container.tag() {
            Tag::Array | Tag::Table => {
                (Fault::ArgumentCount, format!("does not take {subscripts} subscripts"))
            }
            _ => (Fault::Subscript, "is no array or table".to_owned()),
        };
        let operation = container.is(Tag::Table).then_some(Operation::TableReference);
        self.error(fault, Detail { operation, ..Detail::new(format!("{} {lack}", self.describe(container))) })
    }

    pub(crate) fn element(&mut self, container: Value, subscripts: &[Value]) -> Result<Value> {
        let key = subscripts.first().copied().unwrap_or_default();
        if container.is(Tag::Table)
            && (subscripts.len() == 1
                || subscripts.is_empty()
                    && !self.dialect.has(Switch::SpitbolLibrary)
                    && !self.dialect.has(Switch::Csnobol4Library))
            && (!self.dialect.has(Switch::ReadingMakesEntries) || self.heap.tables[container.data()].frozen)
            && !(self.assumptions.places_are_watched && self.heap.has_key(container, key))
        {
            return Ok(self.heap.table_value(container, key));
        }
        let place = self.element_place(container, subscripts)?;
        self.load(place)
    }
}
