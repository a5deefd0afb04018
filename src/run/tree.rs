//! A syntax tree as plain data, in which `tools/formulas` gets a program.

/// The name of a node is that of a constructor in the book.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "each variant is what its name says")]
pub enum Tree {
    Boolean(bool),
    Integer(i64),
    Real(f64),
    Bytes(Vec<u8>),
    Text(String),
    List(Vec<Tree>),
    Tuple(Vec<Tree>),
    Node(&'static str, Vec<Tree>),
}

impl Tree {
    pub(crate) fn node<const N: usize>(name: &'static str, fields: [Self; N]) -> Self {
        Self::Node(name, fields.into())
    }

    pub(crate) fn list<T>(members: impl IntoIterator<Item = T>, tree: impl FnMut(T) -> Self) -> Self {
        Self::List(members.into_iter().map(tree).collect())
    }
}

impl From<&[u8]> for Tree {
    fn from(bytes: &[u8]) -> Self {
        Self::Bytes(bytes.into())
    }
}

impl From<usize> for Tree {
    fn from(count: usize) -> Self {
        Self::Integer(count.try_into().unwrap_or(i64::MAX))
    }
}

impl From<Option<Self>> for Tree {
    fn from(tree: Option<Self>) -> Self {
        tree.unwrap_or(Self::node("none", []))
    }
}
