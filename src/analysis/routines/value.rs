//! Values while routines run. A string or an array is shared until it is changed, and then copied.

use std::io::Write;
use std::rc::Rc;

use super::operator::Operator;
use super::types::Type;
use crate::analysis::base::budget::Budget;
use crate::analysis::base::trace::output_error;
use crate::text::Diagnostic;

#[derive(Clone)]
pub(super) enum Value<'a> {
    Int(i64),
    String(Shared<'a, u8>),
    Array(Shared<'a, Value<'a>>),
}

/// Elements that count against the memory limit for as long as they live.
#[derive(Clone)]
pub(super) struct Shared<'a, T>(Rc<Held<'a, T>>);

struct Held<'a, T> {
    items: Vec<T>,
    budget: &'a Budget,
}

/// What one of these takes beside its elements.
const HEADER: usize = 80;

impl<T> Drop for Held<'_, T> {
    fn drop(&mut self) {
        self.budget.release(HEADER + self.items.capacity() * size_of::<T>());
    }
}

impl<'a, T: Clone> Shared<'a, T> {
    pub(super) fn new(items: &[T], budget: &'a Budget) -> Result<Self, Diagnostic> {
        budget.hold(HEADER)?;
        let mut shared = Self(Rc::new(Held { items: Vec::new(), budget }));
        shared.append(items)?;
        Ok(shared)
    }

    pub(super) fn items(&self) -> &[T] {
        &self.0.items
    }

    /// The elements to change. They must not grow except through [`Self::append`].
    pub(super) fn own(&mut self) -> Result<&mut Vec<T>, Diagnostic> {
        if Rc::strong_count(&self.0) > 1 {
            *self = Self::new(self.items(), self.0.budget)?;
        }
        Ok(&mut Rc::get_mut(&mut self.0).expect("nobody else holds it").items)
    }

    pub(super) fn append(&mut self, more: &[T]) -> Result<(), Diagnostic> {
        let budget = self.0.budget;
        budget.sweep(more.len())?;
        let items = self.own()?;
        budget.reserve(items, more.len())?;
        items.extend_from_slice(more);
        Ok(())
    }
}

const CHECKED: &str = "the types were checked";

impl<'a> Value<'a> {
    pub(super) fn zero(of: Type, budget: &'a Budget) -> Result<Self, Diagnostic> {
        match of {
            Type::INT => Ok(Self::Int(0)),
            Type::STRING => Self::string(b"", budget),
            _ => Shared::new(&[], budget).map(Self::Array),
        }
    }

    pub(super) fn string(bytes: &[u8], budget: &'a Budget) -> Result<Self, Diagnostic> {
        Shared::new(bytes, budget).map(Self::String)
    }

    pub(super) fn int(&self) -> i64 {
        let Self::Int(number) = self else { unreachable!("{CHECKED}") };
        *number
    }

    pub(super) fn bytes(&self) -> &[u8] {
        let Self::String(string) = self else { unreachable!("{CHECKED}") };
        string.items()
    }

    pub(super) fn elements(&self) -> &[Self] {
        let Self::Array(array) = self else { unreachable!("{CHECKED}") };
        array.items()
    }

    pub(super) fn array_mut(&mut self) -> &mut Shared<'a, Self> {
        let Self::Array(array) = self else { unreachable!("{CHECKED}") };
        array
    }

    pub(super) fn size(&self) -> usize {
        if let Self::String(string) = self { string.items().len() } else { self.elements().len() }
    }

    /// An array's element, or a string's byte.
    pub(super) fn at(&self, index: i64) -> Result<Self, Diagnostic> {
        Ok(match self {
            Self::String(_) => Self::Int(self.bytes()[position(index, self.size(), "the string")?].into()),
            _ => self.elements()[position(index, self.size(), "the array")?].clone(),
        })
    }

    pub(super) fn at_mut(&mut self, index: i64) -> Result<&mut Self, Diagnostic> {
        let position = position(index, self.size(), "the array")?;
        Ok(&mut self.array_mut().own()?[position])
    }

    pub(super) fn equals(&self, other: &Self, budget: &Budget) -> Result<bool, Diagnostic> {
        if let Self::Int(number) = self {
            return Ok(*number == other.int());
        }
        if self.size() != other.size() {
            return Ok(false);
        }
        budget.sweep(self.size())?;
        if let Self::String(string) = self {
            return Ok(string.items() == other.bytes());
        }
        for (ours, theirs) in self.elements().iter().zip(other.elements()) {
            if !ours.equals(theirs, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Becomes `self OPERATOR right`. A string that nobody else holds grows in place.
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        right: &Self,
        budget: &Budget,
    ) -> Result<(), Diagnostic> {
        let number = match (&mut *self, operator) {
            (Self::Int(left), _) => operator.on_ints(*left, right.int())?,
            (Self::String(left), Operator::Add) => return left.append(right.bytes()),
            (Self::String(left), _) => {
                budget.sweep(left.items().len().min(right.size()))?;
                operator.holds(left.items().cmp(right.bytes())).into()
            }
            (Self::Array(_), _) => (self.equals(right, budget)? == (operator == Operator::Equal)).into(),
        };
        *self = Self::Int(number);
        Ok(())
    }

    /// An array's elements are written back to back.
    pub(super) fn write(&self, out: &mut dyn Write, budget: &Budget) -> Result<(), Diagnostic> {
        if let Self::Int(number) = self {
            return write!(out, "{number}").map_err(output_error);
        }
        budget.sweep(self.size())?;
        match self {
            Self::String(string) => out.write_all(string.items()).map_err(output_error),
            _ => self.elements().iter().try_for_each(|element| element.write(out, budget)),
        }
    }
}

/// `index` as a position among the `size` parts of `whole`.
pub(super) fn position(index: i64, size: usize, whole: &str) -> Result<usize, Diagnostic> {
    usize::try_from(index).ok().filter(|&index| index < size).ok_or_else(|| {
        Diagnostic::error(
            "index",
            format!("there is no position {index}: {whole} has {size}, counted from 0"),
        )
    })
}
