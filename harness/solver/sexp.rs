//! S-expressions as SMT-LIB writes them, in a flat table so that no depth troubles the stack.

/// The deepest nesting of brackets.
const MAX_DEPTH: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sexp<'t> {
    Atom(&'t str),
    /// A symbol that stood between bars. It is never a numeral or a keyword.
    Quoted(&'t str),
    /// Indexes of the table.
    List(Vec<usize>),
}

/// One expression. Its root is the last entry.
pub struct Table<'t>(Vec<Sexp<'t>>);

/// That of the symbol between bars at the start of a text. The standard allows no backslash there, and z3 writes one
/// before a bar or a backslash of the name.
fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (place, b'|') => return Some(place + 1),
            (_, b'\\') => drop(bytes.next()),
            _ => {}
        }
    }
}

impl<'t> Table<'t> {
    pub fn parse(text: &'t str) -> Result<Table<'t>, String> {
        let mut table = Vec::new();
        let mut open = Vec::<Vec<usize>>::new();
        let mut rest = text.trim_start();
        let mut whole = false;
        while let Some(first) = rest.chars().next() {
            let until = |end: char| rest[1..].find(end).map(|at| at + 2);
            let (node, length) = match first {
                ';' => (None, until('\n').unwrap_or(rest.len())),
                _ if whole => return Err("text follows the term".into()),
                '(' if open.len() >= MAX_DEPTH => return Err(format!("the term is over {MAX_DEPTH} deep")),
                '(' => {
                    open.push(Vec::new());
                    (None, 1)
                }
                ')' => (Some(Sexp::List(open.pop().ok_or("a `)` closes nothing")?)), 1),
                '|' => {
                    let length = quoted_length(rest).ok_or("a `|` is not closed")?;
                    (Some(Sexp::Quoted(&rest[1..length - 1])), length)
                }
                '"' => {
                    let length = until('"').ok_or("a string is not closed")?;
                    (Some(Sexp::Atom(&rest[..length])), length)
                }
                _ => {
                    let length = rest.find(|c: char| c.is_whitespace() || "()|\";".contains(c)).unwrap_or(rest.len());
                    (Some(Sexp::Atom(&rest[..length])), length)
                }
            };
            if let Some(node) = node {
                match open.last_mut() {
                    Some(items) => items.push(table.len()),
                    None => whole = true,
                }
                table.push(node);
            }
            rest = rest[length..].trim_start();
        }
        match open.len() {
            0 if whole => Ok(Table(table)),
            0 => Err("there is no term".into()),
            _ => Err("a `(` is not closed".into()),
        }
    }

    pub fn root(&self) -> usize {
        self.0.len() - 1
    }

    pub fn get(&self, at: usize) -> &Sexp<'t> {
        &self.0[at]
    }

    /// The text of an atom or a quoted symbol.
    pub fn symbol(&self, at: usize) -> Option<&'t str> {
        if let Sexp::Atom(text) | Sexp::Quoted(text) = self.0[at] { Some(text) } else { None }
    }

    pub fn list(&self, at: usize) -> Option<&[usize]> {
        if let Sexp::List(items) = &self.0[at] { Some(items) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_after_a_backslash_is_part_of_a_symbol() {
        let table = Table::parse(r"(f |a \| b| |c\\|)").unwrap();
        let names: Vec<_> = table.list(table.root()).unwrap().iter().filter_map(|&at| table.symbol(at)).collect();
        assert_eq!(names, ["f", r"a \| b", r"c\\"]);
    }
}
