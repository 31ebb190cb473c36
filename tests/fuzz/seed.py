"""Fills corpus/ with the grammars, derived types and strings of the project's own tests and manual."""

import hashlib
import re
from pathlib import Path

here = Path(__file__).parent
patterns = ["docs/*.md", "examples/**/*.rs", "tests/corpus/**/*.rs", "tests/tests/**/*.rs", "ui-tests/cases/**/*.rs"]


def write_seed(target, text):
    directory = here / "corpus" / target
    directory.mkdir(parents=True, exist_ok=True)
    (directory / hashlib.sha1(text.encode()).hexdigest()).write_text(text, encoding="utf-8")


def find_closing_brace(source, opening):
    depth = 0
    for brace in re.finditer(r'"(?:\\.|[^"\\])*"|[{}]', source[opening:]):
        depth += {"{": 1, "}": -1}.get(brace.group(), 0)
        if depth == 0:
            return opening + brace.start()
    return len(source)


for path in (path for pattern in patterns for path in (here / "../..").glob(pattern)):
    source = path.read_text(encoding="utf-8")
    for found in re.finditer(r"grammar! \{", source):
        body = " ".join(source[found.end() : find_closing_brace(source, found.end() - 1)].split())
        write_seed("grammars", body)
        write_seed("grammars", "#[engine(gll)] " + body)
    for found in re.finditer(r"Ast\)\]([^{;]*)\{", source):
        write_seed("grammars", source[found.start(1) : find_closing_brace(source, found.end() - 1) + 1])
    if "lua" in str(path):
        for found in re.finditer(r'"((?:\\.|[^"\\])*)"', source):
            write_seed("engines", found.group(1))
    if "lua" in str(path) or "python" in str(path):
        for found in re.finditer(r'"((?:\\.|[^"\\])*)"', source):
            write_seed("documents", found.group(1).replace("\\n", "\n"))
for target in ["engines", "documents"]:
    write_seed(target, "if a then b else (c, d) => 'x {e + 1.5} y' .. f<g<h>> ; t * p; (* (* *) *) -- é\n")
