//! A spec's rules as a LaTeX document.

use super::typeset::{Glyph, Glyphs, definition, fraction, rule_order};
use crate::spec::LanguageDef;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath,graphicx}
\setlength{\textwidth}{16cm}
\setlength{\oddsidemargin}{0pt}
\pagestyle{empty}

% \sosrule{label}{premises and trigger}{conclusion}. A rule that is wider than the line is scaled to fit.
\newsavebox{\sosbox}
\newcommand{\sosrule}[3]{%
  \sbox{\sosbox}{$\dfrac{#2}{#3}\;\textsf{\footnotesize #1}$}%
  \leavevmode\ifdim\wd\sosbox>\linewidth\resizebox{\linewidth}{!}{\usebox{\sosbox}}\else\usebox{\sosbox}\fi
  \hskip 2.5em plus 1em\relax}

\begin{document}
";

/// The lower-case Greek letters from U+03B1 on.
const GREEK: [&str; 25] = [
    "\\alpha",
    "\\beta",
    "\\gamma",
    "\\delta",
    "\\varepsilon",
    "\\zeta",
    "\\eta",
    "\\theta",
    "\\iota",
    "\\kappa",
    "\\lambda",
    "\\mu",
    "\\nu",
    "\\xi",
    "o",
    "\\pi",
    "\\rho",
    "\\varsigma",
    "\\sigma",
    "\\tau",
    "\\upsilon",
    "\\varphi",
    "\\chi",
    "\\psi",
    "\\omega",
];

/// For text mode. Only what is known to be harmless passes; other characters go by their number, so that a user's
/// text never reaches TeX as a command, a comment or a group.
fn text(text: &str) -> String {
    let letter = |c: char| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' => c.to_string(),
        '-' => "-{}".into(),
        'α'..='ω' => format!("\\ensuremath{{{}}}", GREEK[c as usize - 'α' as usize]),
        // The default font encoding has no eth or thorn.
        'À'..='ÿ' if !"ÐðÞþ".contains(c) => c.to_string(),
        '!'..='~' => format!("\\texttt{{\\upshape\\symbol{{{}}}}}", u32::from(c)),
        _ => format!("\\texttt{{\\upshape[U+{:04X}]}}", u32::from(c)),
    };
    text.chars().map(letter).collect()
}

/// Lets a line break within a number that may be longer than the line.
fn breakable(number: &str) -> String {
    const UNBROKEN: usize = 40;
    let parts: Vec<_> = number.as_bytes().chunks(UNBROKEN).map(String::from_utf8_lossy).collect();
    parts.join("\\allowbreak ")
}

fn math(formula: &Glyphs) -> String {
    // Each sign is in braces, so that the spaces are those of the notation and not TeX's own.
    let glyph = |glyph: &Glyph| match glyph {
        Glyph::Keyword(word) => format!("\\texttt{{{}}}", text(word)),
        Glyph::Function(name) => format!("\\textrm{{{}}}", text(name)),
        Glyph::Name(name) => match name.split_at(name.trim_end_matches('\'').len()) {
            (stem, _) if stem.len() == 1 && stem != "_" => name.clone(),
            (stem, primes) => format!("\\textit{{{}}}{primes}", text(stem)),
        },
        Glyph::Sign(sign) => format!("{{{}}}", sign.latex),
        Glyph::Space => "\\ ".into(),
        Glyph::Plain(plain) if plain.chars().all(|c| c.is_ascii_digit() || "()[].".contains(c)) => breakable(plain),
        Glyph::Plain(plain) if plain.chars().all(|c| ",;:=<>+/|".contains(c)) => {
            plain.chars().map(|c| format!("{{{c}}}")).collect()
        }
        Glyph::Plain(plain) if plain == "{" || plain == "}" => format!("\\{plain}"),
        Glyph::Plain(plain) if plain == "~" => "{\\sim}".into(),
        Glyph::Plain(plain) => format!("\\texttt{{{}}}", text(plain)),
    };
    formula.iter().map(glyph).collect()
}

/// A document that pdfLaTeX compiles with only the packages that every installation has.
pub fn rules_latex(language: &LanguageDef) -> String {
    let mut out = format!("{PREAMBLE}\\section*{{{}}}\n", text(&language.name));
    for fun in language.arena.funs() {
        // A long body may break at any of its spaces.
        let formula = math(&definition(language, fun)).replace("\\ ", "\\ \\allowbreak ");
        out += &format!("{{\\raggedright\\hangindent=2em\\noindent${formula}$\\par}}\\smallskip\n");
    }
    out += "\\begin{center}\n\\setlength{\\lineskip}{3ex}\n";
    for rule in rule_order(language) {
        let rule = fraction(language, &language.rules[rule]);
        let above: Vec<String> = rule.above.iter().map(math).collect();
        out += &format!(
            "\\sosrule{{{}}}\n  {{{}}}\n  {{{}}}%\n",
            text(rule.label),
            above.join(" \\qquad "),
            math(&rule.below)
        );
    }
    out + "\\end{center}\n\\end{document}\n"
}
