"""`figures.tex`: a LaTeX document with a figure environment and a caption for each figure.

It is pure ASCII, and needs only packages that every installation of LaTeX has.
"""

import re
import unicodedata
from pathlib import Path

from concealed_voter.pipeline.record.captions import Captioned, study_caption

_PREAMBLE = r"""% Written by concealed-voter, whose next run may overwrite it: edit a copy.
% Compile it in this folder, with: pdflatex figures.tex
% In your own paper, a figure environment needs only graphicx, and the path to its PDF file.
\documentclass[a4paper]{article}
\usepackage[textwidth=7in,vmargin=1in]{geometry}
\usepackage{graphicx}
% The figures' numbers stand here, so that a pasted figure takes the next number of your paper.
\renewcommand{\thefigure}{\ifcase\value{figure}NUMBERS\else\arabic{figure}\fi}
\begin{document}
"""
_FIGURE = r"""
\begin{figure}[htp]
  \centering
  \includegraphics[width=%(width).2f\linewidth,height=0.75\textheight,keepaspectratio]{%(file)s}
  \caption{%(caption)s}
  \label{fig:%(label)s}
\end{figure}
\clearpage
"""
_TEXT_WIDTH = 7 * 72  # in points, as in the preamble
_LONGEST_TITLE = 200  # characters; LaTeX measures a caption as one line, and fails beyond 5.7 m

_COMMANDS = {"*": "textit", ":sub:": "textsubscript", ":sup:": "textsuperscript", "``": "texttt"}
_MARKUP = re.compile(r"(\*)(\S.*?)\*|(:su[bp]:)`(.*?)`|(``)(.*?)``")

# LaTeX's accents, by Unicode's combining characters.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho "
            "sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon "
            "Phi Psi Omega",
        ),
        strict=True,
    )
)
_MATHS = _GREEK | {
    "µ": "mu", "ς": "varsigma", "±": "pm", "×": "times", "·": "cdot", "≈": "approx", "≠": "neq",
    "≤": "leq", "≥": "geq", "∞": "infty", "→": "to", "←": "leftarrow", "√": "surd",
}  # fmt: skip
_LETTERS_AND_SIGNS = {
    "\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum", "<": "textless",
    ">": "textgreater", "|": "textbar", "`": "textasciigrave", "–": "textendash",
    "—": "textemdash", "‘": "textquoteleft", "’": "textquoteright", "“": "textquotedblleft",
    "”": "textquotedblright", "…": "dots", "°": "textdegree", "€": "texteuro", "£": "pounds",
    "§": "S", "¿": "textquestiondown", "¡": "textexclamdown", "ß": "ss", "æ": "ae", "Æ": "AE",
    "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "ı": "i",
}  # fmt: skip
_SPELLINGS = (
    {sign: f"\\{sign}" for sign in "#$%&_{}"}
    | {sign: f"\\{name}{{}}" for sign, name in _LETTERS_AND_SIGNS.items()}
    | {sign: f"$\\{name}$" for sign, name in _MATHS.items()}
    | {sign: f"\\textsuperscript{{{digit}}}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {sign: f"\\textsubscript{{{digit}}}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {'"': r"\texttt{\char34}", "−": "$-$", "⁻": r"\textsuperscript{$-$}"}
)


def figures_tex(results: Path, figures: list[Captioned]) -> str:
    """Return the document for the figures in the folder `results`, with one on each page.

    The paper's figures keep their numbers, such as S1. Users' studies get I, II, and so on.
    """
    text, numbers, studies = "", "", 0
    for png, title, caption in figures:
        if caption:
            number, caption = title.removeprefix("Figure "), _from_rst(caption)
        else:
            studies += 1
            number = f"\\uppercase\\expandafter{{\\romannumeral {studies}}}"
            caption = f"\\textbf{{{_heading(title)}}} {_from_rst(study_caption(results / png))}"
        numbers += f"\\or {number}"
        stem = png.removesuffix(".png")  # it is safe in LaTeX, as `Study.slug` is
        text += _FIGURE % {
            "width": min(1, _width_in_points(results / f"{stem}.pdf") / _TEXT_WIDTH),
            "file": f"{stem}.pdf",
            "caption": caption,
            "label": stem.replace("figures/", ""),
        }
    return _PREAMBLE.replace("NUMBERS", numbers) + text + "\n\\end{document}\n"


def as_latex(text: str) -> str:
    """Return LaTeX that prints this text, on one line, and does nothing else.

    A character that pdflatex's standard fonts lack is shown by its code point, as in [U+4E2D].
    """
    latex = "".join(map(_spelling, unicodedata.normalize("NFC", re.sub(r"\s+", " ", text))))
    return re.sub(r"([-'])(?=\1)", r"\1{}", latex)  # else LaTeX would join the two into one sign


def _spelling(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if " " <= character <= "~":
        return character
    parts = unicodedata.normalize("NFD", character)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"[U+{ord(character):04X}]\\allowbreak{{}}"  # a whole title may have no spaces


def _heading(title: str) -> str:
    title = title.strip()
    if len(title) > _LONGEST_TITLE:
        title = f"{title[:_LONGEST_TITLE]}…"
    return as_latex(title if title.endswith(tuple(".?!…")) else f"{title}.")


def _from_rst(caption: str) -> str:
    caption, latex, done = caption.replace("\\ ", ""), "", 0
    for found in _MARKUP.finditer(caption):
        markup, inside = (group for group in found.groups() if group is not None)
        latex += as_latex(caption[done : found.start()])
        latex += f"\\{_COMMANDS[markup]}{{{as_latex(inside)}}}"
        done = found.end()
    return latex + as_latex(caption[done:])


def _width_in_points(pdf: Path) -> float:
    """Return the width of a figure's PDF file, so that its type can keep its size."""
    found = re.search(rb"/MediaBox\s*\[\s*0\s+0\s+([\d.]+)", pdf.read_bytes())
    return float(found[1]) if found else _TEXT_WIDTH
