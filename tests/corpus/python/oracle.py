"""Prints the results of Python's own parser, as JSON.

oracle.py files SEED OUT FILE...  Counts the nodes of each valid file, and writes a copy that lacks one token into OUT.
oracle.py texts JSON              Says whether each text of the list is valid.
"""

import ast
import gc
import io
import itertools
import json
import pathlib
import random
import sys
import tokenize
import warnings


def parse(source):
    """The tree and None, or None and the message."""
    try:
        return ast.parse(source), None
    except (SyntaxError, ValueError) as error:
        return None, str(error)


def count_nodes(tree):
    counts = {"statements": 0, "calls": 0, "with_items": 0}
    pending = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, list):
            pending += node
        elif isinstance(node, ast.AST) and not isinstance(node, (ast.JoinedStr, ast.Name, ast.Constant)):
            counts["statements"] += isinstance(node, ast.stmt)
            counts["calls"] += isinstance(node, ast.Call)
            counts["with_items"] += isinstance(node, ast.withitem)
            pending += [getattr(node, field) for field in node._fields]
    return counts


def pick_token(lines, generator):
    """A token near a random line, so that the slow tokenizer need not read on. Line ends and indents count."""
    first_line = generator.randint(1, len(lines))
    tokens = tokenize.generate_tokens(iter(lines).__next__)
    tokens = (token for token in tokens if token.string and token.type not in (tokenize.COMMENT, tokenize.NL))
    near = list(itertools.islice((token for token in tokens if token.end[0] >= first_line), 30))
    return generator.choice(near) if near else None


def delete_token(source, generator):
    encoding, _ = tokenize.detect_encoding(io.BytesIO(source).readline)
    lines = io.StringIO(source.decode(encoding), newline="").readlines()
    token = pick_token(lines, generator) if lines else None
    if token is None:
        return None, None
    (first, start), (last, end) = token.start, token.end
    before = "".join(lines[: first - 1]) + lines[first - 1][:start]
    after = lines[last - 1][end:] + "".join(lines[last:])
    # The neighbours neither join nor change their indentation.
    separator = " " if before[-1:].strip() else ""
    return (before + separator + after.lstrip(" \t")).encode(encoding), f"{token.string[:40]!r} on line {first}"


def check_files(seed, output_directory, *files):
    for index, file in enumerate(files):
        source = pathlib.Path(file).read_bytes()
        tree, _ = parse(source)
        if tree is None:
            continue
        result = {"file": file, "counts": count_nodes(tree)}
        mutant, deleted = delete_token(source, random.Random(f"{seed} {pathlib.Path(file).name} {len(source)}"))
        if mutant is not None:
            copy = pathlib.Path(output_directory, f"{index}.py")
            copy.write_bytes(mutant)
            result["mutant"] = {"file": str(copy), "deleted": deleted, "error": parse(mutant)[1]}
        yield result


warnings.simplefilter("ignore")
gc.disable()
if sys.argv[1] == "files":
    json.dump(list(check_files(*sys.argv[2:])), sys.stdout)
else:
    json.dump([parse(text.encode())[1] is None for text in json.loads(sys.argv[2])], sys.stdout)
