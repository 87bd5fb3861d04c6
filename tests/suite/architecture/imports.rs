//! Which module of `src` uses which. Code under `#[cfg(test)]` does not count.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};

/// The names from the crate's root down to a module. The root itself is empty.
pub type Module = Vec<String>;

/// Pairs of a module and another that it uses.
pub type Imports = BTreeSet<(Module, Module)>;

/// A type's name, and the name of one of its methods.
type Method = (String, String);

/// The imports of the crate whose `lib.rs` is in `folder`.
pub fn of_folder(folder: &Path) -> Imports {
    of_sources(&|module| {
        let path = folder.join(module.join("/"));
        let files = [
            path.join("lib.rs"),
            path.join("mod.rs"),
            path.with_extension("rs"),
        ];
        let file = files.into_iter().find(|file| file.exists()).unwrap();
        fs::read_to_string(file).unwrap()
    })
}

/// The imports of the crate for which `source` gives the text of each module.
pub fn of_sources(source: &dyn Fn(&Module) -> String) -> Imports {
    // The program's own code hangs on `main.rs`, and so has no `mod` line in `lib.rs`.
    let mut waiting = vec![Module::new(), vec!["cli".to_owned()]];
    let mut files = BTreeMap::new();
    while let Some(module) = waiting.pop() {
        let mut file = File::default();
        file.visit_file(&syn::parse_file(&source(&module)).unwrap());
        let children = file.children.iter().map(std::slice::from_ref);
        waiting.extend(children.map(|child| [&module[..], child].concat()));
        files.insert(module, file);
    }
    let mut imports = Imports::new();
    for (module, file) in &files {
        for path in &file.paths {
            let used = absolute(module, file, path).map(|mut path| {
                while !files.contains_key(&path) {
                    path.pop();
                }
                path
            });
            imports.extend(used.map(|used| (module.clone(), used)));
        }
        // A type's `impl` blocks in two files can call each other without any `use`.
        for (other, other_file) in &files {
            let mut calls = file.calls_on_self.difference(&file.methods);
            let is_nearby = other.first() == module.first();
            if is_nearby && calls.any(|call| other_file.methods.contains(call)) {
                imports.insert((module.clone(), other.clone()));
            }
        }
    }
    imports.retain(|(user, used)| user != used);
    imports
}

/// `path` from the crate's root, unless it starts in another crate or at an imported name.
fn absolute(module: &Module, file: &File, path: &[String]) -> Option<Vec<String>> {
    let ups = path.iter().take_while(|name| *name == "super").count();
    match path[0].as_str() {
        "crate" | "netloom" => Some(path[1..].to_vec()),
        "self" if path.len() > 1 => Some([module, &path[1..]].concat()),
        "super" => Some([&module[..module.len() - ups], &path[ups..]].concat()),
        _ if path.len() > 1 && file.children.contains(&path[0]) => Some([module, path].concat()),
        _ => None,
    }
}

#[derive(Default)]
struct File {
    children: Vec<String>,
    paths: Vec<Vec<String>>,
    /// Those that it defines outside of traits.
    methods: BTreeSet<Method>,
    calls_on_self: BTreeSet<Method>,
    /// The type of the `impl` block that is being read.
    self_type: String,
}

impl File {
    fn add_use(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.add_use(&with(&path.ident), &path.tree),
            syn::UseTree::Name(name) => self.paths.push(with(&name.ident)),
            syn::UseTree::Rename(rename) => self.paths.push(with(&rename.ident)),
            syn::UseTree::Glob(_) => self.paths.push(prefix.to_vec()),
            syn::UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(prefix, tree);
                }
            }
        }
    }
}

fn is_for_tests(attribute: &syn::Attribute) -> bool {
    let condition = attribute.parse_args::<syn::Ident>();
    attribute.path().is_ident("cfg") && condition.is_ok_and(|name| name == "test")
}

impl Visit<'_> for File {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.attrs.iter().any(is_for_tests) {
            return;
        }
        if item.content.is_none() {
            return self.children.push(item.ident.to_string());
        }
        // A module in braces is part of its file, so its first `super` leads no farther than that.
        let first = self.paths.len();
        visit::visit_item_mod(self, item);
        for path in &mut self.paths[first..] {
            if path[0] == "super" {
                path.remove(0);
            }
        }
        self.paths.retain(|path| !path.is_empty());
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names = Vec::from_iter(path.segments.iter().map(|part| part.ident.to_string()));
        if let [owner, method] = &names[..]
            && owner == "Self"
        {
            self.calls_on_self
                .insert((self.self_type.clone(), method.clone()));
        }
        self.paths.push(names);
        visit::visit_path(self, path);
    }

    /// `pub(super)` is no use of the parent.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_macro(&mut self, call: &syn::Macro) {
        let arguments = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
        for argument in call.parse_body_with(arguments).iter().flatten() {
            self.visit_expr(argument);
        }
    }

    fn visit_item_impl(&mut self, block: &syn::ItemImpl) {
        if let syn::Type::Path(name) = &*block.self_ty {
            self.self_type = name.path.segments.last().unwrap().ident.to_string();
        }
        for item in block.items.iter().filter(|_| block.trait_.is_none()) {
            if let syn::ImplItem::Fn(method) = item {
                self.methods
                    .insert((self.self_type.clone(), method.sig.ident.to_string()));
            }
        }
        visit::visit_item_impl(self, block);
        self.self_type.clear();
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        if matches!(&*call.receiver, syn::Expr::Path(name) if name.path.is_ident("self")) {
            self.calls_on_self
                .insert((self.self_type.clone(), call.method.to_string()));
        }
        visit::visit_expr_method_call(self, call);
    }
}
