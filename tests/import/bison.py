#!/usr/bin/env python3
"""Compares imported yacc grammars with Bison's own tables.

    bison.py BOXWOOD GRAMMAR.y...

On seeded sentences, half of them mutated, `boxwood parse` must give Bison's reductions in order, or an error at its token.
"""
import ast
import json
import pathlib
import random
import re
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ElementTree

SENTENCE_COUNT = 2000


class BisonTables:
    def __init__(self, grammar: str, directory: str) -> None:
        outputs = [f"--xml={directory}/g.xml", f"--header={directory}/g.h", "-o", f"{directory}/g.c"]
        subprocess.run(["bison", "-Wnone", *outputs, grammar], check=True)
        root = ElementTree.parse(f"{directory}/g.xml").getroot()
        self.rules = [(rule.findtext("lhs"), [it.text for it in rule.iter("symbol")]) for rule in root.iter("rule")]
        self.start, self.end = self.rules[0][1]
        self.states = []
        for state in root.find("automaton"):
            row = {it.get("symbol"): ("shift", it.get("state")) for it in state.iter("transition")}
            row |= {it.get("symbol"): ("reduce", it.get("rule")) for it in state.iter("reduction") if it.get("enabled") == "true"}
            self.states.append(row | {it.get("symbol"): ("error", None) for it in state.iter("error")})

    def parse_sentence(self, sentence: list[str]) -> list | int:
        """Returns the shifts and reductions in order, or the byte offset of the error."""
        stack, events, index, tokens = [0], [], 0, [*sentence, self.end]
        while index < len(tokens):
            row = self.states[stack[-1]]
            action, target = row.get(tokens[index]) or row.get("$default") or ("error", None)
            if action == "error":
                return len(format_sentence(sentence[:index]).encode()) + (0 < index < len(sentence))
            if action == "shift":
                stack.append(int(target))
                events += [format_token(token) for token in sentence[index:index + 1]]
                index += 1
            else:
                name, symbols = self.rules[int(target)]
                del stack[len(stack) - len(symbols):]
                stack.append(int(self.states[stack[-1]][name][1]))
                events.append((normalize_name(name), len(symbols)))
        return events

    def generate_sentences(self) -> list[list[str]]:
        alternatives: dict[str, list[list[str]]] = {}
        for name, symbols in self.rules[1:]:
            alternatives.setdefault(name, []).append(symbols)
        terminals = sorted({it for _, symbols in self.rules for it in symbols} - {*alternatives, "error", self.end})
        heights = dict.fromkeys(terminals, 0)

        def get_height(symbols: list[str]) -> float:
            return 1 + max((heights.get(symbol, float("inf")) for symbol in symbols), default=0)

        for _ in range(50):
            heights |= {name: min(map(get_height, choices)) for name, choices in alternatives.items()}
        generator = random.Random(1)

        def derive_sentence(symbol: str, max_height: int) -> list[str]:
            if symbol not in alternatives:
                return [symbol]
            choices = [it for it in alternatives[symbol] if get_height(it) <= max(max_height, heights[symbol])]
            return [token for child in generator.choice(choices) for token in derive_sentence(child, max_height - 1)]

        sentences = [derive_sentence(self.start, generator.randint(4, 12)) for _ in range(SENTENCE_COUNT)]
        for sentence in sentences[::2]:
            index = generator.randint(0, len(sentence))
            sentence[index:index + generator.randint(0, 1)] = generator.choices(terminals, k=generator.randint(0, 1))
        return sentences


def format_token(symbol: str) -> str:
    return ast.literal_eval(symbol) if symbol[0] in "'\"" else symbol


def format_sentence(sentence: list[str]) -> str:
    return " ".join(map(format_token, sentence))


def normalize_name(name: str) -> str:
    """Removes what `import` may change in a rule's name."""
    normalized = re.sub(r"_\d+$|[^a-z0-9]", "", name.lower())
    return "action" if "@" in name or normalized.endswith("action") else normalized


def list_events(node: dict) -> list:
    if "rule" not in node:
        return [node["text"]]
    events = [event for child in node["children"] for event in list_events(child)]
    return [*events, (normalize_name(node["rule"]), len(node["children"]))]


def compare_grammar(program: str, grammar: str) -> bool:
    with tempfile.TemporaryDirectory() as directory:
        tables = BisonTables(grammar, directory)
        imported = pathlib.Path(directory, "g.rs")
        imported.write_bytes(subprocess.run([program, "import", grammar], capture_output=True, check=True).stdout)
        sentences = tables.generate_sentences()
        paths = [pathlib.Path(directory, f"{index}.txt") for index in range(len(sentences))]
        for path, sentence in zip(paths, sentences):
            path.write_text(format_sentence(sentence))
        output = subprocess.run([program, "parse", "--format=json", imported, *paths], capture_output=True, text=True)
    results = [json.loads(line) for line in output.stdout.splitlines()]
    assert len(results) == len(sentences), output.stderr
    valid_count = equal_count = 0
    for sentence, result in zip(sentences, results):
        expected = tables.parse_sentence(sentence)
        actual = list_events(result["tree"]) if result["tree"] else result["errors"][0]["span"][0]
        valid_count += isinstance(expected, list)
        equal_count += actual == expected
        if actual != expected:
            print(f"{format_sentence(sentence)!r}\n  Bison: {expected}\n  Boxwood: {actual}", file=sys.stderr)
    print(f"{grammar}: {equal_count} of {len(sentences)} sentences agree, {valid_count} are valid", flush=True)
    return equal_count == len(sentences)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    sys.exit(not all([compare_grammar(sys.argv[1], grammar) for grammar in sys.argv[2:]]))
