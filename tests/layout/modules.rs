//! A crate's modules, and for each path in them the module that it leads to.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Item, ItemMod, ItemUse, UseTree};

type Path = Vec<String>;

/// Each module that names something, with the module that defines it, as `snobol4::engine::matcher`.
pub type Imports = BTreeSet<(String, String)>;

#[derive(Default)]
struct Module {
    /// Each name that a `use` binds, in a function too.
    bound: Vec<(String, Path)>,
    globs: Vec<Path>,
    defined: BTreeSet<String>,
    /// The paths outside `use`.
    paths: BTreeSet<Path>,
    /// Those declared as `mod name;` have no items here.
    children: Vec<(String, Option<Vec<Item>>)>,
}

pub struct Modules(BTreeMap<Path, Module>);

impl Modules {
    /// Follows the `mod` declarations from `lib.rs`, but not into unit tests. `file` reads a file under `src`.
    pub fn read(file: impl Fn(&str) -> Option<String>) -> Self {
        let (mut modules, mut pending) = (BTreeMap::new(), vec![(Path::new(), None)]);
        while let Some((path, items)) = pending.pop() {
            let items: Vec<Item> = items.unwrap_or_else(|| {
                let stem = if path.is_empty() { "lib".into() } else { path.join("/").replace("r#", "") };
                let text = file(&format!("{stem}.rs")).or_else(|| file(&format!("{stem}/mod.rs")));
                let text = text.unwrap_or_else(|| panic!("{stem} has no file"));
                syn::parse_file(&text).unwrap_or_else(|error| panic!("{stem}: {error}")).items
            });
            let mut module =
                Module { defined: items.iter().filter_map(name_of).collect(), ..Module::default() };
            items.iter().for_each(|item| module.visit_item(item));
            pending.extend(module.children.drain(..).map(|(name, items)| (joined(&path, &name), items)));
            modules.insert(path, module);
        }
        Self(modules)
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        self.0.keys().map(|path| path.join("::"))
    }

    pub fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (from, module) in &self.0 {
            let used =
                module.bound.iter().map(|(_, path)| path).chain(&module.globs).map(|path| (path, true));
            for (path, in_use) in used.chain(module.paths.iter().map(|path| (path, false))) {
                let mut search = Search { modules: self, open: Vec::new(), passed: Vec::new() };
                match search.resolve(from, path) {
                    // A lone word that is a module's name is a variable.
                    Some(Found::Module(_)) if path.len() == 1 && !in_use => {}
                    Some(Found::Module(to) | Found::ItemOf(to)) => {
                        let all = search.passed.into_iter().chain([to]);
                        imports.extend(all.map(|to| (from.join("::"), to.join("::"))));
                    }
                    None => {}
                }
            }
        }
        imports
    }
}

enum Found {
    Module(Path),
    ItemOf(Path),
}

struct Search<'a> {
    modules: &'a Modules,
    /// The names being looked up, since `use` and globs may go round in a circle.
    open: Vec<Path>,
    /// The modules whose re-exports led here.
    passed: Vec<Path>,
}

impl Search<'_> {
    /// Nothing for what another crate or a function defines.
    fn resolve(&mut self, from: &Path, path: &Path) -> Option<Found> {
        let mut at = from.clone();
        for (index, name) in path.iter().enumerate() {
            match name.as_str() {
                "crate" => at.clear(),
                "super" => _ = at.pop(),
                "self" => {}
                _ => match self.look_up(&at, name) {
                    Some(Found::Module(module)) => at = module,
                    // A macro may have defined it.
                    None if index > 0 => return Some(Found::ItemOf(at)),
                    item => return item,
                },
            }
        }
        Some(Found::Module(at))
    }

    fn look_up(&mut self, at: &Path, name: &str) -> Option<Found> {
        let (module, whole) = (&self.modules.0[at], joined(at, name));
        if self.modules.0.contains_key(&whole) {
            return Some(Found::Module(whole));
        }
        if module.defined.contains(name) {
            return Some(Found::ItemOf(at.clone()));
        }
        if self.open.contains(&whole) {
            return None;
        }
        self.open.push(whole);
        let found = match module.bound.iter().find(|(bound, _)| bound == name) {
            Some((_, path)) => self.resolve(at, path),
            None => module.globs.iter().find_map(|glob| match self.resolve(at, glob)? {
                Found::Module(source) => self.look_up(&source, name),
                Found::ItemOf(_) => None,
            }),
        };
        self.open.pop();
        self.passed.extend(found.as_ref().map(|_| at.clone()));
        found
    }
}

impl Module {
    fn bind(&mut self, prefix: &Path, tree: &UseTree) {
        let to = |name: &syn::Ident| {
            if name == "self" { prefix.clone() } else { joined(prefix, &name.to_string()) }
        };
        match tree {
            UseTree::Path(path) => self.bind(&joined(prefix, &path.ident.to_string()), &path.tree),
            UseTree::Name(name) => {
                let path = to(&name.ident);
                self.bound.push((path[path.len() - 1].clone(), path));
            }
            UseTree::Rename(name) => self.bound.push((name.rename.to_string(), to(&name.ident))),
            UseTree::Glob(_) => self.globs.push(prefix.clone()),
            UseTree::Group(group) => group.items.iter().for_each(|tree| self.bind(prefix, tree)),
        }
    }

    /// Finds `a::b` and `a::{b, c}` among tokens that have no syntax yet.
    fn scan(&mut self, prefix: &Path, tokens: TokenStream) {
        let (mut path, mut colons) = (Path::new(), 0);
        for token in tokens {
            let stem = if colons == 2 { &path } else { prefix };
            match &token {
                TokenTree::Punct(punct) if punct.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(name) => {
                    let longer = joined(stem, &name.to_string());
                    let done = std::mem::replace(&mut path, longer);
                    self.paths.extend((colons != 2).then_some(done));
                }
                other => {
                    if let TokenTree::Group(group) = other {
                        self.scan(stem, group.stream());
                    }
                    self.paths.insert(std::mem::take(&mut path));
                }
            }
            colons = 0;
        }
        self.paths.insert(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, item: &ItemMod) {
        let is_test = |attribute: &syn::Attribute| {
            attribute.path().is_ident("cfg")
                && attribute.parse_args::<syn::Ident>().is_ok_and(|word| word == "test")
        };
        if !item.attrs.iter().any(is_test) {
            self.children.push((item.ident.to_string(), item.content.clone().map(|(_, items)| items)));
        }
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.bind(&Path::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.insert(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// `pub(in path)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_token_stream(&mut self, tokens: &TokenStream) {
        self.scan(&Path::new(), tokens.clone());
    }
}

fn joined(path: &Path, name: &str) -> Path {
    path.iter().cloned().chain([name.to_owned()]).collect()
}

fn name_of(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => item.ident.as_ref()?,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        Item::Union(item) => &item.ident,
        _ => return None,
    };
    Some(name.to_string())
}
